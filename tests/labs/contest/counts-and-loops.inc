/* Model-written from the handout and the starter alone. */

/*
 * LFU that remembers absent pages, halves its counts now and then, and discounts idle pages. When
 * several uses in a row all come after the same gap, that is a loop, and it turns into MRU.
 *
 * Cost: one pass over the pool for each fault.
 */
#include "policy/history.h"
#include "policy/queue.h"

enum { HALF, IDLE };       /* parameters */
enum { LAST, COUNT };      /* frame state */
enum { NOW, GAP, STREAK }; /* pool state */
enum { ONE = 16, MOST = 4095, TIME_MASK = 0xfffff };

static uint32_t idle(struct pool *pool, struct frame *f)
{
    return (pool->state[NOW] - f->state[LAST]) & TIME_MASK;
}

/* The count, less the halvings since the last use. */
static uint32_t count(struct pool *pool, struct frame *f)
{
    uint32_t half = pool->parameter[HALF];
    uint32_t halvings = (f->state[LAST] % half + idle(pool, f)) / half;
    return halvings < 12 ? f->state[COUNT] >> halvings : 0;
}

static void entry_loaded(struct pool *pool, struct frame *f)
{
    uint32_t old;
    f->state[LAST] = pool->state[NOW];
    if (history_recall(pool, f->page, &old)) {
        f->state[LAST] = old >> 12;
        f->state[COUNT] = old & MOST;
    }
    queue_append(pool, f);
}

static void entry_removed(struct pool *pool, struct frame *f)
{
    history_remember(pool, f->page, f->state[LAST] << 12 | f->state[COUNT]);
    queue_remove(pool, f);
}

static void entry_touched(struct pool *pool, struct frame *f)
{
    uint32_t gap = idle(pool, f), c = count(pool, f) + ONE;
    pool->state[STREAK] =
        gap >= pool->size && gap == pool->state[GAP] ? pool->state[STREAK] + 1 : 0;
    pool->state[GAP] = gap;
    f->state[COUNT] = c < MOST ? c : MOST;
    f->state[LAST] = pool->state[NOW];
    pool->state[NOW] = (pool->state[NOW] + 1) & TIME_MASK;
    queue_move_to_back(pool, f);
}

static struct frame *entry_victim(struct pool *pool)
{
    struct frame *best = NULL;
    uint32_t lowest = 0;
    bool looping = pool->state[STREAK] >= 2;
    pool_for_each (f, pool) {
        if (!frame_evictable(f))
            continue;
        uint32_t t = idle(pool, f), worth;
        if (looping) {
            worth = t > pool->state[GAP] + 1 ? 0 : t;
        } else {
            uint32_t late = t / pool->parameter[IDLE];
            worth = (count(pool, f) << 8) / (1 + (late < 1000 ? late * late : 1000000));
        }
        /* Among pages seen just once, the newest goes: the old ones may be the start of a loop. */
        if (!best || worth < lowest || (worth == lowest && worth && f->state[COUNT] == ONE)) {
            best = f;
            lowest = worth;
        }
    }
    return best;
}

POLICY(entry) = {
    .name = "entry",
    .summary = "LFU with history and ageing, or MRU in a loop",
    .reason = "it was worth least",
    .parameters = {{.name = "half",
                    .summary = "uses between halvings",
                    .minimum = 1,
                    .maximum = 100000,
                    .preset = 1000,
                    .replay_preset = 1000},
                   {.name = "idle",
                    .summary = "idle time that halves a page's worth",
                    .minimum = 1,
                    .maximum = 100000,
                    .preset = 150,
                    .replay_preset = 150}},
    .frame_state = {"last", "count"},
    .pool_state = {"now", "gap", "streak"},
    .loaded = entry_loaded,
    .removed = entry_removed,
    .touched = entry_touched,
    .forget = history_forget,
    .victim = entry_victim,
};
