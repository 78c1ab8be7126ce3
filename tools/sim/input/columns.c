#include "columns.h"

#include <stdio.h>
#include <string.h>

static const char *const words[COLUMN_KINDS] = {
    "",     "skip",  "page",   "process", "address",  "hex",   "op",      "write", "dinero",
    "size", "frame", "loaded", "used",    "accessed", "dirty", "present", "hand",
};

/* A name has the role of the first rule whose words it mentions. */
struct rule {
    enum column role;
    const char *words, *also;
};

#define PROCESS_WORDS "pid|proc|task|thread|tid|asid|job|进程"

static const struct rule reference_rules[] = {
    {COLUMN_SKIP, "time"},
    {COLUMN_UNKNOWN, "fault|size|offset|frame|physical|victim|count"},
    {COLUMN_PROCESS, PROCESS_WORDS},
    {COLUMN_OP, "op|operation|type|mode|rw|read"},
    {COLUMN_WRITE, "write|dirty"},
    {COLUMN_PAGE, "page|vpn|页号"},
    {COLUMN_ADDRESS, "addr|va|地址"},
    {COLUMN_PAGE, "block|ref|reference"},
    {COLUMN_OP, "access"},
    {COLUMN_SKIP, "index|idx|i|n|no|nr|row|step|t|seq"},
    {0},
};

static const struct rule memory_rules[] = {
    {COLUMN_LOADED, "load|arriv|装入|载入|调入"},
    {COLUMN_USED, "last|recent|stamp|上次|最近"},
    {COLUMN_USED, "time|时间", "ref|referenc|access|use|used|访问"},
    {COLUMN_ACCESSED, "used", "bit"},
    {COLUMN_USED, "used"},
    {COLUMN_FRAME, "frame|pfn|ppn|physical|页框|块号|帧号"},
    {COLUMN_DIRTY, "m|d|w|mod|modif|dirty|chang|writ|修改"},
    {COLUMN_ACCESSED, "r|a|u|ref|use|referenc|access|访问|引用"},
    {COLUMN_PRESENT, "v|valid|present|resident|memory|有效|状态"},
    {COLUMN_HAND, "hand|pointer"},
    {COLUMN_PROCESS, PROCESS_WORDS},
    {COLUMN_PAGE, "page|vpn|页号|页面"},
    {0},
};

const char *column_word(enum column role)
{
    return words[role];
}

int columns_find(const struct columns *columns, enum column role)
{
    for (size_t index = 0; index < columns->width; index++) {
        if (columns->role[index] == role)
            return (int)index;
    }
    return -1;
}

static const struct rule *rule_for(enum subject subject, struct span name)
{
    const struct rule *rule = subject == OF_MEMORY ? memory_rules : reference_rules;
    while (rule->words &&
           !(span_mentions(name, rule->words) && (!rule->also || span_mentions(name, rule->also))))
        rule++;
    return rule;
}

/* Of two columns with one role, that with the earlier rule keeps it. */
static void assign_roles(struct columns *columns, enum subject subject)
{
    const struct rule *best[COLUMN_KINDS] = {0};
    for (size_t index = 0; index < columns->width; index++) {
        struct span name = columns->names.cell[index];
        const struct rule *rule = rule_for(subject, name);
        enum column role = span_is_empty(name) ? COLUMN_SKIP : rule->role;
        if (role > COLUMN_SKIP && best[role]) {
            columns->has_twins |= rule == best[role];
            if (rule < best[role])
                columns->role[columns_find(columns, role)] = COLUMN_UNKNOWN;
            else
                role = COLUMN_UNKNOWN;
        }
        columns->role[index] = role;
        best[role] = rule;
    }
}

static size_t count_to_last_full(const struct row *row)
{
    size_t count = row->count;
    while (count > 0 && count <= ROW_CELLS && span_is_empty(row->cell[count - 1]))
        count--;
    return count;
}

