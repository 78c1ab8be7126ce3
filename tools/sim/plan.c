#include "plan.h"

#include <stdio.h>
#include <stdlib.h>

#include "report.h"

enum {
    DEFAULT_FRAMES = 3,     /* as in most textbook examples */
    TABLE_REFERENCES = 200, /* the most that get a table unasked... */
    TABLE_ROWS = 32,        /* ...if it needs no more rows than this */
    TABLE_CELLS = 200000,   /* the most that --table will show */
};

bool plan_needs_whole_string(const struct options *options)
{
    return options->policies.count > 1 || options->frames.count > 1 ||
           options->policies.at[0].choice.policy->needs_future || options->opt ||
           options->stack_distances || options->working_set_window || options->steps ||
           options->kernel_socket >= 0;
}

bool plan_compares_with_opt(const struct options *options, const struct references *string)
{
    bool is_sweep = options->json && options->frames.count > 1;
    return options->opt || (string->count <= SHORT_STRING && !is_sweep);
}

static enum replay_detail detail_for(const struct options *options, const struct references *string,
                                     uint32_t frames)
{
    uint64_t rows = frames < references_pages(string) ? frames : references_pages(string);
    if (options->table || options->state) {
        if (string->count > LISTED_STRING || rows * string->count > TABLE_CELLS)
            fail(EXIT_USAGE,
                 "the table would be too large: it takes at most %d references, and at most %d "
                 "references times frames; --json --steps lists the faults and victims of any "
                 "string",
                 LISTED_STRING, TABLE_CELLS);
        return REPLAY_FRAMES;
    }
    if (options->totals)
        return REPLAY_TOTALS;
    if (options->json) {
        bool listed = string->count <= LISTED_STRING && options->frames.count <= 1;
        return listed || options->steps ? REPLAY_STEPS : REPLAY_TOTALS;
    }
    bool is_alone = options->policies.count == 1 && options->frames.count <= 1;
    bool fits = string->count <= TABLE_REFERENCES && rows <= TABLE_ROWS;
    if (is_alone && fits)
        return REPLAY_FRAMES;
    return report_names_victim(string) ? REPLAY_STEPS : REPLAY_TOTALS;
}

/*
 * With no --tick and no `|`, a tick comes once in as many references as there are frames. That is
 * often enough to tell pages apart at any size, and a tick's visit to each frame then costs little.
 */
static uint32_t tick_for(const struct options *options, const struct references *string,
                         const struct policy *policy, uint32_t frames)
{
    if (!policy->tick || policy->sizes_itself)
        return 0;
    return options->tick || string->has_ticks ? options->tick : frames;
}

/* A table of pages fills memory. Vectors of bits tell of pages that are all in memory. */
static uint32_t default_frames(const struct references *string, const struct policy *policy)
{
    const struct start *start = &string->start;
    if (start->table && !start->is_preload)
        return start->count;
    if (policy->sizes_itself)
        return INPUT_MAX_PAGES;
    if (strcmp(input_format_name(string->input), "bits") == 0)
        return references_pages(string);
    return start->count > DEFAULT_FRAMES ? start->count : DEFAULT_FRAMES;
}

struct prelude plan_prelude(const struct references *string, const struct policy *policy,
                            uint32_t load_bit)
{
    bool asks = policy->needs_future && string->start.table;
    uint32_t *first_uses = asks ? references_first_uses(string) : NULL;
    struct prelude prelude = start_prelude(&string->start, policy, load_bit, first_uses);
    free(first_uses);
    return prelude;
}

/* What the start lacks does not matter if no page has to go. */
static bool can_start(const struct references *string, const struct named_choice *named,
                      uint32_t frames)
{
    const struct policy *policy = named->choice.policy;
    const char *lack = start_lack(&string->start, policy);
    if (frames < string->start.count)
        fail(EXIT_USAGE, "%zu pages are in memory at the start, so --frames cannot be %u",
             string->start.count, frames);
    if (frames >= references_pages(string) && !policy->sizes_itself)
        return true;
    if (lack && !named->is_one_of_all)
        fail(EXIT_USAGE, "--start: a page has to go, and %s %s", policy->name, lack);
    if (lack)
        fprintf(stderr, "left out %s: it %s\n", policy->name, lack);
    else
        start_note_assumptions(&string->start, policy);
    return !lack;
}

struct result *plan_runs(const struct options *options, const struct references *string,
                         size_t *count)
{
    size_t sizes = options->frames.count ? options->frames.count : 1;
    struct result *results = allocate(options->policies.count * sizes, sizeof(struct result));
    *count = 0;
    for (size_t i = 0; i < options->policies.count * sizes; i++) {
        const struct named_choice *named = &options->policies.at[i / sizes];
        const struct policy *policy = named->choice.policy;
        uint32_t frames =
            options->frames.count ? options->frames.at[i % sizes] : default_frames(string, policy);
        if (!can_start(string, named, frames))
            continue;
        results[(*count)++] = (struct result){
            .policy = named,
            .settings = {.frames = frames,
                         .tick = tick_for(options, string, policy, frames),
                         .load_bit = options->load_bit,
                         .detail = detail_for(options, string, frames)},
            .unlimited = !options->frames.count && frames == INPUT_MAX_PAGES,
            .prelude = plan_prelude(string, policy, options->load_bit),
        };
    }
    if (*count == 0)
        fail(EXIT_USAGE, "--start: no policy can start from this table");
    return results;
}
