#include "state.h"

#include "columns.h"
#include "token.h"
#include "window.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const enum column column_of[FACT_COUNT] = {COLUMN_FRAME,    COLUMN_LOADED, COLUMN_USED,
                                                  COLUMN_ACCESSED, COLUMN_DIRTY,  COLUMN_HAND};

struct reader {
    struct report report;
    struct window window;
    struct columns columns;
};

/* Removes lines from `text` up to one that is a header or a row. Empty at the end. */
static struct span take_line(struct span *text, struct report *report)
{
    while (!span_is_empty(*text)) {
        struct span line = span_take_line(text);
        report->line++;
        if (!row_is_decoration(span_content(line)))
            return line;
    }
    return *text;
}

static bool names_pages(const struct columns *columns)
{
    return columns_find(columns, COLUMN_PAGE) >= 0 || columns_find(columns, COLUMN_FRAME) >= 0;
}

/* The header is the first line that has no number of its own and fits the line below it. */
static bool find_header(struct reader *reader, const char *option)
{
    struct report *report = &reader->report;
    struct columns *columns = &reader->columns;
    struct span *text = &reader->window.unread;
    for (;;) {
        struct span before = *text;
        uint64_t line_before = report->line;
        struct span line = take_line(text, report), rest = *text;
        struct census census = token_census(span_content(line));
        uint64_t number = report->line;
        struct span row = take_line(&rest, report);
        report->line = number;

        if (census.numbers == 0 && !span_is_empty(row) &&
            columns_from_header(columns, OF_MEMORY, line, row) && (names_pages(columns) || option))
            break;
        if (option && census.numbers > census.words) { /* there is no header */
            struct row cells;
            *columns = (struct columns){.delimiter = row_delimiter(line)};
            row_split(span_content(line), columns->delimiter, &cells);
            columns->width = cells.count < ROW_CELLS ? cells.count : ROW_CELLS;
            *text = before;
            report->line = line_before;
            break;
        }
        if (span_is_empty(line) || census.numbers > census.words + 1)
            return report_error(report,
                                "found no header with a name for each column, one of them the "
                                "page's, as in 'page,frame,loaded,last used,R,M'; add one, or give "
                                "the columns in order, as in --start-columns page,loaded,used");
        report_note(report, "skipped the heading %s", report_quote(report, span_trim(line)));
    }

    if (option && !columns_from_option(columns, OF_MEMORY, option, report))
        return false;
    if (columns->has_twins || !names_pages(columns))
        return report_error(report, "it is not clear what each column is; name them in order, as "
                                    "in --start-columns page,frame,loaded,used,accessed,dirty");
    if (columns_find(columns, COLUMN_PAGE) < 0)
        report_note(report, "no column names the pages, so each has the number of its frame");
    columns_note_unknown(columns, "--start-columns", report);
    return true;
}

static bool read_bit(struct span cell, uint32_t *bit)
{
    *bit = span_is_one_of(cell, "1|1.0|true|yes|y|t|v|valid|x|*|set|dirty|✓");
    return *bit || span_is_empty(cell) ||
           span_is_one_of(cell, "0|0.0|false|no|n|f|i|invalid|-|clear|clean");
}

static bool read_fact(enum fact fact, struct span cell, uint32_t *value, struct report *report)
{
    struct span rest = cell;
    struct token token;
    if (fact == FACT_HAND) {
        *value = !read_bit(cell, value) || *value;
        return true;
    }
    if (fact == FACT_ACCESSED || fact == FACT_DIRTY)
        return read_bit(cell, value) ||
               report_error(report,
                            "%s should be 0 or 1, as the %s bit; if this column is "
                            "something else, name it with --start-columns",
                            report_quote(report, cell), column_word(column_of[fact]));
    if (!token_take(&rest, &token) || !span_is_empty(rest) || token.kind == TOKEN_LETTER ||
        !token_is_page(&token) || token.is_named || token.number > STATE_LATEST_TIME)
        return report_error(report, "%s should be a whole number from 0 to %u, as the %s",
                            report_quote(report, cell), STATE_LATEST_TIME,
                            fact == FACT_FRAME ? "frame" : "time");
    *value = (uint32_t)token.number;
    return true;
}

