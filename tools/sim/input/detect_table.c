/* Decides whether the input is a table, and what its columns are. */
#include "detect.h"

#include <stdio.h>
#include <string.h>

static struct span first_row(const struct evidence *evidence)
{
    struct span sample = evidence->sample;
    return span_take_line(&sample);
}

static struct survey survey_of(const struct evidence *evidence, const struct table *table,
                               int column)
{
    return table_survey(table, (size_t)column, evidence->sample);
}

/* Settles the base of a column of addresses. */
static void choose_base(const struct evidence *evidence, struct table *table, int column)
{
    struct survey survey = survey_of(evidence, table, column);
    if (survey.is_hex || survey.full_widths == survey.cells)
        table->columns.role[column] = COLUMN_HEX;
    if (!survey.is_hex && survey.full_widths == survey.cells)
        report_note(evidence->report,
                    "read the addresses as hexadecimal; give --columns address=%d if they are not",
                    column + 1);
}

/* By the header */

static bool describes_memory(const struct evidence *evidence)
{
    struct columns columns;
    if (!columns_from_header(&columns, OF_MEMORY, span_of(evidence->heading->last),
                             first_row(evidence)))
        return false;
    int facts = 0;
    for (enum column role = COLUMN_FRAME; role <= COLUMN_PRESENT; role++)
        facts += columns_find(&columns, role) >= 0;
    bool has_page = columns_find(&columns, COLUMN_PAGE) >= 0;
    bool has_frame = columns_find(&columns, COLUMN_FRAME) >= 0;

    /* One fact beside the page could be a trace's operation or time. */
    bool is_telling = columns_find(&columns, COLUMN_LOADED) >= 0 ||
                      (columns.width == 2 &&
                       (has_frame || span_mentions(span_of(evidence->heading->last), "bit|last")));
    return (facts >= 2 && (has_page || has_frame)) || (has_page && is_telling);
}

/* Words with only spaces between them may well be a title, unless each has a meaning. */
static bool could_be_title(const struct evidence *evidence, const struct table *table)
{
    for (size_t index = 0; index < table->columns.width; index++) {
        struct survey survey = survey_of(evidence, table, (int)index);
        if (table->columns.role[index] == COLUMN_UNKNOWN && survey.pages == survey.cells &&
            table->columns.delimiter == ' ')
            return true;
    }
    return false;
}

/* A column of R and W needs no name. */
static void find_operations(const struct evidence *evidence, struct table *table)
{
    struct columns *columns = &table->columns;
    for (size_t index = 0; index < columns->width; index++) {
        struct survey survey = survey_of(evidence, table, (int)index);
        if (columns->role[index] == COLUMN_UNKNOWN && survey.cells > 0 &&
            survey.operations == survey.cells && columns_find(columns, COLUMN_OP) < 0)
            columns->role[index] = COLUMN_OP;
    }
}

static bool follow_header(const struct evidence *evidence, struct table *table)
{
    struct report *report = evidence->report;
    struct columns *columns = &table->columns;
    int page = columns_find(columns, COLUMN_PAGE), address = columns_find(columns, COLUMN_ADDRESS);
    uint64_t line = report->line;

    report->line = evidence->heading->last_line;
    if (describes_memory(evidence))
        return report_error(report, "this table describes the pages in memory, and is no reference "
                                    "string; give it as --start FILE, and then the references. If "
                                    "each row is a reference, give --columns page=NAME");
    bool is_title = (page < 0 && address < 0) || could_be_title(evidence, table);
    find_operations(evidence, table);
    if (!is_title && columns->has_twins)
        return report_error(report, "two of these columns could mean the same; say which to use, "
                                    "as in --columns page=NAME,op=NAME");
    if (!is_title && page >= 0 && address >= 0)
        columns->role[address] = COLUMN_UNKNOWN;
    if (!is_title)
        columns_note_unknown(columns, "--columns", report);
    report->line = line;
    if (is_title || page >= 0)
        return !is_title;

    choose_base(evidence, table, address);
    return columns->role[address] == COLUMN_HEX ||
           detect_page_size_is_known(evidence, survey_of(evidence, table, address).largest);
}

/* By the user */

