#include "start.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static uint32_t fact_of(const struct start *start, size_t row, enum fact fact)
{
    return start->table->rows[row].fact[fact];
}

/* Fills `order` with the rows, sorted by a fact. Rows that tie keep their order. */
static void sort_by(const struct start *start, enum fact fact, size_t *order)
{
    for (size_t row = 0; row < start->count; row++) {
        size_t place = row;
        for (; place > 0 && fact_of(start, order[place - 1], fact) > fact_of(start, row, fact);
             place--)
            order[place] = order[place - 1];
        order[place] = row;
    }
}

/* Reading */

static void read_preload(struct state_table *table, const char *text)
{
    static const char separators[] = ", ;\t\n[](){}";
    for (const char *at = text; *(at += strspn(at, separators)); table->count++) {
        int length = (int)strcspn(at, separators);
        if (table->count == STATE_MOST_PAGES)
            fail(EXIT_USAGE, "--preload takes at most %d pages", STATE_MOST_PAGES);
        struct state_row *row = &table->rows[table->count];
        snprintf(row->page, sizeof row->page, "%.*s", length, at);
        row->fact[FACT_LOADED] = row->fact[FACT_USED] = table->count;
        at += length;
    }
    if (table->count == 0)
        fail(EXIT_USAGE, "--preload needs pages, oldest first, as in 5,3,8");
}

/* Without frames in the table, they are taken to have been filled in the order of loading. */
static void put_in_frames(struct start *start)
{
    struct state_table *table = start->table, *sorted = allocate(1, sizeof *sorted);
    size_t order[STATE_MOST_PAGES];
    sort_by(start, table->has[FACT_FRAME] ? FACT_FRAME : FACT_LOADED, order);
    *sorted = *table;
    for (size_t row = 0; row < start->count; row++) {
        uint32_t *frame = &sorted->rows[row].fact[FACT_FRAME];
        sorted->rows[row] = table->rows[order[row]];
        *frame = table->has[FACT_FRAME] ? *frame : row;
        if (row > 0 && *frame == sorted->rows[row - 1].fact[FACT_FRAME])
            fail(EXIT_USAGE, "--start: the table has two pages in frame %u", *frame);
    }
    free(table);
    start->table = sorted;
}

static bool hand_is_at(const struct start *start, size_t row, const char *option)
{
    char frame[16];
    snprintf(frame, sizeof frame, "%u", fact_of(start, row, FACT_FRAME));
    if (!option)
        return fact_of(start, row, FACT_HAND);
    if (strncmp(option, "page=", strlen("page=")) != 0)
        return strcmp(option, frame) == 0;

    const char *page = option + strlen("page="), *name = start->table->rows[row].page;
    return strncasecmp(name, page, strlen(page)) == 0 && strchr("wW", name[strlen(page)]);
}

static void place_hand(struct start *start, const char *option)
{
    size_t found = 0, order[STATE_MOST_PAGES];
    for (size_t row = 0; row < start->count; row++) {
        if (hand_is_at(start, row, option) && found++ == 0)
            start->hand = row;
    }
    if (option && found == 0)
        fail(EXIT_USAGE,
             "--hand: no page of the start is there; give its frame's number, as in "
             "--hand %u, or the page, as in --hand page=%s",
             fact_of(start, 0, FACT_FRAME), start->table->rows[0].page);
    if (found > 1)
        fail(EXIT_USAGE, "--start: the table puts the hand on more than one page");
    if (found == 0) {
        sort_by(start, FACT_LOADED, order);
        start->hand = order[0];
        start->hand_is_assumed = !start->is_preload;
    }
}

static void set_time(struct start *start, const struct options *options)
{
    uint32_t latest = 0;
    for (size_t row = 0; row < start->count; row++) {
        for (enum fact fact = FACT_LOADED; fact <= FACT_USED; fact++)
            latest = fact_of(start, row, fact) > latest ? fact_of(start, row, fact) : latest;
    }
    start->now = options->now ? options->now : latest + 1;
    if (start->now < latest)
        fail(EXIT_USAGE, "--now %u is before %u, which is a time in the table", start->now, latest);
}

void start_read(struct start *start, const struct options *options)
{
    *start = (struct start){.is_preload = options->preload};
    if (!options->preload && !options->start)
        return;
    start->table = allocate(1, sizeof *start->table);
    if (options->preload)
        read_preload(start->table, options->preload);
    else if (!state_read(start->table, options->start, options->start_columns))
        fail(EXIT_USAGE, "%s", start->table->message);
    fputs(start->table->message, stderr);
    start->count = start->table->count;
    put_in_frames(start);
    place_hand(start, options->hand);
    set_time(start, options);
}

bool start_has_short_names(const struct start *start)
{
    for (size_t row = 0; row < start->count; row++) {
        const char *name = start->table->rows[row].page;
        if (name[1] && !strchr("wWrR.", name[1]))
            return false;
    }
    return true;
}

