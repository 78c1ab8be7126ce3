/* Turns the options into a list of runs, and settles what the user left open. */
#pragma once

#include "references.h"
#include "result.h"

/* Whether the options need more than one pass over the string, so that it cannot be streamed. */
bool plan_needs_whole_string(const struct options *options);

/* Returns a result to fill in for each policy and number of frames, and stores how many. */
struct result *plan_runs(const struct options *options, const struct references *string,
                         size_t *count);

struct prelude plan_prelude(const struct references *string, const struct policy *policy,
                            uint32_t load_bit);

/* Whether to compare the runs with OPT. */
bool plan_compares_with_opt(const struct options *options, const struct references *string);
