/* Decides what the entries of a list are: pages, addresses or symbols. */
#include "detect.h"
#include "shape.h"

/* With so many digits after its 0x, a number is too long for a page of a 32-bit machine. */
#define HEX_ADDRESS_LENGTH (sizeof "0x400000" - 1)

#define SMALLEST_MEMORY 32 /* bytes; smaller numbers are pages, whatever they are called */

#define PADDED_ADDRESS_LENGTH (sizeof "00400000" - 1)

static uint64_t largest_in(struct span sample)
{
    const struct table list = {.columns.width = 1, .wraps = true};
    return table_survey(&list, 0, sample).largest;
}

/* A list in hex usually holds addresses, but could hold pages. */
static void check_list_has_addresses(const struct evidence *evidence, const struct token *first)
{
    struct report *report = evidence->report;
    if (evidence->options->page_size != 0)
        return;
    if (!span_has_hex_prefix(first->text))
        detect_page_size_is_known(evidence, largest_in(evidence->sample));
    else if (span_length(first->text) < HEX_ADDRESS_LENGTH)
        report_error(report,
                     "%s could be a page or an address; give --format list for pages, or the page "
                     "size for addresses, as in --page-size 4K",
                     report_quote(report, first->text));
    else
        report_note(report, "read the numbers as addresses; give --format list if they are pages");
}

/* A list in decimal holds pages, unless its padding or the user's page size suggests otherwise. */
static void check_list_has_pages(const struct evidence *evidence, const struct token *first)
{
    struct report *report = evidence->report;
    uint64_t page_size = evidence->options->page_size;
    if (*first->text.start == '0' && span_length(first->text) >= PADDED_ADDRESS_LENGTH)
        report_error(report,
                     "%s could be a page, a hexadecimal address or a page for each digit; give "
                     "--format list, --format hex or --format symbols",
                     report_quote(report, first->text));
    else if (page_size != 0 && largest_in(evidence->sample) >= page_size)
        report_error(report, "a page size applies to addresses, and these numbers could be pages; "
                             "give --format addresses to divide them, or --format list");
}

static bool is_called_addresses(const struct evidence *evidence, const struct token *first)
{
    const struct heading *heading = evidence->heading;
    if (!heading->mentions_addresses || first->kind == TOKEN_LETTER)
        return false;
    /* OSTEP's script calls its pages addresses. */
    return evidence->options->page_size ||
           largest_in(evidence->sample) >=
               (heading->mentions_pages ? INPUT_DEFAULT_PAGE_SIZE : SMALLEST_MEMORY);
}

void detect_list(const struct evidence *evidence, struct layout *layout)
{
    struct report *report = evidence->report;
    struct span rest = evidence->sample;
    struct span line = span_take_content(&rest);
    struct census census = token_census(line);
    const struct token *first = &census.first;
    bool is_hex = census.entries > 0 && first->kind == TOKEN_HEX;
    bool has_addresses = census.entries > 0 && is_called_addresses(evidence, first);

    if (!has_addresses && heading_is_run(line, rest, evidence->options)) {
        layout->format = FORMAT_SYMBOLS;
        report_note(report, "read each %s of %s as a page%s",
                    is_digit(*first->text.start) ? "digit" : "letter", report_quote(report, line),
                    first->kind == TOKEN_DECIMAL ? "; give --format list if it is one page" : "");
        return;
    }
    layout->format = is_hex || has_addresses ? FORMAT_ADDRESSES : FORMAT_LIST;
    if (span_find(line, ':') && census.names == census.entries && census.entries > 0 &&
        !span_is_empty(first->prefix))
        report_note(report, "read %s as a process and then its page",
                    report_quote(report, first->text));
    /* A line with something other than pages is better left to the reader, which names it. */
    if (census.longest_run < census.entries ||
        !shape_check(evidence, has_addresses || is_hex, &layout->list))
        return;
    if (has_addresses && !(is_hex && largest_in(evidence->sample) >= INPUT_DEFAULT_PAGE_SIZE))
        detect_page_size_is_known(evidence, largest_in(evidence->sample));
    else if (is_hex && !has_addresses)
        check_list_has_addresses(evidence, first);
    else if (!is_hex && census.entries > 0)
        check_list_has_pages(evidence, first);
}