void start_find_pages(struct start *start, struct input *input)
{
    const char *option = start->is_preload ? "--preload" : "--start";
    start->pages = allocate(start->count, sizeof *start->pages);
    for (size_t row = 0; row < start->count; row++) {
        struct state_row *entry = &start->table->rows[row];
        bool is_written = false;
        const char *problem = input_find_page(input, entry->page, &start->pages[row], &is_written);
        if (problem)
            fail(EXIT_USAGE, "%s: %s", option, problem);
        entry->fact[FACT_DIRTY] |= is_written;
        for (size_t earlier = 0; earlier < row; earlier++) {
            if (start->pages[earlier] == start->pages[row])
                fail(EXIT_USAGE, "%s: page %s is there twice", option, entry->page);
        }
    }
}

uint32_t start_frame_number(const struct start *start, size_t row)
{
    if (row < start->count)
        return fact_of(start, row, FACT_FRAME);
    uint32_t number = row - start->count;
    for (size_t taken = 0; taken < start->count; taken++)
        number += fact_of(start, taken, FACT_FRAME) <= number;
    return number;
}

void start_free(struct start *start)
{
    free(start->table);
    free(start->pages);
}

/* What a policy needs */

static bool goes_by(const struct policy *policy, const char *word)
{
    return policy->starts_from && strstr(policy->starts_from, word);
}

const char *start_lack(const struct start *start, const struct policy *policy)
{
    static const struct {
        const char *word, *description;
    } facts[FACT_COUNT] = {
        [FACT_LOADED] = {"loaded", "the time at which it was loaded"},
        [FACT_USED] = {"used", "the time of its last use"},
        [FACT_ACCESSED] = {"accessed", "its accessed bit"},
        [FACT_DIRTY] = {"dirty", "its dirty bit"},
    };
    static char text[400];
    if (!start->table || start->is_preload)
        return NULL;
    if (!policy->starts_from)
        return "goes by more than a table can tell; give the pages with --preload instead";

    size_t used = 0;
    for (enum fact fact = FACT_LOADED; fact <= FACT_DIRTY; fact++) {
        if (goes_by(policy, facts[fact].word) && !start->table->has[fact])
            used += snprintf(text + used, sizeof text - used, "%s %s (a column '%s')",
                             used ? " and" : "needs, for each page,", facts[fact].description,
                             facts[fact].word);
    }
    snprintf(text + used, sizeof text - used, ", which the table lacks");
    return used ? text : NULL;
}

void start_note_assumptions(const struct start *start, const struct policy *policy)
{
    static bool has_noted;
    if (has_noted || !start->hand_is_assumed || !goes_by(policy, "hand"))
        return;
    has_noted = true;
    fprintf(stderr, "the hand starts at frame %u, %s; --hand places it\n",
            fact_of(start, start->hand, FACT_FRAME),
            start->table->has[FACT_LOADED] ? "whose page was loaded first" : "the first");
}

/* The prelude */

static void refer(struct prelude *prelude, uint32_t item, const uint32_t *first_uses)
{
    array_append(prelude->items, item);
    if (first_uses)
        array_append(prelude->next_uses, first_uses[item & REPLAY_PAGE_MASK]);
}

static void set_clock(struct prelude *prelude, const struct start *start, uint32_t time)
{
    if (!start->is_preload)
        array_append(prelude->items, REPLAY_SET_TIME | time);
}

/* Each page is used once more, in the order of last use, and then gets its accessed bit. */
static void add_uses(struct prelude *prelude, const struct start *start,
                     const struct policy *policy, uint32_t load_bit, const uint32_t *first_uses)
{
    const bool *has = start->table->has;
    size_t order[STATE_MOST_PAGES];
    sort_by(start, FACT_USED, order);
    for (size_t i = 0; i < start->count; i++) {
        set_clock(prelude, start, fact_of(start, order[i], FACT_USED));
        refer(prelude, start->pages[order[i]], first_uses);
    }
    for (size_t i = 0; i < start->count; i++) {
        uint32_t page = start->pages[order[i]];
        if (has[FACT_ACCESSED] ? !fact_of(start, order[i], FACT_ACCESSED) : !load_bit) {
            array_append(prelude->items, REPLAY_CLEAR | page);
        } else if (has[FACT_ACCESSED] && policy->sizes_itself) {
            /* The bit tells of a use that the table's time does not have yet. */
            set_clock(prelude, start, start->now);
            refer(prelude, page, first_uses);
        }
    }
    set_clock(prelude, start, start->now);
}

struct prelude start_prelude(const struct start *start, const struct policy *policy,
                             uint32_t load_bit, const uint32_t *first_uses)
{
    struct prelude prelude = {0};
    size_t order[STATE_MOST_PAGES];
    if (!start->table)
        return prelude;

    /* A ring takes each page behind its hand, which stays at the first. OPT breaks ties by use. */
    sort_by(start, policy->needs_future ? FACT_USED : FACT_LOADED, order);
    array_append(prelude.items, REPLAY_PREPARE);
    for (size_t i = 0; i < start->count; i++) {
        size_t row = goes_by(policy, "hand") ? (start->hand + i) % start->count : order[i];
        set_clock(&prelude, start, fact_of(start, row, FACT_USED));
        refer(&prelude, start->pages[row] | (fact_of(start, row, FACT_DIRTY) ? REPLAY_WRITE : 0),
              first_uses);
    }
    if (!start->is_preload)
        add_uses(&prelude, start, policy, load_bit, first_uses);
    array_append(prelude.items, REPLAY_BEGIN);
    return prelude;
}