static void follow_option(const struct evidence *evidence, struct table *table)
{
    struct columns *columns = &table->columns;
    struct span line = span_content(first_row(evidence));
    struct row row;
    bool has_brackets = strchr("([<{", *line.start);

    if (!table->has_header) {
        columns->delimiter = has_brackets ? ' ' : row_delimiter(line);
        row_split(line, columns->delimiter, &row);
        if (row.count < span_count_fields(line) && !span_has(line, is_any_letter))
            row_split(line, columns->delimiter = ' ', &row);
        columns->width = row.count < ROW_CELLS ? row.count : ROW_CELLS;
        for (size_t index = 0; index < columns->width; index++)
            columns->role[index] = COLUMN_SKIP;
    }
    if (!columns_from_option(columns, OF_REFERENCES, evidence->options->columns, evidence->report))
        return;
    if (!table->has_header && span_count_fields(line) > columns->width)
        columns->delimiter = ' ';
    table->wraps = !table->has_header && span_count_fields(line) >= 2 * columns->width;
    if (strchr(evidence->options->columns, '='))
        find_operations(evidence, table);
    columns_note_unknown(columns, "--columns", evidence->report);

    int address = columns_find(columns, COLUMN_ADDRESS);
    if (address >= 0 && survey_of(evidence, table, address).is_hex)
        columns->role[address] = COLUMN_HEX;
    if (address < 0 && columns_find(columns, COLUMN_PAGE) < 0 &&
        columns_find(columns, COLUMN_HEX) < 0)
        report_error(evidence->report, "--columns must name one column as page, address or hex");
}

/* By the cells */

/* The table's columns as --columns would give them, with another role for one. */
struct advice {
    char text[sizeof "process,address,process,"];
};

static struct advice advise(const struct table *table, int column, enum column role)
{
    struct advice advice = {""};
    for (size_t index = 0; index < table->columns.width; index++) {
        size_t used = strlen(advice.text);
        snprintf(advice.text + used, sizeof advice.text - used, "%s%s", used ? "," : "",
                 column_word((int)index == column ? role : table->columns.role[index]));
    }
    return advice;
}

static bool has_operation(struct span line)
{
    for (struct span field; span_take_field(&line, &field);)
        if (is_operation(field))
            return true;
    return false;
}

/* Finds rows of two or three cells, of which one is always R or W and the others are numbers. */
static bool find_rows_with_operation(const struct evidence *evidence, struct table *table)
{
    struct span line = span_content(first_row(evidence));
    line.end -= !span_is_empty(line) && line.end[-1] == '.';
    size_t fields = span_count_fields(line);
    for (size_t width = 2; width <= 3 && has_operation(line); width++) {
        *table = (struct table){{width, ' '}, FORMAT_TABLE, .wraps = fields > width};
        size_t rows = survey_of(evidence, table, 0).cells, operations = 0, pages = 0;
        for (size_t index = 0; index < width && fields % width == 0; index++) {
            struct survey survey = survey_of(evidence, table, (int)index);
            table->columns.role[index] = survey.operations == rows ? COLUMN_OP : COLUMN_PAGE;
            operations += survey.operations == rows;
            pages += survey.operations == rows || (survey.pages == rows && survey.operations == 0);
        }
        /* Pages that are letters can fall into such rows by chance. */
        bool is_chance = !span_has(line, is_digit) && (rows == 1 || width > 2);
        if (operations == 1 && pages == width && !is_chance)
            return true;
    }
    return false;
}

/* Of two numbers, the first is a time if it keeps rising, and a process if it does not. */
static bool choose_time_or_process(const struct evidence *evidence, struct table *table)
{
    int column = columns_find(&table->columns, COLUMN_PAGE);
    struct survey survey = survey_of(evidence, table, column);
    bool is_time = survey.cells > 2 && survey.rises == survey.cells - 1;
    table->columns.role[column] = is_time ? COLUMN_SKIP : COLUMN_PROCESS;
    return is_time || survey.falls > 0 || survey.rises == 0;
}

static void read_rows_with_operation(const struct evidence *evidence, struct table *table)
{
    struct report *report = evidence->report;
    struct span row = span_content(first_row(evidence));
    bool is_sure = table->columns.width == 2 || choose_time_or_process(evidence, table);
    int column = columns_find(&table->columns, COLUMN_PAGE);
    struct survey survey = survey_of(evidence, table, column);
    bool has_addresses = evidence->options->page_size || evidence->heading->mentions_addresses ||
                         survey.is_hex || survey.largest >= INPUT_DEFAULT_PAGE_SIZE;

    if (!has_addresses && survey.largest >= 10 && !evidence->heading->mentions_pages) {
        report_error(report,
                     "the number in %s could be a page or an address; give --columns %s for pages, "
                     "or the page size for addresses, as in --page-size 512",
                     report_quote(report, row), advise(table, column, COLUMN_PAGE).text);
        return;
    }
    if (has_addresses) {
        table->columns.role[column] = COLUMN_ADDRESS;
        choose_base(evidence, table, column);
    }
    struct advice chosen = advise(table, -1, 0);
    if (!is_sure)
        report_error(
            report,
            "the first number in %s is in doubt; give --columns %s if it is a process, or "
            "--columns %s if it is a time",
            report_quote(report, row), chosen.text,
            advise(table, columns_find(&table->columns, COLUMN_PROCESS), COLUMN_SKIP).text);
    else if (table->columns.role[column] != COLUMN_ADDRESS)
        report_note(report, "read the columns as %s; --columns changes that", chosen.text);
    else if (detect_page_size_is_known(evidence, survey.largest))
        report_note(report, "read the columns as %s, in decimal; give --columns %s for hexadecimal",
                    chosen.text, advise(table, column, COLUMN_HEX).text);
}

