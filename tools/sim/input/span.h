/* A piece of text that is not terminated, and the ways to take it apart. */
#ifndef SIM_INPUT_SPAN_H
#define SIM_INPUT_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct span {
    const char *start, *end;
};

struct span span_of(const char *text);

static inline size_t span_length(struct span span)
{
    return (size_t)(span.end - span.start);
}

static inline bool span_is_empty(struct span span)
{
    return span.start == span.end;
}

/* Unlike those of <ctype.h>, these ignore the locale and take a plain char. */
static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline char to_lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline bool is_letter(char character)
{
    return to_lower(character) >= 'a' && to_lower(character) <= 'z';
}

static inline bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

/* A letter of any script. Decoding has already turned the common punctuation into ASCII. */
static inline bool is_any_letter(char character)
{
    return is_letter(character) || (unsigned char)character >= 0x80;
}

/* Removes the first line from `text` and returns it without its newline. */
struct span span_take_line(struct span *text);

/* Removes lines from `text` up to the first that has content, and returns that content, if any. */
struct span span_take_content(struct span *text);

/* The line less its comment and outer blanks. Empty for a line that only marks a place: the `*` of
 * LIRS traces, or the fence around a block of Markdown. */
struct span span_content(struct span line);

struct span span_without_comment(struct span line);

/* Removes the next field: fields end at blanks, commas, semicolons, colons, quotes and brackets. */
bool span_take_field(struct span *line, struct span *field);
size_t span_count_fields(struct span line);

struct span span_trim(struct span span);

/* The first `character`, or NULL. */
const char *span_find(struct span span, char character);

/* Whether any character passes the test. */
bool span_has(struct span span, bool (*test)(char));

/* Whether the span, in either letter case, is one of the lower-case `choices`: "r|read|load". */
bool span_is_one_of(struct span span, const char *choices);

/* Whether it has one of those as a word, or inside a word if the choice has four bytes or more. */
bool span_mentions(struct span span, const char *choices);

/* Whether the two are the same, but for letter case. */
bool span_equals(struct span one, struct span other);

bool span_has_hex_prefix(struct span span);

/* These fail unless the whole span is a number that fits. A hex number may have 0x or H. */
bool span_to_decimal(struct span span, uint64_t *value);
bool span_to_hex(struct span span, uint64_t *value);

#endif
