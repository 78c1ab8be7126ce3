/*
 * Not recently used: evict a page of the lowest class, where class = 2 * accessed + dirty. Each
 * tick clears the accessed bits. It leaves the dirty bits, or written data would be lost.
 *
 * Cost: O(log frames) for each fault on average. A tick visits every frame.
 * Ties: the page that was loaded first goes. (Some books pick one of the class at random.)
 */
#include "policy/queue.h"
#include "policy/ranking.h"

enum { LOADS };          /* pool state */
enum { CLASS, ARRIVAL }; /* frame state; CLASS is as last seen */

static uint32_t class_now(struct frame *frame)
{
    return 2 * frame_accessed(frame) + frame_dirty(frame);
}

static bool in_lower_class(const struct frame *frame, const struct frame *other)
{
    if (frame->state[CLASS] != other->state[CLASS])
        return frame->state[CLASS] < other->state[CLASS];
    return (int32_t)(frame->state[ARRIVAL] - other->state[ARRIVAL]) < 0;
}

static void nru_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[ARRIVAL] = ++pool->state[LOADS];
    ranking_insert(pool, frame, in_lower_class);
}

static void nru_tick(struct pool *pool)
{
    pool_for_each (frame, pool) {
        frame_clear_accessed(frame);
        frame->state[CLASS] = class_now(frame);
    }
    ranking_sort(pool, in_lower_class);
}

/* Between ticks a class can only rise. So if the front page's has not, no page has a lower one. */
static struct frame *nru_victim(struct pool *pool)
{
    struct frame *frame = queue_first_evictable(pool);
    while (frame && class_now(frame) > frame->state[CLASS]) {
        frame->state[CLASS] = class_now(frame);
        ranking_update(pool, frame, in_lower_class);
        frame = queue_first_evictable(pool);
    }
    return frame;
}

POLICY(nru) = {
    .name = "nru",
    .summary = "evicts from the lowest (accessed, dirty) class; each tick clears the accessed bits",
    .reason = "it was the oldest page of the lowest (accessed, dirty) class",
    .spared = {{"accessed", "it is accessed, which puts it in a higher class"},
               {"dirty", "it is dirty, which puts it in a higher class"},
               {.reason = "it is in the same class, and came in later"}},
    .frame_state = {"class last seen", "arrival"},
    .pool_state = {"loads"},
    .starts_from = "accessed dirty",
    .loaded = nru_loaded,
    .removed = ranking_remove,
    .tick = nru_tick,
    .victim = nru_victim,
};
