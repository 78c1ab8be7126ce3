#include "token.h"

#include <limits.h>

enum role { ROLE_ENTRY, ROLE_SEPARATOR, ROLE_TICK, ROLE_OPEN, ROLE_CLOSE };

/* The role of the character at `at`. For a few that depends on their neighbours. */
static enum role role_at(struct span line, const char *at)
{
    static const unsigned char roles[UCHAR_MAX + 1] = {
        [' '] = ROLE_SEPARATOR, ['\t'] = ROLE_SEPARATOR, [','] = ROLE_SEPARATOR,
        [';'] = ROLE_SEPARATOR, ['"'] = ROLE_SEPARATOR,  ['|'] = ROLE_TICK,
        ['('] = ROLE_OPEN,      ['['] = ROLE_OPEN,       ['{'] = ROLE_OPEN,
        ['<'] = ROLE_OPEN,      [')'] = ROLE_CLOSE,      [']'] = ROLE_CLOSE,
        ['}'] = ROLE_CLOSE,
    };
    bool is_first = at == line.start;
    bool is_last = at + 1 == line.end;
    switch (*at) {
    case '-': /* an arrow separates; a minus sign or a range must be noticed */
        return !is_last && at[1] == '>' ? ROLE_SEPARATOR : ROLE_ENTRY;
    case '>':
        return !is_first && at[-1] == '-' ? ROLE_SEPARATOR : ROLE_CLOSE;
    case '\'': /* a quote, except in the Swiss 1'024 */
        return !is_first && !is_last && is_digit(at[-1]) && is_digit(at[1]) ? ROLE_ENTRY
                                                                            : ROLE_SEPARATOR;
    case '.': /* a full stop may end the line; an ellipsis may not */
        return is_last && (is_first || at[-1] != '.') ? ROLE_SEPARATOR : ROLE_ENTRY;
    default:
        return (enum role)roles[(unsigned char)*at];
    }
}

/* The entry less its `r` or `w`. */
static struct span without_suffix(struct span text)
{
    char last = to_lower(text.end[-1]);
    if (span_length(text) > 1 && (last == 'r' || last == 'w'))
        text.end--;
    return text;
}

static bool is_bare_hex(struct span text)
{
    uint64_t unused;
    return span_has(text, is_digit) && span_to_hex(text, &unused);
}

static bool is_beyond_ascii(char character)
{
    return (unsigned char)character >= 0x80;
}

/* TOKEN_OTHER if it is no number. */
static enum token_kind classify_number(struct span name, struct token *token)
{
    const char *point = span_find(name, '.');
    token->has_point = point && span_is_one_of((struct span){point, name.end}, ".0|.00");
    if (span_to_decimal((struct span){name.start, token->has_point ? point : name.end},
                        &token->number))
        return TOKEN_DECIMAL;
    bool is_marked =
        span_has_hex_prefix(name) || (span_has(name, is_digit) && to_lower(name.end[-1]) == 'h');
    return is_marked && span_to_hex(name, &token->number) ? TOKEN_HEX : TOKEN_OTHER;
}

/* Where the number of P7 or 2:7 starts, or NULL. */
static const char *find_prefix_end(struct span name)
{
    const char *colon = span_find(name, ':');
    const char *at = name.start;
    while (at < name.end && (is_letter(*at) || (colon && is_digit(*at))))
        at++;
    at += at == colon && at > name.start;
    bool is_address = is_bare_hex(name) && span_length(name) > sizeof "A12" - 1;
    bool fits = at > name.start && at < name.end && at - name.start <= LONGEST_PREFIX;
    return fits && !is_address ? at : NULL;
}

static enum token_kind classify_entry(struct token *token)
{
    struct span text = token->text;
    struct span name = without_suffix(text);
    token->is_write = name.end < text.end && to_lower(*name.end) == 'w';

    enum token_kind kind = classify_number(name, token);
    if (kind != TOKEN_OTHER || span_has_hex_prefix(name))
        return kind;
    const char *number = find_prefix_end(name);
    kind = number ? classify_number((struct span){number, name.end}, token) : TOKEN_OTHER;
    if (kind != TOKEN_OTHER) {
        struct span prefix = {name.start, number};
        token->is_named = true;
        token->is_write |= span_is_one_of(prefix, "w|w:");
        if (!span_is_one_of(prefix, "r|w|r:|w:"))
            token->prefix = prefix;
        return kind;
    }
    /* A letter takes no `r`, which would turn "or" and "Nr" into pages. */
    if (is_letter(*name.start) && span_length(token->is_write ? name : text) == 1) {
        token->number = (uint64_t)(to_lower(*name.start) - 'a');
        return TOKEN_LETTER;
    }
    if (span_has(text, is_beyond_ascii))
        return TOKEN_WORD;
    if (!is_digit(*text.start) && span_has(text, is_letter) && !is_bare_hex(text))
        return TOKEN_WORD;
    return TOKEN_OTHER;
}

