/*
 * The simulator's command line. `faultline sim` and `faultline replay` document these options, and
 * check the numbers and convert their units before they get here.
 */
#pragma once

#include <string.h>

#include "input/input.h"
#include "policy/pool.h"
#include "replay/script.h"
#include "support.h"

/* A policy, and the NAME[:KEY=VALUE,...] that chose it. */
struct named_choice {
    const char *text;
    struct policy_choice choice;
    bool is_one_of_all; /* the user did not name it */
};

struct options {
    ARRAY_OF(struct named_choice) policies;
    ARRAY_OF(uint32_t) frames; /* empty if the user gave none */
    uint32_t tick;             /* 0 if the user gave none */
    uint32_t load_bit;
    int tie; /* for the policies that have that parameter; -1 if the user gave none */
    bool no_fill_faults;
    const char *preload, *start, *start_columns, *hand; /* each NULL if it was not given */
    uint32_t now;
    double memory_ns, disk_ns;

    bool json, table, totals, state, steps, opt, stack_distances;
    uint32_t working_set_window; /* 0 if the sizes are not wanted */
    uint32_t width;              /* of the terminal */

    const char *file; /* or NULL, and the string is in `words` */
    char **words;
    int word_count;
    struct input_options input;

    int kernel_socket; /* in a replay, the way to the kernel; otherwise -1 */
    bool list;         /* only describe the policies */
    const char *check; /* only say whether programs can run under this policy */
};

static inline bool parameter_is_tie(const struct policy_parameter *parameter)
{
    return parameter->name && strcmp(parameter->name, "tie") == 0;
}

void options_read(struct options *options, int count, char **words);
void options_free(struct options *options);
