/* Model-written from the handout and the starter alone. */

/* LIRS-like: a page whose reuse gap beats the stalest protected page's idle time takes its place. */
#include "policy/history.h"
#include "policy/queue.h"

enum { LAST, HOT, SEEN };
enum { NOW, HOTS };

static struct frame *stalest_hot(struct pool *pool)
{
    pool_for_each (f, pool) {
        if (f->state[HOT])
            return f;
    }
    return NULL;
}

static void consider(struct pool *pool, struct frame *f, bool known, uint32_t before)
{
    struct frame *old = stalest_hot(pool);
    if (pool->state[HOTS] + 2 < pool->capacity) {
        f->state[HOT] = 1;
        pool->state[HOTS]++;
    } else if (known && old && (int32_t)(before - old->state[LAST]) > 0) {
        old->state[HOT] = 0;
        f->state[HOT] = 1;
    }
}

static void entry_loaded(struct pool *pool, struct frame *f)
{
    uint32_t before = 0;
    bool known = history_recall(pool, f->page, &before);
    queue_append(pool, f);
    f->state[LAST] = ++pool->state[NOW];
    consider(pool, f, known, before);
}

static void entry_touched(struct pool *pool, struct frame *f)
{
    if (f->state[SEEN] && !f->state[HOT])
        consider(pool, f, true, f->state[LAST]);
    f->state[SEEN] = 1;
    f->state[LAST] = ++pool->state[NOW];
    queue_move_to_back(pool, f);
}

static void entry_removed(struct pool *pool, struct frame *f)
{
    pool->state[HOTS] -= f->state[HOT];
    history_remember(pool, f->page, f->state[LAST]);
    queue_remove(pool, f);
}

static struct frame *entry_victim(struct pool *pool)
{
    pool_for_each (f, pool) {
        if (!f->state[HOT] && frame_evictable(f))
            return f;
    }
    return queue_first_evictable(pool);
}

POLICY(entry) = {
    .name = "entry",
    .summary = "my entry in the contest",
    .reason = "my policy chose it",
    .loaded = entry_loaded,
    .touched = entry_touched,
    .removed = entry_removed,
    .forget = history_forget,
    .victim = entry_victim,
};
