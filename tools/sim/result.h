/* One run of the string: what to run, and what the kernel or the simulator recorded of it. */
#pragma once

#include "start.h"

/* A page that left memory or was written back. */
struct departure {
    uint32_t page;
    bool evicted, written;
};

struct resident {
    uint32_t page;
    uint32_t bits; /* REPLAY_ACCESSED and so on */
    uint32_t state[FRAME_STATE_WORDS];
    uint32_t state_count;
    size_t row; /* see placing.h */
};

/* The elements `first` to `end`, less one, of an array. */
struct span {
    size_t first, end;
};

/* A reference or a tick. */
struct step {
    enum replay_record_kind kind; /* RECORD_HIT, RECORD_FAULT, RECORD_TICK or RECORD_START */
    uint32_t page;
    size_t row; /* of that page */
    uint32_t frames_used;
    bool is_uncounted; /* a fault that --no-fill-faults leaves out */
    struct span departures;
    struct span residents; /* afterwards, in the policy's order; only with REPLAY_FRAMES */
};

struct result {
    const struct named_choice *policy;
    struct replay_settings settings;
    bool unlimited; /* the policy sizes itself, and settings.frames is never reached */
    struct prelude prelude;

    uint32_t total[REPLAY_TOTAL_COUNT];
    uint32_t total_count;
    uint32_t uncounted; /* faults that --no-fill-faults leaves out */
    bool knows_opt;
    uint32_t opt_faults; /* OPT's, with as many frames */

    size_t rows;
    struct step start;
    ARRAY_OF(struct step) steps;
    ARRAY_OF(struct departure) departures;
    ARRAY_OF(struct resident) residents;
    struct step open; /* the step being recorded; at the end, its `residents` are the last ones */
};

/* Takes in the next record. False if it makes no sense there. */
bool result_take(struct result *result, struct replay_record record);

/* Puts the pages that left in one step in the order of their numbers, as textbooks list them. */
void result_sort_departures(struct result *result, const struct input *input);

/* Leaves out the faults that fill a frame for the first time. `start` frames were full already. */
void result_leave_out_fills(struct result *result, uint32_t start);

void result_free(struct result *result);

/* Those that count. */
static inline uint32_t result_faults(const struct result *result)
{
    return result->total[TOTAL_FAULTS] - result->uncounted;
}

static inline uint32_t result_hits(const struct result *result)
{
    return result->total[TOTAL_REFERENCES] - result->total[TOTAL_FAULTS];
}

/* `count` as a share of the references. */
static inline double result_rate(const struct result *result, double count)
{
    return count / result->total[TOTAL_REFERENCES];
}

/* The frames in use, on average. */
double result_mean_resident(const struct result *result);

/* In nanoseconds: the memory's time, plus the disk's for the references that need `transfers`. */
double result_access_time(const struct result *result, const struct options *options,
                          double transfers);
