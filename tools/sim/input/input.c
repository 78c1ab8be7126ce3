/*
 * Joins the stages. Bytes become clean text (decode.c), seen through a window (window.c). The text
 * is a list, in which each entry is a reference (list.c), or a table, in which each row is one and
 * each column has a role (table.c, columns.c). The first window decides which (detect.c, heading.c,
 * shape.c). The reader then turns each window into a batch of references (output.c, pages.c).
 */
#include "input.h"

#include "detect.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct input {
    struct report report;
    struct layout layout;
    struct output output;
    struct window window;
    FILE *file;  /* to close, or NULL */
    char *words; /* the command line, joined, or NULL */
};

/* What opening returns when there is no memory even for an error message. */
static struct input out_of_memory = {.report.error = "out of memory"};

static struct input *create(const struct input_options *options)
{
    struct input *input = calloc(1, sizeof *input);
    if (!input)
        return &out_of_memory;
    if (format_find(options->format, &input->layout.format, &input->report))
        output_init(&input->output, options, &input->report);
    return input;
}

/* Reads up to the first reference and settles how to go on. The decoder has been started. */
static void start(struct input *input, const struct input_options *options)
{
    struct report *report = &input->report;
    if (report_failed(report))
        return;
    report->line = 1;
    window_start(&input->window);
    if (!detect_layout(&input->window, options, &input->layout, report))
        return;

    if (layout_has_addresses(&input->layout))
        input->output.page_size = options->page_size ? options->page_size : INPUT_DEFAULT_PAGE_SIZE;
    else if (options->page_size != 0)
        report_note(report,
                    "these are pages, so --page-size has no effect; "
                    "give %s if they are addresses",
                    format_is_table(input->layout.format) ? "--columns address=NAME"
                                                          : "--format addresses");
}

struct input *input_open_file(const char *path, const struct input_options *options)
{
    struct input *input = create(options);
    if (report_failed(&input->report))
        return input;

    bool is_standard_input = strcmp(path, "-") == 0;
    input->report.source = is_standard_input ? "standard input" : path;
    input->file = is_standard_input ? NULL : fopen(path, "rb");
    if (!is_standard_input && !input->file) {
        report_error(&input->report, "cannot open it: %s", strerror(errno));
        return input;
    }
    decode_start_file(&input->window.decoder, input->file ? input->file : stdin, &input->report);
    start(input, options);
    return input;
}

static char *join(int count, char *const *words)
{
    size_t size = 1;
    for (int index = 0; index < count; index++)
        size += strlen(words[index]) + 1;
    char *text = calloc(size, 1);
    if (!text)
        return NULL;

    char *end = text;
    for (int index = 0; index < count; index++) {
        size_t length = strlen(words[index]);
        memcpy(end, words[index], length);
        end[length] = ' ';
        end += length + 1;
    }
    return text;
}

struct input *input_open_words(int count, char *const *words, const struct input_options *options)
{
    struct input *input = create(options);
    if (report_failed(&input->report))
        return input;

    input->words = join(count, words);
    if (!input->words) {
        report_error(&input->report, "out of memory");
        return input;
    }
    decode_start_text(&input->window.decoder, input->words, &input->report);
    start(input, options);
    return input;
}

static bool read_line(struct input *input, struct span line)
{
    struct layout *layout = &input->layout;
    bool is_table = format_is_table(layout->format);
    if (window_cuts_line(&input->window) && (is_table || span_find(line, '#')))
        return window_refuse_line(&input->window);

    if (is_table)
        return table_read_line(&layout->table, line, &input->output);
    if (layout->format == FORMAT_SYMBOLS)
        return list_read_symbols(span_content(line), &input->output);
    if (layout->format == FORMAT_BITS)
        return list_read_bits(&layout->list, span_content(line), &input->output);
    return list_read_line(&layout->list, span_content(line), &input->output);
}

static void read_window(struct input *input)
{
    struct span *text = &input->window.unread;
    while (!span_is_empty(*text)) {
        if (input->layout.format == FORMAT_LIST)
            list_read_plain_lines(&input->layout.list, text, &input->output);
        if (span_is_empty(*text))
            break;
        if (!read_line(input, span_take_line(text)))
            return;
        input->report.line += !window_cuts_line(&input->window);
    }
    window_slide(&input->window);
}

size_t input_read(struct input *input, const struct input_item **items)
{
    struct output *output = &input->output;
    struct report *report = &input->report;
    output->count = 0;
    while (output->count == 0 && !report_failed(report) && !span_is_empty(input->window.unread))
        read_window(input);

    if (output->count == 0 && output->references == 0) {
        report->line = 0;
        report_error(report, "no references");
    }
    *items = output->items;
    return report_failed(report) ? 0 : output->count;
}

const char *input_error(const struct input *input)
{
    return report_failed(&input->report) ? input->report.error : NULL;
}

const char *input_notes(const struct input *input)
{
    return input->report.notes[0] != '\0' ? input->report.notes : NULL;
}

uint32_t input_page_count(const struct input *input)
{
    return input->output.pages.count;
}

uint64_t input_page_number(const struct input *input, uint32_t page)
{
    return input->output.pages.numbers[page];
}

const char *input_page_label(const struct input *input, uint32_t page, char label[INPUT_LABEL_SIZE])
{
    output_label(&input->output, page, label);
    return label;
}

const char *input_find_page(struct input *input, const char *name, uint32_t *page, bool *is_write)
{
    struct report *report = &input->report;
    struct span rest = span_of(name);
    struct token token;
    report->source = NULL;
    if (!token_take(&rest, &token) || !span_is_empty(rest)) {
        report_error(report, "%s is not one page", report_quote(report, span_of(name)));
    } else {
        token.has_point = input->output.has_points;
        *is_write = token.is_write;
        output_find_page(&input->output, &token, page);
    }
    return input_error(input);
}

const char *input_format_name(const struct input *input)
{
    return format_name(input->layout.format);
}

uint64_t input_page_size(const struct input *input)
{
    return input->output.page_size;
}

uint64_t input_offset(const struct input *input, uint32_t reference)
{
    return input->output.offsets[reference];
}

uint64_t input_page_address(const struct input *input, uint32_t page)
{
    return output_own_number(&input->output, page) * input->output.page_size;
}

bool input_is_hexadecimal(const struct input *input)
{
    return input->output.naming == NAMING_HEX;
}

void input_close(struct input *input)
{
    if (input == &out_of_memory)
        return;
    if (input->file)
        fclose(input->file);
    free(input->words);
    output_free(&input->output);
    free(input);
}
