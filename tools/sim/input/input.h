/*
 * The one reader of reference strings and address traces. docs/input.md describes what it takes.
 *
 *     struct input *input = input_open_file(path, &options);
 *     const struct input_item *items;
 *     for (size_t count; (count = input_read(input, &items)) > 0;)
 *         simulate(items, count);
 *     if (input_error(input))
 *         ...
 *     input_close(input);
 *
 * It streams: its memory grows with the number of distinct pages, never with the file's length.
 * An error can therefore come late, so print no result before input_read() has returned 0.
 */
#ifndef SIM_INPUT_INPUT_H
#define SIM_INPUT_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INPUT_MAX_REFERENCES 2000000000U
#define INPUT_MAX_PAGES      16777216U
#define INPUT_MAX_LINE       65536U /* bytes; a line that only lists pages may be of any length */

#define INPUT_DEFAULT_PAGE_SIZE 4096U
#define INPUT_LABEL_SIZE        40 /* holds any page's label and its terminator */
#define INPUT_KEPT_OFFSETS      10000

enum input_kind { INPUT_READ, INPUT_WRITE, INPUT_TICK };

/* One reference, or one `|` of the string. */
struct input_item {
    uint32_t page; /* 0, 1, 2 ... in order of first appearance; 0 in a tick */
    enum input_kind kind;
};

/* All zeros gives the defaults. */
struct input_options {
    const char *format;      /* as typed after --format; NULL or "auto" detects it */
    const char *columns;     /* as typed after --columns, or NULL */
    uint32_t skip;           /* lines to leave out at the top */
    size_t shortest_run;     /* a lone word of this many symbols is a page for each; by default 3 */
    uint64_t page_size;      /* in bytes, for addresses; 0 if the user gave none */
    uint32_t max_references; /* for a caller that cannot take INPUT_MAX_REFERENCES */
    uint32_t max_pages;      /* likewise for INPUT_MAX_PAGES */
};

struct input;

/* Opens a file, or standard input for "-". Never NULL: a failure shows in input_error(). */
struct input *input_open_file(const char *path, const struct input_options *options);

/* The same for the words of a command line, which are read as if joined by spaces. */
struct input *input_open_words(int count, char *const *words, const struct input_options *options);

/* Points `items` at the next batch, valid until the next call. Returns 0 at the end or an error. */
size_t input_read(struct input *input, const struct input_item **items);

/* NULL, or "FILE, line N: cause". An input without references is an error. */
const char *input_error(const struct input *input);

/* NULL, or whole lines to show on stderr: what was skipped as a title, what was assumed. */
const char *input_notes(const struct input *input);

/* The number of distinct pages so far; every index in the batches read is below it. */
uint32_t input_page_count(const struct input *input);

/* The page's number in the input (for a letter, its place in the alphabet). Good for sorting. */
uint64_t input_page_number(const struct input *input, uint32_t page);

/* Writes the page as the user knows it ("7", "c", or "0x401" in a trace) and returns `label`. */
const char *input_page_label(const struct input *input, uint32_t page,
                             char label[INPUT_LABEL_SIZE]);

/* Once all is read: finds or adds the page that `name` names. Returns NULL, or what is wrong. */
const char *input_find_page(struct input *input, const char *name, uint32_t *page, bool *is_write);

const char *input_format_name(const struct input *input);

/* 0 unless the input has addresses. */
uint64_t input_page_size(const struct input *input);

/* Of addresses: how far into its page a reference is. They count from 0, to INPUT_KEPT_OFFSETS. */
uint64_t input_offset(const struct input *input, uint32_t reference);
uint64_t input_page_address(const struct input *input, uint32_t page);
bool input_is_hexadecimal(const struct input *input);

void input_close(struct input *input);

#endif
