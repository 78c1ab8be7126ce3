/*
 * The loop that long files spend their time in. It decides nothing: on meeting anything unusual
 * it leaves the whole line to list_read_line(), which knows the rules and words the errors.
 */
#include "list.h"

#define SAFE_DIGITS 19 /* so many cannot overflow 64 bits */

/* Whether the separator at `at` is one beyond doubt. At least one character follows it. */
static bool is_plain_separator(const struct list_rules *rules, const char *at)
{
    if (*at == ' ')
        return !rules->spaces_may_group || !is_digit(at[1]);
    if (*at == ',')
        return !rules->commas_may_group || !is_digit(at[1]);
    return *at == '\t' || *at == ';';
}

/* Reads an entry such as 7, 7w or c into `item`. Returns the position after it, or NULL. */
static const char *read_entry(const char *start, char first_letter, struct pages *pages,
                              struct input_item *item)
{
    const char *at = start;
    uint64_t number = first_letter ? (uint64_t)(*at++ - first_letter) : 0;
    for (; !first_letter && is_digit(*at); at++)
        number = number * 10 + (uint64_t)(*at - '0');
    if (at - start > SAFE_DIGITS)
        return NULL;

    bool is_write = *at == 'w';
    at += is_write;
    /* The number must be whole before it gets an index: this could be the 0 of 0x1f. */
    if (*at != '\n' && *at != ' ' && *at != ',' && *at != '\t' && *at != ';')
        return NULL;
    *item = (struct input_item){pages_index(pages, number), is_write ? INPUT_WRITE : INPUT_READ};
    return item->page == PAGES_FULL ? NULL : at;
}

void list_read_plain_lines(const struct list_rules *rules, struct span *text, struct output *output)
{
    size_t most = span_length(*text) / 2;
    static const struct {
        char first_letter, lowest, highest; /* of the characters that start an entry */
    } namings[] = {[NAMING_DECIMAL] = {0, '0', '9'},
                   [NAMING_LOWER_CASE] = {'a', 'a', 'z'},
                   [NAMING_UPPER_CASE] = {'A', 'A', 'Z'}};
    char lowest = namings[output->naming].lowest, highest = namings[output->naming].highest;
    char first_letter = namings[output->naming].first_letter;
    bool applies = lowest && !output->page_size && !output->has_points && !output->prefix_count;
    if (!applies || most > output->max_references - output->references)
        return;
    if (!output_reserve(output, most + 1))
        return;

    struct input_item *first = output->items + output->count;
    struct input_item *item = first;
    struct input_item *accepted = first; /* the end of the items of whole lines */
    const char *line = text->start;
    const char *end = text->end;
    uint64_t lines = 0;
    for (const char *at = line; at < end; at++) {
        if (*at >= lowest && *at <= highest) {
            at = read_entry(at, first_letter, &output->pages, item++);
            if (!at)
                break;
        }
        if (*at == '\n' || at + 1 == end) {
            lines += *at == '\n';
            line = at + 1;
            accepted = item;
        } else if (!is_plain_separator(rules, at)) {
            break;
        }
    }

    text->start = line;
    output->report->line += lines;
    output->count += (size_t)(accepted - first);
    output->references += (uint32_t)(accepted - first);
}
