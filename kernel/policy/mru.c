/*
 * Most recently used: evict the page that was used last. In a loop over more pages than fit, that
 * is the page needed furthest ahead. For most other work it is the worst choice.
 *
 * A running program needs its latest few pages again at once: its code, its stack, the data in
 * hand. So the `spare` most recent pages are passed over, up to half of the pool. A replay spares
 * none.
 *
 * Cost: constant for each fault and for each use that is seen.
 * Ties: none in a replay. Of the pages seen in one round of sampling, the last goes first.
 */
#include "policy/queue.h"

enum { SPARE }; /* parameters */

static void mru_loaded(struct pool *pool, struct frame *frame)
{
    list_insert_before(pool->order.next, &frame->link);
}

static void mru_touched(struct pool *pool, struct frame *frame)
{
    queue_remove(pool, frame);
    mru_loaded(pool, frame);
}

static struct frame *mru_victim(struct pool *pool)
{
    uint32_t spare =
        pool->parameter[SPARE] < pool->size / 2 ? pool->parameter[SPARE] : pool->size / 2;

    pool_for_each (frame, pool) {
        if (spare > 0)
            spare--;
        else if (frame_evictable(frame))
            return frame;
    }
    return queue_first_evictable(pool);
}

POLICY(mru) = {
    .name = "mru",
    .summary = "evicts the most recently used page",
    .reason = "it was the page used last",
    .spared = {{"ahead", "it is one of the latest pages, which are spared"},
               {.reason = "its last use was earlier"}},
    .parameters = {{.name = "spare",
                    .summary = "how many of the most recent pages to pass over",
                    .maximum = 1024,
                    .preset = 32}},
    .starts_from = "used",
    .loaded = mru_loaded,
    .removed = queue_remove,
    .touched = mru_touched,
    .victim = mru_victim,
};
