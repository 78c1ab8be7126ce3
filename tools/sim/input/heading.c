#include "heading.h"

#include "table.h"

#include <stdio.h>
#include <string.h>

#define MOST_TITLES  100
#define SHORTEST_RUN 3
#define COLUMN_NAMES "page|pages|vpn|address|addresses|addr|reference|references"

/* So many pages in a row are more than a title's numbers: at either end of it, or anywhere. */
#define RUN_AT_EDGE 3
#define RUN_INSIDE  4

enum verdict { LINE_EMPTY, LINE_TITLE, LINE_REFERENCES, LINE_AMBIGUOUS };

static bool is_meaningful(char character)
{
    return is_any_letter(character) || is_digit(character) || character == '|';
}

/* Like span_content(), except that the # of "Exercise #3: 7 0 1" starts no comment. */
static struct span heading_content(struct span line)
{
    struct span content = span_content(line);
    const char *hash = span_find(line, '#');
    bool is_number_sign = hash && hash + 1 < line.end && is_digit(hash[1]);
    if (is_number_sign && token_census(content).words > 0 && token_census(content).ending_run == 0)
        content.end = span_content((struct span){hash + 1, line.end}).end;
    return content;
}

/* The next line that has entries. It has none at the end. */
static struct census census_of_next(struct span following)
{
    struct census next = {0};
    while (next.entries == 0 && !span_is_empty(following))
        next = token_census(span_take_content(&following));
    return next;
}

static bool holds_pages(const struct census *census)
{
    return census->leading_run >= RUN_AT_EDGE || census->ending_run >= RUN_AT_EDGE ||
           census->longest_run >= RUN_INSIDE;
}

/* Where the text after a label ("Reference string:", "w =") starts, or NULL if there is none. */
static const char *find_label_end(struct span line)
{
    for (const char *at = line.end - 1; at > line.start; at--) {
        bool is_in_time = at + 1 < line.end && is_digit(at[-1]) && is_digit(at[1]);
        if (*at != '=' && (*at != ':' || is_in_time))
            continue;
        struct span label = {line.start, at};
        struct census census = token_census(label);
        bool is_name = census.words > 0 || census.letters > 0;
        return is_name && census.longest_run < RUN_AT_EDGE ? at + 1 : NULL;
    }
    return NULL;
}

/* Tells "Frames: 3" from "Pages: 7 0 1" by how many entries it has, and the line after it. */
static enum verdict judge_labelled(const struct census *value, struct span following)
{
    struct span next_line = span_take_content(&following);
    struct census next = token_census(next_line);
    bool list_follows =
        next.entries > 0 && next.words == 0 && table_recognise_trace(next_line) == FORMAT_AUTO;

    if (value->entries == 0)
        return LINE_TITLE;
    if (value->entries > 1) {
        bool stands_apart = value->entries <= RUN_AT_EDGE && next.entries != value->entries;
        return list_follows && stands_apart ? LINE_AMBIGUOUS : LINE_REFERENCES;
    }
    if (!token_is_page(&value->first))
        return next.entries > 0 ? LINE_TITLE : LINE_REFERENCES; /* to be refused with its cause */
    return list_follows && next.entries < RUN_AT_EDGE ? LINE_AMBIGUOUS : LINE_TITLE;
}

/* Titles made only of what could be pages: "HW 3", or columns named "t,p" above numbers. */
static bool is_wordless_title(const struct census *census, struct span following)
{
    struct census next = census_of_next(following);
    if (census->letters > 1 && census->letters == census->entries)
        return next.numbers == census->entries && next.entries == next.numbers;
    if (census->letters != 1 || census->first.kind != TOKEN_LETTER)
        return false;
    if (census->entries == 2)
        return census->first.is_write;
    bool is_hex_digit = census->first.number <= 'f' - 'a';
    return census->entries == 1 && !is_hex_digit && next.numbers > 0;
}

/* An address such as deadbeef would otherwise pass for a word. */
static bool is_all_hex(struct span line)
{
    size_t count = 0;
    for (struct token token; token_take(&line, &token); count++) {
        token_read_as_hex(&token);
        if (token.kind != TOKEN_HEX)
            return false;
    }
    return count > 0;
}