/* Its first column is 0, 1 or 2. With no 0 among them, those could be processes. */
static bool is_dinero(const struct evidence *evidence)
{
    struct table table = table_of_format(FORMAT_DINERO);
    size_t fields = span_count_fields(span_content(first_row(evidence)));
    if (fields < 2 || fields > 3 || !is_digit(*span_trim(first_row(evidence)).start))
        return false;
    struct survey labels = survey_of(evidence, &table, 0);
    return labels.pages == labels.cells && labels.largest <= 3 &&
           survey_of(evidence, &table, 1).is_hex;
}

static enum format find_trace(const struct evidence *evidence)
{
    struct report *report = evidence->report;
    enum format format = table_recognise_trace(span_content(first_row(evidence)));
    if (format != FORMAT_AUTO) {
        struct table table = table_of_format(format);
        struct survey survey =
            survey_of(evidence, &table, columns_find(&table.columns, COLUMN_HEX));
        if (!survey.is_hex && survey.full_widths == survey.cells)
            report_note(report, "read the addresses as hexadecimal");
        else if (!survey.is_hex && format == FORMAT_RW)
            return FORMAT_AUTO;
        else if (!survey.is_hex)
            report_error(
                report,
                "the address in %s could be decimal or hexadecimal; give --format %s for "
                "hexadecimal, or --columns %s for decimal",
                report_quote(report, span_content(first_row(evidence))), format_name(format),
                advise(&table, columns_find(&table.columns, COLUMN_HEX), COLUMN_ADDRESS).text);
    }
    return format;
}

static void read_as_dinero(const struct evidence *evidence, struct layout *layout)
{
    layout->table = table_of_format(layout->format = FORMAT_DINERO);
    if (survey_of(evidence, &layout->table, 0).zeros == 0)
        report_error(evidence->report,
                     "the first column is in doubt; give --format dinero if it is the kind of "
                     "access, or --columns process,hex if it is a process");
    report_note(evidence->report, "read this as a Dinero trace; if the first column is a process, "
                                  "give --columns process,hex");
}

/* Whether there are numbers and also text under a header. No list looks like that. */
static bool has_text_cells(const struct columns *header, const struct evidence *evidence)
{
    struct census census = token_census(span_content(first_row(evidence)));
    return header->width > 1 && header->delimiter != ' ' && census.numbers > 0 &&
           census.numbers < census.entries;
}

void detect_table(const struct evidence *evidence, struct layout *layout)
{
    const struct heading *heading = evidence->heading;
    struct table *table = &layout->table;
    bool is_named = layout->format == FORMAT_TABLE || evidence->options->columns;

    *table = (struct table){heading->columns, FORMAT_TABLE, .has_header = heading->is_header};
    enum format format = FORMAT_TABLE;
    if (evidence->options->columns) {
        follow_option(evidence, table);
    } else if (table->has_header && (table->columns.width > 1 || is_named) &&
               follow_header(evidence, table)) {
        bool is_rw = table->columns.width == 2 && columns_find(&table->columns, COLUMN_HEX) >= 0;
        format = is_rw && columns_find(&table->columns, COLUMN_OP) >= 0 ? FORMAT_RW : format;
    } else if (is_named || report_failed(evidence->report)) {
        *table = table_of_format(FORMAT_TABLE);
    } else if ((format = find_trace(evidence)) != FORMAT_AUTO) {
        *table = table_of_format(format);
    } else if (find_rows_with_operation(evidence, table)) {
        read_rows_with_operation(evidence, table);
        format = FORMAT_TABLE;
    } else if (is_dinero(evidence)) {
        read_as_dinero(evidence, layout);
        return;
    } else if (has_text_cells(&heading->columns, evidence)) {
        report_error(evidence->report, "the heading names columns, but none as the page; say which "
                                       "it is, as in --columns page=NAME");
    }
    layout->format = format;
}
