#include "table.h"

#include <stdio.h>
#include <string.h>

#define LARGEST_ACCESS 512 /* bytes; Lackey's own limit */
#define ADDRESS_DIGITS 8   /* of a 32-bit address in hex */

struct table table_of_format(enum format format)
{
    struct table table = {.columns.delimiter = ' ', .format = format};
    columns_from_option(&table.columns, OF_REFERENCES, format_columns(format), NULL);
    return table;
}

/* In "a w b" and "l a" the hex digits are really pages named by letters. */
static bool is_address(struct span cell)
{
    uint64_t unused;
    return span_to_hex(cell, &unused) && (span_has(cell, is_digit) || span_length(cell) > 2);
}

bool is_operation(struct span cell)
{
    return span_is_one_of(cell, "r|w|read|write|load|store");
}

enum format table_recognise_trace(struct span line)
{
    struct row row;
    const struct span *cell = row.cell;
    uint64_t unused;
    row_split(line, ' ', &row);
    if (row.count == 2 && ((is_address(cell[0]) && is_operation(cell[1])) ||
                           (is_operation(cell[0]) && is_address(cell[1]))))
        return FORMAT_RW;
    /* A short number in the place of the instruction's address is a process or a time. */
    if (row.count == 3 && is_address(cell[0]) && is_operation(cell[1]) && is_address(cell[2]) &&
        (span_length(cell[0]) > 4 || span_has_hex_prefix(cell[0]) || *cell[0].end == ':'))
        return FORMAT_PIN;
    if (row.count < 2 || row.count > 3 || !is_address(cell[1]) ||
        (row.count == 3 && !span_to_decimal(cell[2], &unused)))
        return FORMAT_AUTO;

    /* "L ADDRESS N" fits both of the rest. Lackey writes no 0x, and no blank before the size. */
    bool is_ls = span_is_one_of(cell[0], "l|s|load|store|read|write");
    if (is_ls && (row.count == 2 || span_has_hex_prefix(cell[1]) || is_blank(*cell[1].end)))
        return FORMAT_LS;
    return row.count == 3 && (is_ls || span_is_one_of(cell[0], "i|m")) ? FORMAT_LACKEY
                                                                       : FORMAT_AUTO;
}

bool table_is_log_line(struct span line)
{
    if (span_length(line) < sizeof "==1==" - 1)
        return false;
    char mark = line.start[0];
    if ((mark != '=' && mark != '-') || line.start[1] != mark || !is_digit(line.start[2]))
        return false;
    const char *at = line.start + 2;
    while (at < line.end && is_digit(*at))
        at++;
    return line.end - at >= 2 && at[0] == mark && at[1] == mark;
}

/* Removes the next row from a line. */
static bool take_row(const struct table *table, struct span *line, struct row *row)
{
    const struct columns *columns = &table->columns;
    if (table->wraps) {
        *line = span_trim(*line);
        line->end -= !span_is_empty(*line) && line->end[-1] == '.';
        for (row->count = 0;
             row->count < columns->width && span_take_field(line, &row->cell[row->count]);)
            row->count++;
        return row->count > 0;
    }
    if (row_is_decoration(*line) || table_is_log_line(span_trim(*line)))
        return false;

    row_split(*line, columns->delimiter, row);
    while (row->count > columns->width && row->count <= ROW_CELLS &&
           span_is_empty(row->cell[row->count - 1]))
        row->count--;
    if (columns->delimiter != ' ' && row->count != columns->width &&
        span_count_fields(*line) == columns->width)
        row_split(*line, ' ', row);
    if (table->format == FORMAT_RW && row->count == 2 && span_length(row->cell[0]) <= 5 &&
        is_operation(row->cell[0])) {
        struct span operation = row->cell[0];
        row->cell[0] = row->cell[1];
        row->cell[1] = operation;
    }
    line->start = line->end;
    return true;
}

/* A row may lack cells that can be empty. Text in a last column that is left out may have spaces.
 */
static bool fits(const struct table *table, const struct row *row)
{
    const struct columns *columns = &table->columns;
    bool loses_empty_cells = table->has_header && strchr(" \t", columns->delimiter);
    if (row->count > columns->width)
        return columns->delimiter == ' ' && columns->role[columns->width - 1] <= COLUMN_SKIP;
    for (size_t index = row->count; index < columns->width; index++) {
        enum column role = columns->role[index];
        if (role > COLUMN_SKIP &&
            !(loses_empty_cells && (role == COLUMN_OP || role == COLUMN_WRITE)))
            return false;
    }
    return true;
}

/* 0 and 1 count only under a name such as "write", which says which of them is the write. */
static const char *read_operation(enum column role, struct span cell, bool *is_write)
{
    /* A table, because a processor cannot predict which references of a trace are writes. */
    static const char letters['z' + 1] = {
        ['r'] = 'r', ['l'] = 'r', ['i'] = 'r', ['w'] = 'w', ['s'] = 'w', ['m'] = 'w'};
    char meaning = span_is_empty(cell) ? 'r' : '\0';
    if (role == COLUMN_DINERO) {
        *is_write |= span_is_one_of(cell, "1");
        return span_is_one_of(cell, "0|1|2|3") ? NULL
                                               : "should be 0 (read), 1 (write) or 2 (fetch)";
    }
    if (span_length(cell) == 1 && is_letter(*cell.start))
        meaning = letters[(int)to_lower(*cell.start)];
    *is_write |= meaning == 'w';
    if (meaning || span_is_one_of(cell, "read|load|fetch|-") ||
        (role == COLUMN_WRITE && span_is_one_of(cell, "0|0.0|false|no")))
        return NULL;
    *is_write = true;
    if (span_is_one_of(cell, "write|store|modify") ||
        (role == COLUMN_WRITE && span_is_one_of(cell, "1|1.0|true|yes")))
        return NULL;
    return role == COLUMN_WRITE ? "should be 0 or 1"
                                : "should be R or W; if 1 means a write, give --columns write=NAME";
}

