#include "shape.h"

#define NARROW       3 /* columns; nobody wraps a long list so tightly */
#define SEVERAL_ROWS 5
#define LONG_RULER   8  /* entries; a shorter 1 2 3 ... is a common start of a string */
#define TOP_ROWS     6  /* settings take no more rows than this, nor more entries in a row */
#define LONG_NUMBER  5  /* digits */
#define FULL_LINE    60 /* characters; a shorter line was not wrapped for lack of room */

struct line {
    struct span text;
    uint64_t number; /* in the file */
    size_t width;
};

struct shape {
    size_t rows, entries, single_rows, widest;
    struct line top[TOP_ROWS + 1];
    size_t counting_rows; /* that start with their own row number */
    size_t rulers;        /* rows that count up from 0 or 1 */
    size_t flagged_rows;  /* that end with two bits */
    size_t bit_entries;   /* made of 0 and 1, and as long as the first entry */
    size_t even_entries;  /* as long as the first */
    size_t large_entries; /* above 1 */
    uint64_t largest;
    bool is_rectangle;
    bool has_tick_rows; /* rows that end in a tick are groups in time, not records */
    bool has_separating_comma;
    bool has_padded_group; /* as in "1 024" */
    struct token first;
};

static bool is_ruler(struct span row)
{
    uint64_t expected = 0;
    struct token token;
    while (token_take(&row, &token)) {
        if (token.kind != TOKEN_DECIMAL)
            continue;
        if (expected == 0 && token.number == 1)
            expected = 1;
        if (token.number != expected++)
            return false;
    }
    return expected >= LONG_RULER;
}

static bool is_not_bit(char character)
{
    return character != '0' && character != '1';
}

static void measure_numbers(struct shape *shape, struct span row)
{
    struct token token;
    size_t ending_bits = 0;
    for (bool follows_short = false; token_take(&row, &token);) {
        size_t digits = token.kind == TOKEN_DECIMAL ? span_length(token.text) : 0;
        if (follows_short && digits == 3 && *token.text.start == '0' &&
            is_digit(token.text.end[-1]))
            shape->has_padded_group = true;
        follows_short = digits == 1 || (digits == 2 && is_digit(token.text.end[-1]));
        shape->bit_entries +=
            digits == span_length(shape->first.text) && !span_has(token.text, is_not_bit);
        shape->even_entries += digits == span_length(shape->first.text);
        shape->large_entries += token.number > 1;
        shape->largest = token.number > shape->largest ? token.number : shape->largest;
        ending_bits = digits == 1 && token.number <= 1 ? ending_bits + 1 : 0;
    }
    shape->flagged_rows += ending_bits >= 2;
}

static void measure_row(struct shape *shape, struct span row, uint64_t number)
{
    struct census census = token_census(row);
    if (census.entries == 0)
        return;
    if (shape->rows == 0)
        shape->first = census.first;
    if (shape->rows <= TOP_ROWS)
        shape->top[shape->rows] = (struct line){row, number, census.entries};
    if (census.entries > shape->widest)
        shape->widest = census.entries;

    bool is_numbered = census.entries > 1 && census.first.kind == TOKEN_DECIMAL;
    shape->counting_rows += is_numbered && census.first.number == shape->first.number + shape->rows;
    shape->entries += census.entries;
    shape->single_rows += census.entries == 1;
    shape->rulers += is_ruler(row);
    shape->is_rectangle = shape->is_rectangle && census.entries == shape->top[0].width;
    shape->has_tick_rows = shape->has_tick_rows || census.ends_with_tick;
    shape->has_separating_comma = shape->has_separating_comma || list_has_separating_comma(row);
    measure_numbers(shape, row);
    shape->rows++;
}

enum { GAP_BLANK = 1, GAP_COMMA = 2, GAP_SEMICOLON = 4, GAP_BRACKET = 8 };

/* What stands between two entries. */
static unsigned kind_of_gap(struct span gap)
{
    unsigned kind = 0;
    for (const char *at = gap.start; at < gap.end; at++)
        kind |= is_blank(*at) ? GAP_BLANK
                : *at == ','  ? GAP_COMMA
                : *at == ';'  ? GAP_SEMICOLON
                : *at == '"'  ? 0
                              : GAP_BRACKET;
    return kind;
}