bool token_take(struct span *line, struct token *token)
{
    const char *at = line->start;
    while (at < line->end && role_at(*line, at) == ROLE_SEPARATOR)
        at++;
    if (at == line->end)
        return false;

    enum role role = role_at(*line, at);
    *token = (struct token){.text = {at, at + 1}};
    if (role == ROLE_ENTRY) {
        while (token->text.end < line->end && role_at(*line, token->text.end) == ROLE_ENTRY)
            token->text.end++;
        token->kind = classify_entry(token);
    } else if (role == ROLE_TICK) {
        token->kind = TOKEN_TICK;
    } else {
        token->kind = role == ROLE_OPEN ? TOKEN_OPEN : TOKEN_CLOSE;
    }
    line->start = token->text.end;
    return true;
}

void token_read_as_hex(struct token *token)
{
    uint64_t number;
    if (span_to_hex(without_suffix(token->text), &number))
        *token = (struct token){TOKEN_HEX, token->text, number, token->is_write};
    else if (token->kind == TOKEN_DECIMAL || token->kind == TOKEN_LETTER)
        token->kind = TOKEN_OTHER;
}

static bool is_control(char character)
{
    return (unsigned char)character < ' ';
}

static bool is_not_digit(char character)
{
    return !is_digit(character);
}

const char *token_complaint(const struct token *token)
{
    struct span text = token->text;
    struct span digits = without_suffix(text);
    bool starts_as_number = is_digit(*text.start);
    const char *dot = span_find(text, '.');

    if (span_has(text, is_control))
        return "holds a control character; is this a text file?";
    if (!span_has(digits, is_not_digit))
        return "is too large: a page number has at most 64 bits; if each digit is a page, give "
               "--format symbols";
    if (span_has_hex_prefix(text))
        return "is not a hexadecimal number of at most 64 bits";
    if (is_bare_hex(digits))
        return "is not a decimal page number; for hexadecimal addresses give --format hex";
    if (*text.start == '-' && span_length(text) > 1 && is_digit(text.start[1]))
        return "is negative, and pages count from 0; if it marks the end, remove it";
    if (dot && dot + 1 < text.end && dot[1] == '.')
        return "leaves pages out; write each one (`faultline refs loop` makes a run of pages)";
    if (starts_as_number && span_find(text, '-'))
        return "could be a range, a date or several pages; put a space or a comma between pages";
    if (starts_as_number && (text.end[-1] == '.' || text.end[-1] == ':'))
        return "could be a page or the number of an item; remove it, or the mark after it";
    if (starts_as_number && (dot || span_find(text, '\'')))
        return "is not a whole number; write pages without decimals or thousands separators";
    if (token->kind == TOKEN_WORD)
        return "is not a page; a title or label goes before the first page, other text after a #";
    return "is not a page, which is a number or one letter, with w after it for a write (3w)";
}

static void count_entry(struct census *census, const struct token *token)
{
    if (census->entries++ == 0)
        census->first = *token;
    bool is_plain = token_is_page(token) && !token->is_named;
    census->numbers += is_plain && token->kind != TOKEN_LETTER;
    census->letters += token->kind == TOKEN_LETTER;
    census->names += token->is_named;
    census->words += token->kind == TOKEN_WORD || token->is_named;

    census->ending_run = is_plain ? census->ending_run + 1 : 0;
    if (census->ending_run == census->entries)
        census->leading_run = census->ending_run;
    if (census->ending_run > census->longest_run)
        census->longest_run = census->ending_run;
}

struct census token_census(struct span line)
{
    struct census census = {0};
    struct token token;
    while (token_take(&line, &token)) {
        if (token.kind == TOKEN_OPEN || token.kind == TOKEN_CLOSE)
            continue;
        census.ends_with_tick = token.kind == TOKEN_TICK;
        if (token.kind != TOKEN_TICK)
            count_entry(&census, &token);
    }
    return census;
}
