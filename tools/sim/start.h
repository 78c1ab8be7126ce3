/*
 * The pages that are in memory before the string: --preload and --start. A policy needs no code for
 * this. A prelude of references builds the state, in the order and at the times that it implies.
 */
#pragma once

#include "input/state.h"
#include "options.h"

struct start {
    struct state_table *table; /* NULL if memory starts empty; its rows are in order of frame */
    size_t count;
    uint32_t *pages; /* of each row, numbered as the input does */
    bool is_preload;
    size_t hand; /* a row */
    bool hand_is_assumed;
    uint32_t now; /* the time of the string's first reference */
};

struct prelude {
    ARRAY_OF(uint32_t) items;     /* as in a replay script */
    ARRAY_OF(uint32_t) next_uses; /* of each reference among them */
};

void start_read(struct start *start, const struct options *options);

/* Whether each page's name is one digit or letter, so that a string may run them together. */
bool start_has_short_names(const struct start *start);

/* Call this once the string has been read. */
void start_find_pages(struct start *start, struct input *input);

/* The number of the frame in a row of the textbook's table. The start's come first. */
uint32_t start_frame_number(const struct start *start, size_t row);

/* NULL, or why the policy cannot choose a victim from this state. Valid until the next call. */
const char *start_lack(const struct start *start, const struct policy *policy);

/* Says, once, what was assumed for the sake of this policy. */
void start_note_assumptions(const struct start *start, const struct policy *policy);

/* `first_uses` is by page, or NULL if the policy does not ask about the future. */
struct prelude start_prelude(const struct start *start, const struct policy *policy,
                             uint32_t load_bit, const uint32_t *first_uses);

void start_free(struct start *start);
