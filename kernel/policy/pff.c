/*
 * Page-fault frequency: frequent faults mean too few frames, and rare faults too many. A fault
 * within `threshold` of the one before adds a frame. A later one first releases every page that has
 * not been used since the fault before. With no frame to add, the page unused longest goes.
 *
 * Cost: constant on average. A late fault visits every page, but each was just used or now goes.
 * Ties: the page of the previous fault counts as used since then.
 */
#include "policy/queue.h"

enum { THRESHOLD };                        /* parameters */
enum { FAULTS, LAST_FAULT, JUST_FAULTED }; /* pool state */
enum { USED_AFTER }; /* frame state: the number of the last fault before its last use */

static void pff_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[USED_AFTER] = pool->state[FAULTS];
    queue_append(pool, frame);
}

/* The first sample after a fault also holds uses from before it, so it does not count. */
static void pff_touched(struct pool *pool, struct frame *frame)
{
    if (!pool->state[JUST_FAULTED])
        frame->state[USED_AFTER] = pool->state[FAULTS];
    frame_clear_accessed(frame); /* so that the bit stands for uses since the last sample */
    queue_move_to_back(pool, frame);
}

static void pff_tick(struct pool *pool)
{
    pool->state[JUST_FAULTED] = false;
}

static void release_unused(struct pool *pool)
{
    pool_for_each_safe (frame, pool) {
        bool used = frame->state[USED_AFTER] == pool->state[FAULTS] || frame_accessed(frame);
        if (!used && frame_evictable(frame))
            frame_release(frame);
    }
}

static void pff_faulted(struct pool *pool, page_id_t page)
{
    (void)page;
    policy_time_t now = pool_time(pool);
    if (now - pool->state[LAST_FAULT] > pool->parameter[THRESHOLD])
        release_unused(pool);
    pool->state[LAST_FAULT] = now;
    pool->state[FAULTS]++;
    pool->state[JUST_FAULTED] = true;
}

POLICY(pff) = {
    .name = "pff",
    .summary = "page-fault frequency: grows while faults are frequent, shrinks when they are rare",
    .reason = "it went unused between two faults far apart, or was the stalest with no frame free",
    .spared = {{.reason = "it was used more recently"}},
    .parameters = {{.name = "threshold",
                    .summary = "the time between faults above which unused pages are released",
                    .minimum = 0,
                    .maximum = LONGEST_TIME,
                    .preset = 50000,
                    .replay_preset = 2,
                    .is_time = true}},
    .frame_state = {"used after fault"},
    .pool_state = {"faults", "last fault", "just faulted"},
    .sizes_itself = true,
    .faulted = pff_faulted,
    .loaded = pff_loaded,
    .removed = queue_remove,
    .touched = pff_touched,
    .tick = pff_tick,
    .victim = queue_first_evictable,
};