bool heading_is_run(struct span line, struct span following, const struct input_options *options)
{
    struct census census = token_census(line);
    struct span text = census.first.text;
    size_t digits = 0, marks = 0, lower = 0, upper = 0;
    bool repeats = false;
    if (census.entries != 1 || options->page_size || census_of_next(following).entries > 0)
        return false;
    for (const char *at = text.start; at < text.end; at++) {
        digits += is_digit(*at);
        marks +=
            at > text.start && is_digit(at[-1]) && (to_lower(*at) == 'w' || to_lower(*at) == 'r');
        lower += *at >= 'a' && *at <= 'z';
        upper += *at >= 'A' && *at <= 'Z';
        repeats = repeats || span_find((struct span){text.start, at}, *at);
    }
    size_t shortest = options->shortest_run ? options->shortest_run : SHORTEST_RUN;
    size_t length = span_length(text);
    if (digits > 0)
        return digits + marks == length && digits >= shortest;
    return (lower == length || upper == length) && length >= SHORTEST_RUN && repeats &&
           !span_is_one_of(text, COLUMN_NAMES);
}

/* P4 is a page among its kind. Above other pages it is a title, as Q3 is. */
static bool holds_names(struct span line, struct span following)
{
    struct census census = token_census(line);
    struct census next = census_of_next(following);
    size_t length = span_length(census.first.prefix);
    if (2 * census.names <= census.entries || census.words > census.names ||
        length > sizeof "page:" - 1)
        return false;
    if (next.entries == 0)
        return true;
    if (!next.first.is_named)
        return census.entries > 1 && next.numbers + next.letters == 0;
    return census.entries > 1 || (next.entries == 1 && span_length(next.first.prefix) == length);
}

/* Rows such as "7 read, 0 write" have words, and are no titles. */
static bool holds_operations(struct span line)
{
    size_t operations = 0, others = 0;
    for (struct span field; span_take_field(&line, &field);) {
        struct census census = token_census(field);
        operations += is_operation(field);
        others += census.words > census.names && !is_operation(field);
    }
    return operations > 0 && others == 0;
}

/* Whether the line is surely references, although it has words in it. */
static bool is_references(struct span line, struct span following, enum format format,
                          const struct input_options *options)
{
    struct census census = token_census(line);
    bool is_symbols = format == FORMAT_SYMBOLS && census.entries == 1 &&
                      heading_is_run(line, span_of(""), &(struct input_options){0});
    return is_symbols || holds_names(line, following) || heading_is_run(line, following, options) ||
           (format == FORMAT_HEX && is_all_hex(line)) ||
           (census.entries > 1 && census.words > 0 && census.numbers + census.letters > 0 &&
            holds_operations(line) && span_has(line, is_digit));
}

/* For references after a label, moves the start of `line` past the label. */
static enum verdict judge(struct span *line, struct span following, enum format format,
                          const struct input_options *options)
{
    if (!span_has(*line, is_meaningful) || table_is_log_line(*line))
        return LINE_EMPTY;
    if (table_recognise_trace(*line) != FORMAT_AUTO ||
        is_references(*line, following, format, options))
        return LINE_REFERENCES;

    const char *label_end = find_label_end(*line);
    if (label_end) {
        struct span value = {label_end, line->end};
        struct census census = token_census(value);
        bool is_sure = is_references(value, following, format, options);
        if (census.words == 0 || is_sure) {
            enum verdict verdict = is_sure ? LINE_REFERENCES : judge_labelled(&census, following);
            if (verdict == LINE_REFERENCES)
                *line = value;
            return verdict;
        }
    }

    struct census census = token_census(*line);
    if (census.words == 0)
        return is_wordless_title(&census, following) ? LINE_TITLE : LINE_REFERENCES;
    /* A line that starts as a list is one, and its word is refused by name. */
    if (census.leading_run >= 2 && census.words < census.numbers + census.letters)
        return LINE_REFERENCES;
    bool is_mostly_pages = census.numbers + census.letters > 2 * census.words + 1;
    return holds_pages(&census) || is_mostly_pages ? LINE_AMBIGUOUS : LINE_TITLE;
}