static struct span cell_of(const struct reader *reader, const struct row *row, enum column role)
{
    int index = columns_find(&reader->columns, role);
    return index >= 0 && (size_t)index < row->count ? row->cell[index] : span_of("");
}

/* A page table also lists the pages that are not in memory. */
static bool is_absent(const struct reader *reader, const struct row *row)
{
    uint32_t is_present = 1;
    for (size_t index = 0; index < reader->columns.width; index++) {
        enum column role = reader->columns.role[index];
        struct span cell = index < row->count ? row->cell[index] : span_of("");
        if ((role == COLUMN_PRESENT && read_bit(cell, &is_present) && !is_present) ||
            ((role == COLUMN_FRAME || role == COLUMN_PAGE) &&
             (row_is_decoration(cell) || span_is_one_of(cell, "none|n/a|disk|free|empty"))))
            return true;
    }
    return false;
}

static bool read_row(struct reader *reader, struct span line, struct state_table *table)
{
    struct report *report = &reader->report;
    const struct columns *columns = &reader->columns;
    struct row row;
    row_split(span_without_comment(line), columns->delimiter, &row);
    while (row.count > columns->width && row.count <= ROW_CELLS &&
           span_is_empty(row.cell[row.count - 1]))
        row.count--;
    bool lacks_only_hand =
        row.count + 1 == columns->width && columns->role[row.count] == COLUMN_HAND;
    if (row.count <= columns->width && (row.count > 1 || columns->width == 2) &&
        is_absent(reader, &row)) {
        report_note(report, "left out this row, which has no page in memory");
        return true;
    }
    if (row.count != columns->width && !lacks_only_hand)
        return report_error(report, "the table has %zu columns, but %s has %zu", columns->width,
                            report_quote(report, span_trim(line)), row.count);
    if (table->count == STATE_MOST_PAGES)
        return report_error(report, "the table is over the limit of %d pages", STATE_MOST_PAGES);

    struct state_row *entry = &table->rows[table->count++];
    struct span process = cell_of(reader, &row, COLUMN_PROCESS);
    struct span page =
        cell_of(reader, &row, columns_find(columns, COLUMN_PAGE) < 0 ? COLUMN_FRAME : COLUMN_PAGE);
    struct census census = token_census(page);
    if (census.entries != 1 || !token_is_page(&census.first) ||
        snprintf(entry->page, sizeof entry->page, "%.*s%s%.*s", (int)span_length(process),
                 process.start, span_is_empty(process) ? "" : ":", (int)span_length(page),
                 page.start) >= (int)sizeof entry->page)
        return report_error(report,
                            "%s is not a page, which is a number, a letter or a name such as P4",
                            report_quote(report, page));
    for (enum fact fact = 0; fact < FACT_COUNT; fact++) {
        table->has[fact] = columns_find(columns, column_of[fact]) >= 0;
        if (table->has[fact] &&
            !read_fact(fact, cell_of(reader, &row, column_of[fact]), &entry->fact[fact], report))
            return false;
    }
    return true;
}

static void read_table(struct reader *reader, const char *option, struct state_table *table)
{
    struct report *report = &reader->report;
    window_start(&reader->window);
    if (!decode_finished(&reader->window.decoder))
        report_error(report, "the table is over the limit of %u bytes", INPUT_MAX_LINE);
    if (report_failed(report) || !find_header(reader, option))
        return;
    for (struct span line; !span_is_empty(line = take_line(&reader->window.unread, report));) {
        if (!read_row(reader, line, table))
            return;
    }
    report->line = 0;
    if (table->count == 0)
        report_error(report, "the table has no page that is in memory");
}

bool state_read(struct state_table *table, const char *path, const char *columns)
{
    static struct reader reader;
    bool is_standard_input = strcmp(path, "-") == 0;
    FILE *file = is_standard_input ? stdin : fopen(path, "rb");
    struct report *report = &reader.report;

    *report = (struct report){.source = is_standard_input ? "standard input" : path};
    if (file) {
        decode_start_file(&reader.window.decoder, file, report);
        read_table(&reader, columns, table);
    } else {
        report_error(report, "cannot open it: %s", strerror(errno));
    }
    if (file && !is_standard_input)
        fclose(file);
    snprintf(table->message, sizeof table->message, "%s",
             report_failed(report) ? report->error : report->notes);
    return !report_failed(report);
}
