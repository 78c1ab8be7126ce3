/* What the probe's steps have in common. */
#pragma once

#include <faultline.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <system_call.h>

#include "grader/calls.h"

enum { MOST_VALUES = 4, PAGE_WORDS = PAGE_SIZE / sizeof(uint32_t) };

struct step {
    int number; /* its place among the arguments, which starts each line that it prints */
    uint32_t value[MOST_VALUES];
};

struct operation {
    const char *name, *values;
    void (*run)(const struct step *step);
    const char *meaning;
};

/* Each ends with an operation that has no name. */
extern const struct operation memory_steps[], kernel_steps[], process_steps[];

extern char **words; /* the program's arguments */
extern int next_word;

/* Children count from 1, and 0 is the process itself. */
pid_t pid_of(uint32_t child);

/* The ends of a step's ADDRESS:PAGES. */
static inline volatile uint32_t *first(const struct step *step)
{
    return (uint32_t *)step->value[0];
}

static inline volatile uint32_t *end(const struct step *step)
{
    return first(step) + step->value[1] * PAGE_WORDS;
}

static inline uint32_t machine(enum machine_request request, uint32_t a, uint32_t b)
{
    return (uint32_t)system_call(FL_MACHINE, request, (long)a, (long)b);
}

static inline void must(bool worked, const struct step *step)
{
    if (!worked)
        die("the kernel refused %s", words[step->number]);
}
