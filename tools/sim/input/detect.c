#include "detect.h"

static bool is_binary(char character)
{
    /* An escape is let through: a terminal's colour codes are refused later, with their line. */
    return (unsigned char)character < ' ' && character != '\n' && character != '\t' &&
           character != '\033';
}

static bool check_is_text(struct span sample, struct report *report)
{
    for (uint64_t line = 1; !span_is_empty(sample); line++) {
        if (span_has(span_take_line(&sample), is_binary)) {
            report->line = line;
            return report_error(report, "binary data; the input must be plain text");
        }
    }
    return true;
}

static bool refuse_heading_alone(const struct heading *heading, struct report *report)
{
    report->line = heading->last_line;
    if (heading->titles == 0)
        return report_error(report, "no references");
    return report_error(report,
                        "no references, only text that reads as a title; a page is a number or "
                        "one letter, as in '%s'%s",
                        format_example(FORMAT_LIST),
                        report->source ? "" : ", and a file needs --file");
}

bool detect_page_size_is_known(const struct evidence *evidence, uint64_t largest)
{
    struct report *report = evidence->report;
    struct span sample = evidence->sample;
    if (evidence->options->page_size != 0)
        return true;
    if (largest < INPUT_DEFAULT_PAGE_SIZE || evidence->heading->mentions_size)
        return report_error(report,
                            "these seem to be addresses; give their page size, as in --page-size "
                            "4K or --page-size 512, or %s if they are pages",
                            evidence->heading->is_header &&
                                    span_count_fields(span_take_content(&sample)) > 1
                                ? "--columns page=NAME"
                                : "--format list");
    report_note(report, "read the numbers as addresses, in pages of 4K; --page-size changes that");
    return true;
}

bool layout_has_addresses(const struct layout *layout)
{
    if (format_is_table(layout->format))
        return columns_find(&layout->table.columns, COLUMN_PAGE) < 0;
    return layout->format == FORMAT_ADDRESSES || layout->format == FORMAT_HEX;
}

bool detect_layout(struct window *window, const struct input_options *options,
                   struct layout *layout, struct report *report)
{
    struct heading heading;
    if (options->columns && layout->format != FORMAT_AUTO && layout->format != FORMAT_TABLE)
        return report_error(report, "--columns describes a table, so it cannot go with --format %s",
                            format_name(layout->format));
    if (!check_is_text(window->unread, report) ||
        !heading_skip(window, layout->format, options, &heading, report))
        return false;
    if (span_is_empty(window->unread))
        return refuse_heading_alone(&heading, report);

    struct evidence evidence = {window->unread, &heading, options, report};
    layout->list.bare_hex = layout->format == FORMAT_HEX;
    if (layout->format > FORMAT_TABLE)
        layout->table = table_of_format(layout->format);
    if (layout->format == FORMAT_AUTO || layout->format == FORMAT_TABLE)
        detect_table(&evidence, layout);
    if (layout->format == FORMAT_AUTO && !report_failed(report))
        detect_list(&evidence, layout);
    return !report_failed(report);
}