/* Under a header comes a row, even if it has text or is damaged, and so reads like a title. */
static bool is_row_under(const char *title, struct span line)
{
    struct columns columns;
    if (token_census(span_content(span_of(title))).numbers > 0 ||
        !columns_from_header(&columns, OF_REFERENCES, span_of(title), line))
        return false;
    if (columns.width == 1)
        return span_is_one_of(columns.names.cell[0], COLUMN_NAMES);
    bool names_place =
        columns_find(&columns, COLUMN_PAGE) >= 0 || columns_find(&columns, COLUMN_ADDRESS) >= 0;
    struct row row;
    row_split(span_content(line), columns.delimiter, &row);
    bool has_page = false;
    for (size_t index = 0; index < row.count && index < columns.width; index++) {
        struct census census = token_census(row.cell[index]);
        bool is_place = columns.role[index] == COLUMN_PAGE || columns.role[index] == COLUMN_ADDRESS;
        has_page |= census.entries == 1 && census.words == census.names &&
                    (is_place || (!names_place && columns.delimiter != ' '));
    }
    return has_page ||
           (names_place && columns.delimiter != ' ' && columns_find(&columns, COLUMN_UNKNOWN) < 0);
}

/* A header such as "Page R M" has what could be pages in it. */
static bool names_memory_columns(struct span line, struct span following)
{
    struct columns columns;
    struct span row = span_take_content(&following);
    while (row_is_decoration(row) && !span_is_empty(following))
        row = span_take_content(&following);
    return !span_has(line, is_digit) && span_has(row, is_digit) &&
           columns_from_header(&columns, OF_MEMORY, line, row);
}

static void notice_words(struct span text, struct heading *heading)
{
    heading->mentions_addresses =
        span_mentions(text, "addr|adres|direcci|indirizz|endere|дрес|地址|位址|アドレス|주소");
    heading->mentions_pages = span_mentions(text, "page|string|页面|페이지");
    heading->mentions_size |= span_mentions(text, "size|byte|word|kb|kib|大小|크기");
}

static bool skip_title(struct span whole, struct span line, struct heading *heading,
                       struct report *report)
{
    if (++heading->titles > MOST_TITLES)
        return report_error(report, "no references in the first %d lines of text, such as %s",
                            MOST_TITLES, report_quote(report, line));
    heading->last_line = report->line;
    snprintf(heading->last, sizeof heading->last, "%.*s", (int)span_length(whole), whole.start);
    notice_words(line, heading);
    report_note(report, "skipped the heading %s", report_quote(report, line));
    return true;
}

/* `line` is what is left of `whole` after any label. */
static void begin_references(struct window *window, struct span whole, struct span line,
                             struct heading *heading, struct report *report)
{
    struct span label = span_trim((struct span){whole.start, line.start});
    heading->has_label = !span_is_empty(label);
    heading->is_header =
        !heading->has_label && heading->titles > 0 &&
        columns_from_header(&heading->columns, OF_REFERENCES, span_of(heading->last), whole);
    if (heading->has_label) {
        notice_words(label, heading);
        report_note(report, "skipped the label %s", report_quote(report, label));
        window->unread.start = line.start;
    }
    window_slide(window); /* so that detection gets a full sample */
}

bool heading_skip(struct window *window, enum format format, const struct input_options *options,
                  struct heading *heading, struct report *report)
{
    *heading = (struct heading){0};
    while (!span_is_empty(window->unread)) {
        struct span following = window->unread;
        struct span whole = span_take_line(&following);
        struct span line = heading_content(whole);
        bool is_skipped = report->line <= options->skip;
        bool is_decoration =
            row_is_decoration(line) && (heading->titles > 0 || *whole.start == '\\');
        enum verdict verdict =
            is_skipped || is_decoration ? LINE_EMPTY : judge(&line, following, format, options);
        if (verdict == LINE_AMBIGUOUS && names_memory_columns(line, following))
            verdict = LINE_TITLE;
        if (verdict != LINE_EMPTY && verdict != LINE_REFERENCES && heading->titles > 0 &&
            is_row_under(heading->last, whole))
            verdict = LINE_REFERENCES;

        if (verdict == LINE_REFERENCES) {
            begin_references(window, whole, line, heading, report);
            break;
        }
        if (verdict == LINE_AMBIGUOUS)
            return report_error(report,
                                "%s could be a title or hold references; give --skip %u if it is "
                                "a title, or put a colon between its words and its pages",
                                report_quote(report, line), (unsigned)report->line);
        if (window_cuts_line(window))
            return window_refuse_line(window);
        if (verdict == LINE_TITLE && !skip_title(whole, line, heading, report))
            return false;

        report->line++;
        window->unread = following;
        if (span_is_empty(window->unread))
            window_slide(window);
    }
    return !report_failed(report);
}
