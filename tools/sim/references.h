/* The reference string: all of it in memory, or only the part that is being simulated. */
#pragma once

#include "start.h"

/* A string of at most this many references is always held whole. */
enum { SHORT_STRING = 100000 };

struct references {
    struct input *input;
    ARRAY_OF(uint32_t) items; /* as in a replay script; pages are numbered as `input` does */
    uint32_t count;           /* references read so far */
    bool has_ticks;           /* there is a `|` in the part that was read first */
    bool is_whole;            /* `items` is the entire string */
    uint32_t *next_uses;      /* see references_next_uses() */
    struct start start;
    uint32_t unused_pages; /* of the start, to which the string never refers */
};

/* Opens the input, and reads enough of it to tell whether it is short. */
void references_open(struct references *string, const struct options *options);

void references_read_all(struct references *string);

/* Replaces `items` with the next part of the string. False at its end. */
bool references_read_next(struct references *string);

/* For each reference of a whole string, the time at which its page is next used. */
const uint32_t *references_next_uses(struct references *string);

/* For each page, the time at which a whole string first uses it. The caller frees it. */
uint32_t *references_first_uses(const struct references *string);

/* The distinct pages so far, with those of the start. */
static inline uint32_t references_pages(const struct references *string)
{
    return input_page_count(string->input);
}

static inline uint32_t references_own_pages(const struct references *string)
{
    return references_pages(string) - string->unused_pages;
}

/* The pages that must fault once, whatever the policy. */
static inline uint32_t references_new_pages(const struct references *string)
{
    return references_pages(string) - string->start.count;
}

void references_close(struct references *string);
