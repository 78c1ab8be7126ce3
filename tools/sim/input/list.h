/* Reads lists: pages (or addresses) with separators between them, any number to a line. */
#ifndef SIM_INPUT_LIST_H
#define SIM_INPUT_LIST_H

#include "output.h"
#include "token.h"

/* All false takes every separator at face value. */
struct list_rules {
    bool bare_hex;         /* numbers are hexadecimal even without 0x */
    bool commas_may_group; /* 1,024 could be one number, so refuse it */
    bool spaces_may_group; /* likewise for a line that reads 1 024 */
    size_t bits;           /* in each vector, once there has been one */
};

/* Reads the content of one line. Returns false after reporting an error. */
bool list_read_line(const struct list_rules *rules, struct span line, struct output *output);

/*
 * The fast path. Takes lines from `text` for as long as they hold only plain pages and common
 * separators, with the result that list_read_line() would give. `text` must not end in an entry.
 */
void list_read_plain_lines(const struct list_rules *rules, struct span *text,
                           struct output *output);

/* The same for digits or letters that run together, each of which is a page. */
bool list_read_symbols(struct span line, struct output *output);

/* The same for vectors of accessed bits: one bit for each page from 0, and then a tick. */
bool list_read_bits(struct list_rules *rules, struct span line, struct output *output);

/* Whether the line has a comma between digits that cannot be a thousands separator. */
bool list_has_separating_comma(struct span line);

#endif
