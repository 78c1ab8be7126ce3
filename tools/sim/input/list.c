#include "list.h"

#define GROUP_DIGITS 3
#define MOST_GROUPS  4 /* a longer chain, such as 100,200,300,400,500, is a list */

/* Whether the text reads as one number with `mark` between its thousands. */
static bool is_grouped_number(struct span text, char mark)
{
    size_t groups = 0;
    for (const char *at = text.start; at < text.end; at++) {
        const char *start = at;
        while (at < text.end && is_digit(*at))
            at++;
        ptrdiff_t digits = at - start;
        bool can_lead = groups == 0 && digits > 0 && digits <= GROUP_DIGITS && *start != '0';
        if (groups == 0 ? !can_lead : digits != GROUP_DIGITS)
            return false;
        groups++;
        if (at == text.end)
            break;
        if (*at != mark)
            return false;
    }
    return groups > 1 && groups <= MOST_GROUPS;
}

/* Removes from `line` the next run of digits that has commas inside it, such as 7,0,1. */
static bool take_comma_chain(struct span *line, struct span *chain)
{
    for (const char *at = line->start; at + 2 < line->end; at++) {
        if (at[1] != ',' || !is_digit(at[0]) || !is_digit(at[2]))
            continue;
        *chain = (struct span){at, at + 2};
        while (chain->start > line->start && is_digit(chain->start[-1]))
            chain->start--;
        while (chain->end < line->end && (is_digit(*chain->end) || *chain->end == ','))
            chain->end++;
        while (chain->end[-1] == ',')
            chain->end--;
        line->start = chain->end;
        return true;
    }
    return false;
}

bool list_has_separating_comma(struct span line)
{
    struct span chain;
    while (take_comma_chain(&line, &chain)) {
        if (!is_grouped_number(chain, ','))
            return true;
    }
    return false;
}

static bool refuse_grouped(struct span number, struct report *report)
{
    return report_error(report,
                        "%s could be one number or several pages; remove the thousands "
                        "separators, or give --format list if these are pages",
                        report_quote(report, number));
}

static bool check_grouping(const struct list_rules *rules, struct span line, struct report *report)
{
    if (rules->spaces_may_group && is_grouped_number(line, ' '))
        return refuse_grouped(line, report);
    struct span chain;
    while (rules->commas_may_group && take_comma_chain(&line, &chain)) {
        if (is_grouped_number(chain, ','))
            return refuse_grouped(chain, report);
    }
    return true;
}

bool list_read_line(const struct list_rules *rules, struct span line, struct output *output)
{
    struct report *report = output->report;
    bool ok = check_grouping(rules, line, report);
    enum token_kind previous = TOKEN_OPEN;
    struct token token;
    for (struct span rest = line; ok && token_take(&rest, &token); previous = token.kind) {
        if (rules->bare_hex)
            token_read_as_hex(&token);

        if (token.kind == TOKEN_OPEN || token.kind == TOKEN_CLOSE)
            continue;
        if (token.kind == TOKEN_TICK)
            ok = output_tick(output);
        else if (previous == TOKEN_CLOSE && token_is_page(&token))
            ok = report_error(report,
                              "in %s, what stands before the closing bracket could be a page or "
                              "the number of an item; remove it, or the bracket",
                              report_quote(report, line));
        else
            ok = output_token(output, &token, 1);
    }
    return ok;
}

bool list_read_symbols(struct span line, struct output *output)
{
    struct token word;
    while (token_take(&line, &word)) {
        if (word.kind == TOKEN_TICK && !output_tick(output))
            return false;
        if (word.kind == TOKEN_TICK || word.kind == TOKEN_OPEN || word.kind == TOKEN_CLOSE)
            continue;
        for (const char *at = word.text.start; at < word.text.end;) {
            struct span symbol = {at, at + 1};
            struct token token;
            symbol.end += is_digit(*at) && at + 1 < word.text.end &&
                          span_is_one_of((struct span){at + 1, at + 2}, "r|w");
            at = symbol.end;
            if (!token_take(&symbol, &token) || !token_is_page(&token))
                return report_error(output->report, "%s has more in it than digits or letters",
                                    report_quote(output->report, word.text));
            if (!output_token(output, &token, 1))
                return false;
        }
    }
    return true;
}

bool list_read_bits(struct list_rules *rules, struct span line, struct output *output)
{
    struct report *report = output->report;
    struct token page = {.kind = TOKEN_DECIMAL};
    for (struct span rest = line; span_take_field(&rest, &page.text);) {
        for (const char *at = page.text.start; at < page.text.end; at++, page.number++) {
            if (*at != '0' && *at != '1')
                return report_error(report, "%s should have only 0 and 1",
                                    report_quote(report, page.text));
            if (*at == '1' && !output_token(output, &page, 1))
                return false;
        }
        struct span after = rest;
        struct span next;
        if (span_length(page.text) == 1 && span_take_field(&after, &next))
            continue; /* with spaces between the bits, the whole line is one tick */
        if (rules->bits != 0 && rules->bits != page.number)
            return report_error(report, "%s does not have %zu bits for each tick, as the first has",
                                report_quote(report, line), rules->bits);
        rules->bits = page.number;
        page.number = 0;
        if (!output_tick(output))
            return false;
    }
    return true;
}