/* Whether the gaps show groups of this size, as in "(7, 0) (2, 1)" or "1,5 2,25". */
static bool is_in_groups_of(size_t size, struct span row)
{
    unsigned gaps[2] = {0}; /* inside a group, and between two */
    size_t count = 0;
    const char *last_end = NULL;
    struct token token;
    while (token_take(&row, &token) && token.kind != TOKEN_TICK) {
        if (token.kind == TOKEN_OPEN || token.kind == TOKEN_CLOSE)
            continue;
        unsigned *known = &gaps[count++ % size == 0];
        unsigned gap = last_end ? kind_of_gap((struct span){last_end, token.text.start}) : 0;
        if (*known && *known != gap)
            return false;
        *known = gap;
        last_end = token.text.end;
    }
    bool marks_differ = (gaps[0] | GAP_BLANK) != (gaps[1] | GAP_BLANK);
    bool is_marked = size == 2 ? marks_differ || (gaps[0] == GAP_COMMA && gaps[1] != gaps[0])
                               : (gaps[0] & GAP_COMMA) && (gaps[1] & GAP_BRACKET);
    return token.kind != TOKEN_TICK && count >= 2 * size && count % size == 0 && is_marked;
}

/* Whether a number in the row is the count of the entries after it, and too large to be a page. */
static bool gives_the_count(const struct shape *shape, size_t row, struct span sample)
{
    const struct table list = {.columns.width = 1, .wraps = true};
    struct span text = shape->top[row].text;
    struct span rest = {shape->top[row + 1].text.start, sample.end};
    size_t count = shape->entries;
    if (row >= NARROW || (shape->widest > 1 && shape->top[0].width == shape->widest))
        return false;
    for (size_t above = 0; above <= row; above++)
        count -= shape->top[above].width;
    for (struct token token; token_take(&text, &token);) {
        if (token.kind == TOKEN_DECIMAL && token.number == count && count >= LONG_RULER)
            return count > table_survey(&list, 0, rest).largest + 1;
    }
    return false;
}

/* The last line of the settings above the string, or 0. They are short, or give its length. */
static uint64_t end_of_settings(const struct shape *shape, struct span sample)
{
    size_t widest = 0;
    uint64_t end = 0;
    for (size_t row = 0; row < TOP_ROWS && row + 1 < shape->rows; row++) {
        size_t below = shape->top[row + 1].width;
        widest = shape->top[row].width > widest ? shape->top[row].width : widest;
        if (widest <= TOP_ROWS &&
            ((below >= 2 * widest && below >= NARROW) || gives_the_count(shape, row, sample)))
            end = shape->top[row].number;
    }
    return end;
}

/* Why the entries could be the cells of a table, and what to do then; or NULL. */
static const char *doubt_about_columns(const struct shape *shape, const struct evidence *evidence)
{
    const struct heading *heading = evidence->heading;
    bool has_addresses = evidence->options->page_size != 0 || heading->mentions_addresses ||
                         shape->largest >= INPUT_DEFAULT_PAGE_SIZE;
    const char *of_pairs =
        has_addresses
            ? "these could be pairs, in two columns; give --columns process,address for a process "
              "and its address, or --columns address,write for an address and a write flag"
            : "these could be pairs, in two columns; give --columns process,page for a process and "
              "its page, or --columns page,write for a page and a write flag";
    if (is_in_groups_of(2, shape->top[0].text))
        return of_pairs;
    if (is_in_groups_of(3, shape->top[0].text))
        return "these could be groups of three; say what each has, as in --columns "
               "process,page,write";
    if (shape->rows < 2 || shape->has_tick_rows || heading->has_label)
        return NULL;

    bool is_grid = shape->is_rectangle && shape->widest > 1;
    if (is_grid && shape->rows >= NARROW && shape->widest > NARROW &&
        shape->flagged_rows == shape->rows && shape->large_entries >= shape->rows)
        return "each row ends with two bits, as if it described a page in memory; give such a "
               "table as --start FILE, and then the references";
    if (is_grid && heading->is_header &&
        (row_delimiter(span_of(heading->last)) != ' ' || shape->rows >= SEVERAL_ROWS ||
         shape->widest == 2))
        return "the heading names columns; say which is the page, as in --columns page=NAME";
    bool is_indexed = shape->rows >= NARROW && shape->counting_rows == shape->rows;
    if (is_indexed && shape->widest > 2)
        return "the first column counts up like an index; remove it, or name the columns, as in "
               "--columns skip,process,page";
    if (is_indexed)
        return has_addresses ? "the first column counts up like an index; give --columns "
                               "skip,address to leave it out"
                             : "the first column counts up like an index; give --columns skip,page "
                               "to leave it out";
    if (is_grid && shape->widest == 2)
        return of_pairs;
    if (is_grid && shape->widest <= NARROW && shape->rows >= SEVERAL_ROWS)
        return "every line has three columns; say what they are, as in --columns "
               "process,page,write";
    return NULL;
}