static bool is_odd_in_a_name(char character)
{
    return !is_letter(character) && !is_digit(character) && character != '_' && character != '-' &&
           character != '.';
}

struct reference {
    struct token place;
    struct span process;
    uint64_t size;
    bool is_write;
};

/* Returns NULL, or what is wrong with the cell. */
static const char *read_cell(enum column role, struct span cell, struct reference *reference)
{
    struct token *place = &reference->place;
    switch (role) {
    case COLUMN_PAGE:
    case COLUMN_ADDRESS:
        if (span_is_empty(cell) || (token_take(&cell, place) && span_is_empty(cell)))
            return NULL;
        return "is not one page";
    case COLUMN_HEX:
        *place = (struct token){.kind = TOKEN_HEX, .text = cell};
        if (span_is_empty(cell) || span_to_hex(cell, &place->number))
            return NULL;
        return "is not a hexadecimal number of at most 64 bits";
    case COLUMN_PROCESS:
        if (span_length(cell) > 2 && span_is_one_of((struct span){cell.end - 2, cell.end}, ".0"))
            cell.end -= 2;
        reference->process = cell;
        if (span_is_empty(cell) || span_length(cell) >= LONGEST_PREFIX ||
            span_has(cell, is_odd_in_a_name))
            return "should name a process, in 1 to 15 letters and digits";
        return NULL;
    case COLUMN_SIZE:
        if (span_to_decimal(cell, &reference->size) && reference->size - 1 < LARGEST_ACCESS)
            return NULL;
        return "is not a size from 1 to the limit of 512 bytes";
    case COLUMN_OP:
    case COLUMN_WRITE:
    case COLUMN_DINERO:
        return read_operation(role, cell, &reference->is_write);
    default:
        return NULL;
    }
}

static bool refuse(const struct table *table, struct span line, const char *cause,
                   struct report *report)
{
    if (table->format == FORMAT_TABLE)
        return report_error(report, "%s", cause);
    return report_error(report, "%s is not in the format '%s', whose lines look like '%s': %s",
                        report_quote(report, span_trim(line)), format_name(table->format),
                        format_example(table->format), cause);
}

static bool read_row(struct table *table, struct span line, const struct row *row,
                     struct output *output)
{
    struct report *report = output->report;
    struct reference reference = {.size = 1};
    char text[256];
    if (!fits(table, row)) {
        snprintf(text, sizeof text, "the table has %zu columns, but %s has %zu",
                 table->columns.width, report_quote(report, span_trim(line)), row->count);
        return refuse(table, line, text, report);
    }
    for (size_t index = 0; index < row->count && index < table->columns.width; index++) {
        const char *complaint = read_cell(table->columns.role[index], row->cell[index], &reference);
        if (complaint) {
            snprintf(text, sizeof text, "%s %s", report_quote(report, row->cell[index]), complaint);
            return refuse(table, line, text, report);
        }
    }

    if (span_is_empty(reference.place.text)) {
        if (!table->has_skipped_row)
            report_note(report, "left out this row and any others that have no page");
        table->has_skipped_row = true;
        return true;
    }
    if (!span_is_empty(reference.process)) {
        snprintf(text, sizeof text, "%.*s:", (int)span_length(reference.process),
                 reference.process.start);
        reference.place.prefix = span_of(text);
    }
    reference.place.has_point = false; /* a cell holds one number, so 7.0 is no slip for 7,0 */
    reference.place.is_write |= reference.is_write;
    return output_token(output, &reference.place, reference.size);
}

bool table_read_line(struct table *table, struct span line, struct output *output)
{
    struct row row;
    line = span_without_comment(line);
    for (struct span rest = line; take_row(table, &rest, &row);) {
        if (!read_row(table, line, &row, output))
            return false;
    }
    return true;
}

static void survey_cell(struct survey *survey, struct span cell, uint64_t *last)
{
    struct token token = {.kind = TOKEN_OTHER};
    struct span rest = cell;
    uint64_t number = 0;
    bool is_page = token_take(&rest, &token) && token_is_page(&token);
    bool is_padded = *cell.start == '0' && span_length(cell) >= ADDRESS_DIGITS;
    bool is_hex = is_address(cell) && (is_padded || !span_to_decimal(cell, &number));

    number = token.number;
    if (is_hex)
        span_to_hex(cell, &number);
    survey->is_hex |= is_hex;
    survey->operations += is_operation(cell);
    survey->pages += is_page || is_hex;
    survey->full_widths += span_length(cell) == ADDRESS_DIGITS;
    survey->zeros += is_page && number == 0;
    survey->rises += survey->cells > 0 && number > *last;
    survey->falls += survey->cells > 0 && number < *last;
    if (token.kind != TOKEN_LETTER && number > survey->largest)
        survey->largest = number;
    survey->cells++;
    *last = number;
}

struct survey table_survey(const struct table *table, size_t column, struct span sample)
{
    struct survey survey = {0};
    struct row row;
    uint64_t last = 0;
    while (!span_is_empty(sample)) {
        struct span line = span_without_comment(span_take_line(&sample));
        while (take_row(table, &line, &row)) {
            if (column < row.count && !span_is_empty(row.cell[column]))
                survey_cell(&survey, row.cell[column], &last);
        }
    }
    return survey;
}
