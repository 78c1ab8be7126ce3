/* Finds where the references begin: after any comments, titles, column header and label. */
#ifndef SIM_INPUT_HEADING_H
#define SIM_INPUT_HEADING_H

#include "columns.h"
#include "format.h"
#include "window.h"

struct heading {
    size_t titles;          /* lines skipped as titles */
    uint64_t last_line;     /* of the last one */
    char last[4096];        /* its text */
    bool is_header;         /* it has as many names as the first row has cells */
    struct columns columns; /* what they mean, if so */
    bool has_label;         /* the first reference follows a label on its line */

    bool mentions_addresses, mentions_pages; /* the label does, or else the last title */
    bool mentions_size;                      /* any of them does */
};

/*
 * Advances the window to the first reference, or to the end. All that is skipped leaves a note.
 * Returns false after reporting a line that could be either a title or references.
 */
bool heading_skip(struct window *window, enum format format, const struct input_options *options,
                  struct heading *heading, struct report *report);

/* Whether the line is the whole string, with its digits or letters run together. */
bool heading_is_run(struct span line, struct span following, const struct input_options *options);

#endif