/* Why the entries could be something other than pages, and what to do then; or NULL. */
static const char *doubt_about_entries(const struct shape *shape, bool has_addresses)
{
    size_t digits = span_length(shape->first.text);
    bool has_vectors = digits > 1 ? digits > 2 || *shape->first.text.start == '0'
                                  : shape->is_rectangle && shape->rows > 1 && shape->widest > 1;
    if (shape->bit_entries == shape->entries && shape->entries > 1 && has_vectors &&
        !has_addresses && !shape->has_tick_rows)
        return "these could be accessed bits; give --format bits if each group is a tick and each "
               "bit a page";
    if (shape->has_padded_group)
        return "a number such as 024 after a short one suggests thousands separators; remove them";
    return NULL;
}

/* A few long numbers of one length, with only blanks between them, may be symbols in groups. */
static bool could_be_symbols(const struct shape *shape, struct span sample)
{
    const struct table list = {.columns.width = 1, .wraps = true};
    size_t digits = span_length(shape->first.text);
    if (shape->entries < 2 || shape->entries > TOP_ROWS || digits < LONG_NUMBER ||
        shape->even_entries + 1 < shape->entries || *shape->first.text.start == '0' ||
        row_delimiter(sample) != ' ')
        return false;
    /* Pages rise steadily or come back. */
    struct survey survey = table_survey(&list, 0, sample);
    struct span rest = {shape->first.text.end, sample.end};
    while (!span_is_empty(rest)) {
        struct span line = span_take_content(&rest);
        for (struct span field; span_take_field(&line, &field);) {
            if (span_equals(field, shape->first.text))
                return false;
        }
    }
    return survey.falls > 0 || digits >= 2 * LONG_NUMBER;
}

bool shape_check(const struct evidence *evidence, bool has_addresses, struct list_rules *rules)
{
    struct report *report = evidence->report;
    struct span sample = evidence->sample;
    struct shape shape = {.is_rectangle = true, .top[0].text = {sample.start, sample.start}};
    for (uint64_t number = report->line; !span_is_empty(sample); number++)
        measure_row(&shape, span_content(span_take_line(&sample)), number);

    struct span first_row = shape.top[0].text;
    const char *doubt = doubt_about_entries(&shape, has_addresses);
    doubt = doubt ? doubt : doubt_about_columns(&shape, evidence);
    if (!doubt && !has_addresses && !evidence->options->page_size &&
        could_be_symbols(&shape, evidence->sample))
        doubt = "each digit could be a page; give --format symbols for that";
    if (!doubt && shape.rows == 2 && shape.top[0].width > TOP_ROWS && shape.top[1].width == 1 &&
        span_length(first_row) < FULL_LINE && !span_find(first_row, '|') &&
        first_row.end[-1] != ',')
        doubt = "the number alone below this string could be a setting; put a # before it";
    if (doubt)
        return report_error(report, "%s: %s (or give --format %s if every entry is %s)",
                            report_quote(report, first_row), doubt,
                            has_addresses ? "addresses" : "list",
                            has_addresses ? "an address" : "a page");

    bool has_ruler =
        shape.rows == 2 && shape.is_rectangle && shape.rulers == 1 && is_ruler(first_row);
    uint64_t skip = has_ruler ? shape.top[0].number : end_of_settings(&shape, evidence->sample);
    if (skip && !shape.has_tick_rows && !(evidence->heading->has_label && shape.top[0].width > 1))
        return report_error(
            report,
            "%s: %s; give --skip %u to leave that out, or --format list if every "
            "entry is a page",
            report_quote(report, first_row),
            has_ruler ? "this line counts up like the times above a table"
                      : "what stands above the string could be settings, a count or a title",
            (unsigned)skip);

    /* "100,200,300" on its own is three pages: nobody simulates one reference. */
    bool is_one_chain = shape.rows == 1 && !span_has(first_row, is_blank) &&
                        !span_find(first_row, ';') && !span_find(first_row, '"');
    rules->commas_may_group = !shape.has_separating_comma && !is_one_chain;
    rules->spaces_may_group = shape.single_rows > 0 && shape.widest <= NARROW;
    return true;
}
