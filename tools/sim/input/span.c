#include "span.h"

#include <limits.h>
#include <string.h>

struct span span_of(const char *text)
{
    return (struct span){text, text + strlen(text)};
}

const char *span_find(struct span span, char character)
{
    return memchr(span.start, character, span_length(span));
}

bool span_has(struct span span, bool (*test)(char))
{
    for (const char *at = span.start; at < span.end; at++) {
        if (test(*at))
            return true;
    }
    return false;
}

struct span span_trim(struct span span)
{
    while (span.start < span.end && is_blank(*span.start))
        span.start++;
    while (span.start < span.end && is_blank(span.end[-1]))
        span.end--;
    return span;
}

struct span span_take_line(struct span *text)
{
    const char *newline = span_find(*text, '\n');
    struct span line = {text->start, newline ? newline : text->end};
    text->start = newline ? newline + 1 : text->end;
    return line;
}

/* What a spreadsheet saves for a broken cell must not vanish as a comment. */
static bool starts_with_broken_cell(struct span text)
{
    struct span cell;
    return span_take_field(&text, &cell) &&
           span_is_one_of(cell, "#value!|#ref!|#n/a|#div/0!|#name?|#num!");
}

static bool is_marker_line(struct span line)
{
    struct span field;
    if (span_is_empty(line) || (*line.start != '*' && *line.start != '`'))
        return false;
    return span_count_fields(line) == 1 && span_take_field(&line, &field) &&
           span_is_one_of(field, "*|```");
}

struct span span_without_comment(struct span line)
{
    const char *comment = span_find(line, '#');
    if (comment && !starts_with_broken_cell((struct span){comment, line.end}))
        line.end = comment;
    if (is_marker_line(span_trim(line)))
        line.end = line.start;
    return line;
}

struct span span_content(struct span line)
{
    return span_trim(span_without_comment(line));
}

struct span span_take_content(struct span *text)
{
    struct span content = {text->start, text->start};
    while (span_is_empty(content) && !span_is_empty(*text))
        content = span_content(span_take_line(text));
    return content;
}

bool span_take_field(struct span *line, struct span *field)
{
    static const bool separates[UCHAR_MAX + 1] = {
        [' '] = true, ['\t'] = true, [','] = true, [';'] = true, [':'] = true,
        ['"'] = true, ['\''] = true, ['('] = true, [')'] = true, ['['] = true,
        [']'] = true, ['<'] = true,  ['>'] = true, ['{'] = true, ['}'] = true,
    };
    const char *at = line->start;
    while (at < line->end && separates[(unsigned char)*at])
        at++;
    field->start = at;
    while (at < line->end && !separates[(unsigned char)*at])
        at++;
    field->end = line->start = at;
    return !span_is_empty(*field);
}

size_t span_count_fields(struct span line)
{
    size_t count = 0;
    for (struct span field; span_take_field(&line, &field);)
        count++;
    return count;
}

bool span_equals(struct span one, struct span other)
{
    if (span_length(one) != span_length(other))
        return false;
    for (size_t index = 0; index < span_length(one); index++) {
        if (to_lower(one.start[index]) != to_lower(other.start[index]))
            return false;
    }
    return true;
}

static bool take_choice(const char **choices, struct span *choice)
{
    *choice = (struct span){*choices, *choices + strcspn(*choices, "|")};
    *choices = choice->end + (*choice->end == '|');
    return !span_is_empty(*choice);
}

bool span_is_one_of(struct span span, const char *choices)
{
    for (struct span choice; take_choice(&choices, &choice);) {
        if (span_equals(span, choice))
            return true;
    }
    return false;
}

bool span_mentions(struct span span, const char *choices)
{
    for (struct span choice; take_choice(&choices, &choice);) {
        size_t length = span_length(choice);
        for (const char *at = span.start; (size_t)(span.end - at) >= length; at++) {
            bool is_word = (at == span.start || !is_letter(at[-1])) &&
                           (at + length == span.end || !is_letter(at[length]));
            if ((is_word || length >= 4) && span_equals((struct span){at, at + length}, choice))
                return true;
        }
    }
    return false;
}

bool span_has_hex_prefix(struct span span)
{
    return span_length(span) > 2 && span.start[0] == '0' && to_lower(span.start[1]) == 'x';
}

bool span_to_decimal(struct span span, uint64_t *value)
{
    uint64_t number = 0;
    for (const char *at = span.start; at < span.end; at++) {
        if (!is_digit(*at))
            return false;
        unsigned digit = (unsigned)(*at - '0');
        if (number > UINT64_MAX / 10 || number * 10 > UINT64_MAX - digit)
            return false;
        number = number * 10 + digit;
    }
    *value = number;
    return !span_is_empty(span);
}

bool span_to_hex(struct span span, uint64_t *value)
{
    /* A table, because a processor cannot predict which digits of an address are letters. */
    static const unsigned char digit_plus_one[UCHAR_MAX + 1] = {
        ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,
        ['6'] = 7,  ['7'] = 8,  ['8'] = 9,  ['9'] = 10, ['a'] = 11, ['b'] = 12,
        ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16, ['A'] = 11, ['B'] = 12,
        ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16,
    };
    if (span_has_hex_prefix(span))
        span.start += 2;
    else if (span_length(span) > 1 && to_lower(span.end[-1]) == 'h')
        span.end--;
    uint64_t number = 0;
    for (const char *at = span.start; at < span.end; at++) {
        unsigned digit = digit_plus_one[(unsigned char)*at];
        if (digit == 0 || number > UINT64_MAX / 16)
            return false;
        number = number * 16 + (digit - 1);
    }
    *value = number;
    return !span_is_empty(span);
}
