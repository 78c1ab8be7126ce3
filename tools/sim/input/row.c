#include "row.h"

#include <string.h>

char row_delimiter(struct span line)
{
    line = span_trim(line);
    for (const char *delimiter = "|&\t;,"; *delimiter; delimiter++) {
        if (span_find(line, *delimiter))
            return *delimiter;
    }
    return ' ';
}

static void add_cell(struct row *row, struct span cell)
{
    if (row->count < ROW_CELLS)
        row->cell[row->count] = cell;
    row->count++;
}

/* Less the quotes of CSV, and Markdown's marks for bold and code. */
static struct span bare(struct span cell)
{
    cell = span_trim(cell);
    while (span_length(cell) >= 2 && *cell.start == cell.end[-1] && strchr("\"'*`$", *cell.start))
        cell = span_trim((struct span){cell.start + 1, cell.end - 1});
    return cell;
}

/* Less the outer bars of Markdown, and the \\ that ends a row in LaTeX. */
static struct span without_border(struct span line, char delimiter)
{
    if (delimiter == '|') {
        line = span_trim(line);
        line.start += !span_is_empty(line) && *line.start == '|';
        line.end -= !span_is_empty(line) && line.end[-1] == '|';
    }
    for (const char *at = line.start; delimiter == '&' && at + 1 < line.end; at++) {
        if (at[0] == '\\' && at[1] == '\\')
            line.end = at;
    }
    return line;
}

void row_split(struct span line, char delimiter, struct row *row)
{
    row->count = 0;
    if (delimiter == ' ') {
        for (struct span field; span_take_field(&line, &field);)
            add_cell(row, field);
        return;
    }
    line = without_border(line, delimiter);
    bool is_quoted = false;
    for (const char *at = line.start; at < line.end; at++) {
        is_quoted ^= *at == '"';
        if (*at == delimiter && !is_quoted) {
            add_cell(row, bare((struct span){line.start, at}));
            line.start = at + 1;
        }
    }
    add_cell(row, bare(line));
}

static void join_with_next(struct row *row, size_t index)
{
    row->cell[index].end = row->cell[index + 1].end;
    row->count--;
    memmove(&row->cell[index + 1], &row->cell[index + 2],
            (row->count - index - 1) * sizeof row->cell[0]);
}

static struct span last_word(struct span name)
{
    struct span word = name;
    for (struct span next; span_take_field(&name, &next);)
        word = next;
    return word;
}

void row_split_names(struct span line, size_t width, struct row *row)
{
    /* Words that belong together, the surest first. NULL is any word. */
    static const struct {
        const char *left, *right;
    } pairs[] = {
        {NULL, "bit|number|no|no.|id|#"},
        {"virtual|logical|physical|last|of", NULL},
        {"load|loading|arrival|access|reference|ref|ref.|use", "time"},
        {"time", NULL},
        {"page", "frame"},
    };

    /* A single space is inside a name, if wider gaps give the right number of names. */
    row_split(line, ' ', row);
    if (row->count > ROW_CELLS)
        return;
    for (size_t index = row->count; index-- > 1;) {
        if (row->cell[index].start - row->cell[index - 1].end == 1)
            join_with_next(row, index - 1);
    }
    if (row->count == width)
        return;

    row_split(line, ' ', row);
    for (size_t rule = 0; rule < sizeof pairs / sizeof *pairs; rule++) {
        for (size_t index = 0; row->count > width && index + 1 < row->count;) {
            const char *left = pairs[rule].left, *right = pairs[rule].right;
            if ((!left || span_is_one_of(last_word(row->cell[index]), left)) &&
                (!right || span_is_one_of(row->cell[index + 1], right)))
                join_with_next(row, index);
            else
                index++;
        }
    }
}

static bool is_letter_or_digit(char character)
{
    return is_any_letter(character) || is_digit(character);
}

bool row_is_decoration(struct span line)
{
    line = span_trim(line);
    return !span_has(line, is_letter_or_digit) || (*line.start == '\\' && !span_find(line, '&'));
}