static bool split_header(struct columns *columns, struct span header, struct span first_row)
{
    struct row row;
    columns->delimiter = row_delimiter(header);
    row_split(header, columns->delimiter, &columns->names);
    row_split(first_row, columns->delimiter, &row);
    columns->width = columns->names.count = count_to_last_full(&columns->names);
    if (columns->delimiter != ' ' && row.count >= columns->width &&
        count_to_last_full(&row) <= columns->width)
        return true;

    /* The rows are lined up with spaces, or with several tabs. */
    row_split(first_row, ' ', &row);
    if (columns->delimiter == ' ' ||
        (columns->delimiter == '\t' && columns->names.count != row.count))
        row_split_names(header, row.count, &columns->names);
    columns->delimiter = ' ';
    columns->width = row.count;
    return columns->names.count == row.count;
}

bool columns_from_header(struct columns *columns, enum subject subject, struct span header,
                         struct span first_row)
{
    /* The # of "Page #" starts no comment. */
    *columns = (struct columns){0};
    first_row = span_without_comment(first_row);
    if ((!split_header(columns, span_without_comment(header), first_row) &&
         !split_header(columns, header, first_row)) ||
        columns->width > ROW_CELLS) {
        *columns = (struct columns){0};
        return false;
    }
    assign_roles(columns, subject);
    return true;
}

static bool find_role(enum subject subject, struct span word, enum column *role,
                      struct report *report)
{
    char known[COLUMN_KINDS * sizeof ", accessed"] = "";
    for (*role = COLUMN_SKIP; *role < COLUMN_KINDS; ++*role) {
        if (*role > COLUMN_PROCESS && (*role >= COLUMN_FRAME) != (subject == OF_MEMORY))
            continue;
        if (span_is_one_of(word, words[*role]))
            return true;
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", words[*role]);
    }
    return report_error(report, "a column cannot be %s; choose from %s", report_quote(report, word),
                        known);
}

/* By its name in the header, or by its number from 1. */
static bool find_column(const struct columns *columns, struct span name, size_t *index,
                        struct report *report)
{
    uint64_t number;
    for (*index = 0; *index < columns->names.count; ++*index) {
        if (span_equals(name, columns->names.cell[*index]))
            return true;
    }
    if (span_to_decimal(name, &number) && number >= 1 && number <= columns->width) {
        *index = number - 1;
        return true;
    }
    return report_error(report, "no column has the name %s; give %sa number from 1 to %zu",
                        report_quote(report, name),
                        columns->names.count ? "a name from the header, or " : "", columns->width);
}

bool columns_from_option(struct columns *columns, enum subject subject, const char *text,
                         struct report *report)
{
    struct row parts;
    row_split(span_of(text), ',', &parts);
    if (parts.count > ROW_CELLS)
        return report_error(report, "a table has at most %d columns", ROW_CELLS);
    bool is_by_name = strchr(text, '=');
    if (!is_by_name) {
        columns->width = parts.count > columns->names.count ? parts.count : columns->names.count;
        memset(columns->role, 0, sizeof columns->role);
    }
    columns->has_twins = false;

    for (size_t part = 0; part < parts.count; part++) {
        struct span word = parts.cell[part];
        const char *equals = span_find(word, '=');
        size_t index = part;
        enum column role;
        if (is_by_name && !equals)
            return report_error(report, "%s lacks a column: write each as in page=NAME",
                                report_quote(report, word));
        if (equals &&
            !find_column(columns, span_trim((struct span){equals + 1, word.end}), &index, report))
            return false;
        if (!find_role(subject, span_trim((struct span){word.start, equals ? equals : word.end}),
                       &role, report))
            return false;

        /* The user's choice puts the header's out. A reference has a page or an address. */
        for (size_t other = 0; other < columns->width; other++) {
            enum column its = columns->role[other];
            bool are_places =
                (role == COLUMN_PAGE || role == COLUMN_ADDRESS || role == COLUMN_HEX) &&
                (its == COLUMN_PAGE || its == COLUMN_ADDRESS || its == COLUMN_HEX);
            if (role == COLUMN_SKIP || (its != role && !are_places))
                continue;
            if (!is_by_name)
                return report_error(report, "only one column can be the %s", words[role]);
            columns->role[other] = COLUMN_UNKNOWN;
        }
        columns->role[index] = role;
    }
    return true;
}

void columns_note_unknown(const struct columns *columns, const char *option, struct report *report)
{
    for (size_t index = 0; index < columns->names.count; index++) {
        if (columns->role[index] == COLUMN_UNKNOWN)
            report_note(report, "left out the column %s; if it matters, name it with %s",
                        report_quote(report, columns->names.cell[index]), option);
    }
}
