/*
 * Working set: a process keeps the pages that it used in the last `window` of its own running time,
 * and gives up the rest, whether or not memory is short. A process that waits does not age.
 *
 * If the working sets do not fit, a page inside one has to go: the one unused longest. That is
 * thrashing, and no choice of victim cures it; load control does.
 *
 * Cost: constant for each fault and each use seen. A tick looks only at the stalest pages.
 * Ties: none in a replay. Pages seen in one round of sampling queue in the order of the round.
 */
#include "policy/queue.h"

enum { WINDOW };                     /* parameters */
enum { LAST_USE, LAST_USE_IN_POOL }; /* frame state: by the owner's time and the pool's */

/* Notes that the page is in use now. The queue stays in order of last use. */
static void working_set_touched(struct pool *pool, struct frame *frame)
{
    frame->state[LAST_USE] = frame_owner_time(frame);
    frame->state[LAST_USE_IN_POOL] = pool_time(pool);
    queue_move_to_back(pool, frame);
}

static void working_set_loaded(struct pool *pool, struct frame *frame)
{
    queue_append(pool, frame);
    working_set_touched(pool, frame);
}

/* Releases the pages that have left their owner's window. */
static void working_set_tick(struct pool *pool)
{
    policy_time_t window = pool->parameter[WINDOW];

    pool_for_each_safe (frame, pool) {
        /* No owner's time runs faster than the pool's, so from here on every page is young. */
        if (pool_time(pool) - frame->state[LAST_USE_IN_POOL] < window)
            break;
        if (frame_owner_time(frame) - frame->state[LAST_USE] >= window && frame_evictable(frame))
            frame_release(frame);
    }
}

POLICY(working_set) = {
    .name = "working-set",
    .summary = "keeps the pages used in the last window of a process's own time, and no others",
    .reason = "it had left the working set, or was the stalest page of one that did not fit",
    .spared = {{.reason = "it was used more recently"}},
    .parameters = {{.name = "window",
                    .summary = "how long an unused page stays in the working set",
                    .minimum = 1,
                    .maximum = LONGEST_TIME,
                    .preset = 100000,
                    .replay_preset = 10,
                    .is_time = true}},
    .frame_state = {"last use", "last use (pool)"},
    .sizes_itself = true,
    .starts_from = "used now",
    .loaded = working_set_loaded,
    .removed = queue_remove,
    .touched = working_set_touched,
    .tick = working_set_tick,
    .victim = queue_first_evictable,
};
