/* Where the readers of all formats put their references. It enforces the limits. */
#ifndef SIM_INPUT_OUTPUT_H
#define SIM_INPUT_OUTPUT_H

#include "input.h"
#include "pages.h"
#include "report.h"
#include "token.h"

#define MOST_PREFIXES 1024
#define PREFIX_SHIFT  48 /* a page's number has its prefix's place in the bits from here up */

enum naming { NAMING_UNKNOWN, NAMING_DECIMAL, NAMING_HEX, NAMING_LOWER_CASE, NAMING_UPPER_CASE };

struct output {
    struct report *report;
    struct pages pages;

    /* How the input writes its pages. The first reference decides. */
    enum naming naming;
    bool has_points, mixes_cases;
    char first[INPUT_LABEL_SIZE];
    char prefixes[MOST_PREFIXES][LONGEST_PREFIX + 1];
    size_t prefix_count;

    uint64_t page_size; /* 0 if the input's numbers are pages already */
    uint64_t offsets[INPUT_KEPT_OFFSETS];
    uint32_t references, max_references;
    struct input_item *items; /* the batch being made */
    size_t count, capacity;
};

/* Each of these that returns false has reported why. */
bool output_init(struct output *output, const struct input_options *options, struct report *report);
void output_free(struct output *output);

/* Makes room for `extra` more items in the batch. */
bool output_reserve(struct output *output, size_t extra);

/* A reference to the token's page; or, if it is an address, to each page of `size` bytes there. */
bool output_token(struct output *output, const struct token *token, uint64_t size);

/* Gives the index of the token's page, and makes no reference. */
bool output_find_page(struct output *output, const struct token *token, uint32_t *page);

/* The page's number within its process. */
uint64_t output_own_number(const struct output *output, uint32_t page);

void output_label(const struct output *output, uint32_t page, char label[INPUT_LABEL_SIZE]);

bool output_tick(struct output *output);

#endif
