#include "output.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t lower_limit(uint32_t requested, uint32_t limit)
{
    return requested != 0 && requested < limit ? requested : limit;
}

bool output_init(struct output *output, const struct input_options *options, struct report *report)
{
    *output = (struct output){
        .report = report,
        .max_references = lower_limit(options->max_references, INPUT_MAX_REFERENCES),
    };
    return pages_init(&output->pages, lower_limit(options->max_pages, INPUT_MAX_PAGES)) ||
           report_error(report, "out of memory");
}

void output_free(struct output *output)
{
    pages_free(&output->pages);
    free(output->items);
}

bool output_reserve(struct output *output, size_t extra)
{
    if (output->count + extra <= output->capacity)
        return true;
    size_t capacity = 2 * (output->count + extra);
    struct input_item *items = realloc(output->items, capacity * sizeof *items);
    if (!items)
        return report_error(output->report, "out of memory");
    output->items = items;
    output->capacity = capacity;
    return true;
}

static bool append(struct output *output, uint32_t page, enum input_kind kind)
{
    if (!output_reserve(output, 1))
        return false;
    output->items[output->count++] = (struct input_item){page, kind};
    return true;
}

static enum naming naming_of(const struct token *token)
{
    char first = *token->text.start;
    if (token->kind == TOKEN_LETTER)
        return first == to_lower(first) ? NAMING_LOWER_CASE : NAMING_UPPER_CASE;
    return token->kind == TOKEN_HEX ? NAMING_HEX : NAMING_DECIMAL;
}

/* A page that is unlike the first is something else: a hex digit, a label, a slip of the finger. */
static bool check_naming(struct output *output, const struct token *token)
{
    struct report *report = output->report;
    if (!token_is_page(token))
        return report_error(report, "%s %s", report_quote(report, token->text),
                            token_complaint(token));
    if (output->naming == NAMING_UNKNOWN) {
        output->naming = naming_of(token);
        output->has_points = token->has_point;
        snprintf(output->first, sizeof output->first, "%.*s", (int)span_length(token->text),
                 token->text.start);
        return true;
    }

    bool has_letters = output->naming == NAMING_LOWER_CASE || output->naming == NAMING_UPPER_CASE;
    if (has_letters != (token->kind == TOKEN_LETTER))
        return report_error(report, "%s is a %s among %s; %s", report_quote(report, token->text),
                            has_letters ? "number" : "letter", has_letters ? "letters" : "numbers",
                            span_is_one_of(token->text, "r|w")
                                ? "mark a write with no space, as in 3w"
                                : "name all pages by numbers or all by letters");
    if (token->has_point != output->has_points ||
        span_is_empty(token->prefix) != (output->prefix_count == 0))
        return report_error(report, "%s is not written like the first page, '%s'; write all alike",
                            report_quote(report, token->text), output->first);
    if (has_letters && naming_of(token) != output->naming && !output->mixes_cases) {
        output->mixes_cases = true;
        report_note(report, "took upper and lower case as the same page");
    }
    return true;
}

/* Makes page 7 of one process differ from page 7 of another. */
static bool add_prefix(struct output *output, struct span prefix, uint64_t *number)
{
    size_t place = 0;
    while (place < output->prefix_count && !span_equals(prefix, span_of(output->prefixes[place])))
        place++;
    if (place == MOST_PREFIXES || *number >> PREFIX_SHIFT)
        return report_error(output->report,
                            "the input is over the limit of %d processes, or of %d bits for the "
                            "page of a process",
                            MOST_PREFIXES, PREFIX_SHIFT);
    if (place == output->prefix_count)
        snprintf(output->prefixes[output->prefix_count++], sizeof output->prefixes[0], "%.*s",
                 (int)span_length(prefix), prefix.start);
    *number |= (uint64_t)place << PREFIX_SHIFT;
    return true;
}

static bool find_index(struct output *output, struct span prefix, uint64_t number, uint32_t *page)
{
    if (!span_is_empty(prefix) && !add_prefix(output, prefix, &number))
        return false;
    *page = pages_index(&output->pages, number);
    if (*page == PAGES_FULL && output->pages.count < output->pages.limit)
        return report_error(output->report, "out of memory");
    return *page != PAGES_FULL ||
           report_error(output->report, "the input is over the limit of %" PRIu32 " distinct pages",
                        output->pages.limit);
}

bool output_find_page(struct output *output, const struct token *token, uint32_t *page)
{
    return check_naming(output, token) && find_index(output, token->prefix, token->number, page);
}

static bool refer(struct output *output, const struct token *token, uint64_t number,
                  uint64_t offset)
{
    uint32_t page;
    if (output->references == output->max_references)
        return report_error(output->report, "the input is over the limit of %" PRIu32 " references",
                            output->max_references);
    if (output->references < INPUT_KEPT_OFFSETS)
        output->offsets[output->references] = offset;
    output->references++;
    return find_index(output, token->prefix, number, &page) &&
           append(output, page, token->is_write ? INPUT_WRITE : INPUT_READ);
}

bool output_token(struct output *output, const struct token *token, uint64_t size)
{
    struct report *report = output->report;
    uint64_t page_size = output->page_size;
    if (page_size != 0 && token->kind == TOKEN_LETTER)
        return report_error(report, "%s is not an address; for hexadecimal give --format hex",
                            report_quote(report, token->text));
    if (!check_naming(output, token))
        return false;
    if (page_size == 0)
        return refer(output, token, token->number, 0);
    if (size - 1 > UINT64_MAX - token->number)
        return report_error(report, "this access runs past the last 64-bit address");

    uint64_t page = token->number / page_size;
    uint64_t last = size == 1 ? page : (token->number + (size - 1)) / page_size;
    for (uint64_t offset = token->number % page_size; refer(output, token, page, offset);
         offset = 0) {
        if (page++ == last)
            return true;
    }
    return false;
}

uint64_t output_own_number(const struct output *output, uint32_t page)
{
    uint64_t number = output->pages.numbers[page];
    return output->prefix_count ? number % ((uint64_t)1 << PREFIX_SHIFT) : number;
}

void output_label(const struct output *output, uint32_t page, char label[INPUT_LABEL_SIZE])
{
    uint64_t number = output_own_number(output, page);
    const char *prefix =
        output->prefix_count ? output->prefixes[output->pages.numbers[page] >> PREFIX_SHIFT] : "";

    if (output->naming == NAMING_LOWER_CASE || output->naming == NAMING_UPPER_CASE)
        snprintf(label, INPUT_LABEL_SIZE, "%c",
                 (output->naming == NAMING_LOWER_CASE ? 'a' : 'A') + (int)number);
    else
        snprintf(label, INPUT_LABEL_SIZE,
                 output->naming == NAMING_HEX ? "%s0x%" PRIx64 : "%s%" PRIu64, prefix, number);
}

bool output_tick(struct output *output)
{
    return append(output, 0, INPUT_TICK);
}
