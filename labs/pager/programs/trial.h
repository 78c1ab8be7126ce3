/*
 * What the programs of the pager project share. They do what the probe cannot. Each prints what it
 * saw, as NAME=NUMBER, and labs/pager/checks/ judges.
 */
#pragma once

#include <faultline.h>
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <system_call.h>

#include "grader/calls.h"
#include "grader/project.h"

enum { PAGES = 12, PAGE_WORDS = PAGE_SIZE / 4, TABLE_PAGES = 1024 };
enum { FEWEST_FRAMES = 8, READ = 0, WRITE = 1, KILL = 9, KILLED = 128 + KILL };

typedef volatile uint32_t page[PAGE_WORDS];

static page *const pages = (page *)0x10000000, *const elsewhere = (page *)0x20000000;

static inline long project(enum project_request request, uint32_t first, uint32_t second)
{
    return system_call(FL_LAB, request, (long)first, (long)second);
}

static inline void map(page *first, uint32_t count)
{
    if (mmap((void *)first, count * PAGE_SIZE, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS, -1, 0) == MAP_FAILED)
        die("the kernel refused to map %u pages", count);
}

static inline void protect(page *first, uint32_t count, int protection)
{
    if (mprotect((void *)first, count * PAGE_SIZE, protection) < 0)
        die("the kernel refused to protect %u pages", count);
}

static inline void must_pipe(int ends[2])
{
    if (pipe(ends) < 0)
        die("the kernel refused a pipe");
}

static inline bool is_present(const volatile void *address)
{
    return system_call(FL_MACHINE, MACHINE_ENTRY, 0, (long)address) & 1;
}

static inline long blocks_moved(long direction)
{
    return system_call(FL_MACHINE, MACHINE_TRAFFIC, direction, 0);
}

static inline void limit_frames(uint32_t count)
{
    if (fl_set_frames(count) < 0)
        die("the kernel refused vm_set_frames(%u)", count);
}

static inline void expect_word(const volatile uint32_t *word, uint32_t value)
{
    uint32_t found = *word;

    if (found != value) {
        printf("address=%u wanted=%u found=%u\n", (uint32_t)word, value, found);
        exit(1);
    }
}

static inline void fill(uint32_t value)
{
    for (uint32_t i = 0; i < PAGES; i++)
        pages[i][i] = value;
}

static inline void expect(uint32_t value)
{
    for (uint32_t i = 0; i < PAGES; i++)
        expect_word(&pages[i][i], value);
}

static inline pid_t start_child(void (*work)(void))
{
    pid_t child = must_fork();

    if (child == 0) {
        work();
        exit(0);
    }
    return child;
}

static inline void await_success(pid_t child)
{
    int status = wait_for(child);

    if (status != 0)
        die("a child that should finish ended with status %d", status);
}

/* One instruction that needs six pages: its code, source and destination each cross a boundary. */

static inline volatile uint32_t *across(page *pair)
{
    return (uint32_t *)((char *)pair + PAGE_SIZE - 2);
}

static inline void map_six_pages(page *six)
{
    enum { NOP_REP_MOVSL_RET = 0xc3a5f390 };

    map(six, 6);
    *across(six) = NOP_REP_MOVSL_RET;
}

static inline void copy_with_six_pages(page *six, uint32_t value)
{
    volatile uint32_t *source = across(six + 2), *destination = across(six + 4);
    uint32_t count = 1;

    *source = value;
    __asm__ volatile("call *%3"
                     : "+S"(source), "+D"(destination), "+c"(count)
                     : "r"(across(six))
                     : "memory");
    expect_word(across(six + 4), value);
}

struct trial {
    const char *name;
    void (*run)(void);
};

/* Reads the arguments NAME KEY. The list of trials ends with an empty one. */
static inline const struct trial *choose_trial(int argc, char **argv, const struct trial *trials,
                                               uint32_t *key)
{
    for (const struct trial *trial = trials; argc == 3 && trial->name; trial++)
        if (strcmp(argv[1], trial->name) == 0 && parse_number(argv[2], key))
            return trial;

    printf("usage: %s NAME KEY\nKEY is a number, and NAME is one of:", argv[0]);
    for (; trials->name; trials++)
        printf(" %s", trials->name);
    printf("\n");
    exit(2);
}
