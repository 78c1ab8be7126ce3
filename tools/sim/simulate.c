/* The policies' other host: a model of the MMU and the pager, with two bits for each frame. */
#include "simulate.h"

#include <stdlib.h>
#include <string.h>

#include "replay/run.h"
#include "rules.h"

/* The history is part of an extra, which may have been deleted with the policies that use it. */
#if __has_include("policy/history.h")
#include "policy/history.h"
#else
#define history_bytes(pages)        1
#define history_init(memory, pages) (void)(pages)
#endif

/* With many pages the page table outgrows the host's cache, so entries are fetched this early. */
enum { LOOK_AHEAD = 8 };

struct model_frame {
    struct frame frame; /* first, so that a pointer to it is a pointer to the whole */
    bool accessed, dirty;
    policy_time_t next_use;
};

/* A policy calls its host with nothing but a frame, so the run in hand is global. */
static struct {
    struct pool pool;
    struct run run;
    struct result *result;
    struct model_frame **page_table; /* NULL for an absent page */
    size_t page_table_size;
    struct list free_frames;
    const uint32_t *next_uses; /* NULL unless the policy may know the future */
} model;

static struct model_frame *model_of(struct frame *frame)
{
    if (&frame->link == &model.pool.order)
        rules_refuse_head();
    return (struct model_frame *)frame;
}

static bool is_resident(const struct frame *frame)
{
    return frame->page < model.page_table_size &&
           model.page_table[frame->page] == (const struct model_frame *)frame;
}

static void evict(struct frame *frame)
{
    run_note_eviction(&model.run, frame->page, frame_dirty(frame));
    pool_remove(&model.pool, frame);
    model.page_table[frame->page] = NULL;
    list_append(&model.free_frames, &frame->link);
}

static struct model_frame *take_frame(void)
{
    if (model.pool.size == model.pool.capacity) {
        struct frame *victim = model.pool.policy->victim(&model.pool);
        if (!victim)
            fail(EXIT_MACHINE_FAILED, "%s chose no victim at reference %u, though any would do",
                 model.pool.policy->name, run_time(&model.run));
        evict(victim);
    }
    struct frame *frame = list_first(struct frame, &model.free_frames, link);
    if (!frame)
        return allocate(1, sizeof(struct model_frame));
    list_remove(&frame->link);
    return model_of(frame);
}

static void note_next_use(struct model_frame *frame)
{
    if (model.next_uses)
        frame->next_use = model.next_uses[model.run.total[TOTAL_REFERENCES] - 1];
}

static void fault(page_id_t page)
{
    if (model.pool.policy->faulted)
        model.pool.policy->faulted(&model.pool, page);
    struct model_frame *frame = take_frame();
    frame->accessed = frame->dirty = false; /* the access has yet to be restarted */
    note_next_use(frame);
    model.page_table[page] = frame;
    pool_add(&model.pool, &frame->frame, page);
}

static void reference(page_id_t page, bool is_write)
{
    run_begin_reference(&model.run);
    bool absent = !model.page_table[page];
    if (absent)
        fault(page);

    struct model_frame *frame = model.page_table[page];
    frame->accessed = true;
    frame->dirty |= is_write;
    note_next_use(frame);
    run_end_reference(&model.run, &frame->frame, absent);
}

static void grow_page_table(uint32_t pages)
{
    size_t old_size = model.page_table_size;
    model.page_table = reserve(model.page_table, &model.page_table_size, pages, sizeof(void *));
    for (size_t page = old_size; page < model.page_table_size; page++)
        model.page_table[page] = NULL;
}

static void run_items(const uint32_t *items, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t item = items[i];
        if (item & REPLAY_TICK) {
            run_obey(&model.run, item);
            continue;
        }
        if (i + LOOK_AHEAD < count && !(items[i + LOOK_AHEAD] & REPLAY_TICK))
            __builtin_prefetch(&model.page_table[items[i + LOOK_AHEAD] & REPLAY_PAGE_MASK]);
        reference(item & REPLAY_PAGE_MASK, item & REPLAY_WRITE);
    }
}

/* Gives the history room for every page. The host pays only for the room that gets used. */
static void *start_history(const struct policy *policy, const struct references *string)
{
    uint32_t pages = references_pages(string);
    if (policy->forget && !string->is_whole)
        pages = INPUT_MAX_PAGES;
    void *memory = allocate(1, history_bytes(pages));
    history_init(memory, pages);
    return memory;
}

static void free_model(void)
{
    for (size_t page = 0; page < model.page_table_size; page++)
        free(model.page_table[page]);
    free(model.page_table);
    list_for_each_safe (struct frame, frame, &model.free_frames, link)
        free(frame);
}

void simulate(struct result *result, struct references *string)
{
    const struct policy_choice *choice = &result->policy->choice;
    void *history = start_history(choice->policy, string);

    memset(&model, 0, sizeof(model));
    model.result = result;
    model.run = (struct run){.pool = &model.pool, .settings = result->settings};
    list_init(&model.free_frames);
    rules_start(&model.pool, choice, result->settings.frames, is_resident);

    grow_page_table(references_pages(string));
    model.next_uses = result->prelude.next_uses.at;
    run_items(result->prelude.items.at, result->prelude.items.count);
    model.next_uses = choice->policy->needs_future ? references_next_uses(string) : NULL;
    do {
        grow_page_table(references_pages(string));
        run_items(string->items.at, string->items.count);
    } while (references_read_next(string));
    rules_finish();
    run_finish(&model.run);

    free_model();
    free(history);
}

/* What a policy asks of its host */

bool frame_evictable(struct frame *frame)
{
    (void)frame;
    return true;
}

bool frame_accessed(struct frame *frame)
{
    return model_of(frame)->accessed;
}

void frame_clear_accessed(struct frame *frame)
{
    model_of(frame)->accessed = false;
}

bool frame_dirty(struct frame *frame)
{
    return model_of(frame)->dirty;
}

void frame_clean(struct frame *frame)
{
    if (frame_dirty(frame))
        run_note_cleaning(&model.run, frame->page);
    model_of(frame)->dirty = false;
}

void frame_release(struct frame *frame)
{
    evict(frame);
}

policy_time_t frame_owner_time(struct frame *frame)
{
    (void)frame;
    return run_time(&model.run);
}

policy_time_t pool_time(struct pool *pool)
{
    (void)pool;
    return run_time(&model.run);
}

policy_time_t frame_next_use(struct frame *frame)
{
    return model.next_uses ? model_of(frame)->next_use : NEVER_AGAIN;
}

/* What a run asks of its host */

/* A run samples only the frame that has just been used. */
bool run_sample(struct frame *frame)
{
    (void)frame;
    return true;
}

uint32_t run_page_in(struct frame *frame)
{
    return frame->page;
}

struct frame *run_frame_of(uint32_t page)
{
    return &model.page_table[page]->frame;
}

/* The simulator has no event log, and evicts a released frame at once. */
void run_announce_tick(void)
{
}

void run_settle(void)
{
}

void run_record(enum replay_record_kind kind, uint32_t value)
{
    result_take(model.result, (struct replay_record){kind, value});
}
