/*
 * Aging: each tick shifts a page's counter right and moves its accessed bit in at the top. The page
 * with the lowest counter goes. A page loaded since the last tick has none yet, and goes last.
 *
 * Cost: O(log frames) for each fault. A tick visits every frame.
 * Ties: the page that was loaded first goes, unless the parameter `tie` says otherwise.
 */
#include "policy/queue.h"
#include "policy/ranking.h"
#include "policy/ties.h"

enum { BITS, TIE };       /* parameters */
enum { COUNTER, IS_NEW }; /* frame state */

static bool has_lower_counter(const struct frame *frame, const struct frame *other)
{
    if (frame->state[IS_NEW] != other->state[IS_NEW])
        return other->state[IS_NEW];
    if (frame->state[COUNTER] != other->state[COUNTER])
        return frame->state[COUNTER] < other->state[COUNTER];
    return tie_goes_first(frame, other);
}

static void aging_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[IS_NEW] = true;
    tie_loaded(pool, frame, pool->parameter[TIE]);
    ranking_insert(pool, frame, has_lower_counter);
}

static void aging_removed(struct pool *pool, struct frame *frame)
{
    tie_removed(pool, frame);
    ranking_remove(pool, frame);
}

static void aging_tick(struct pool *pool)
{
    pool_for_each (frame, pool) {
        frame->state[IS_NEW] = false;
        frame->state[COUNTER] >>= 1;
        if (frame_accessed(frame)) {
            frame->state[COUNTER] |= 1U << (pool->parameter[BITS] - 1);
            frame_clear_accessed(frame);
        }
    }
    ranking_sort(pool, has_lower_counter);
}

POLICY(aging) = {
    .name = "aging",
    .summary = "evicts the lowest counter; each tick shifts the accessed bit into the counter",
    .reason = "it had the lowest counter, with pages that are new since the last tick put last",
    .spared = {{"new", "it came in after the last tick, so its counter does not count yet"},
               {"counter", "its counter is higher"},
               {.reason = "it has the same counter, and the rule for ties keeps it"}},
    .parameters = {{.name = "bits",
                    .summary = "the width of a counter",
                    .minimum = 1,
                    .maximum = 32,
                    .preset = 8,
                    .replay_preset = 8},
                   TIE_PARAMETER(TIE_FIFO)},
    .frame_state = {"counter", "new", "arrival"},
    .first_state_is_bits = true,
    .loaded = aging_loaded,
    .removed = aging_removed,
    .tick = aging_tick,
    .victim = queue_first_evictable,
};
