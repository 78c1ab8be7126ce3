/*
 * Belady's optimal policy: evict the page whose next use is furthest away. No policy with as many
 * frames faults less. It needs the future, so it is a yardstick, and cannot run a program.
 *
 * Cost: O(log frames) for each reference.
 * Ties: of the pages that are never used again, the least recently used goes.
 */
#include "policy/queue.h"
#include "policy/ranking.h"

enum { NEXT_USE }; /* frame state */

static bool needed_later(const struct frame *frame, const struct frame *other)
{
    return frame->state[NEXT_USE] > other->state[NEXT_USE];
}

static void opt_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[NEXT_USE] = frame_next_use(frame);
    ranking_insert(pool, frame, needed_later);
}

static void opt_touched(struct pool *pool, struct frame *frame)
{
    if (frame->state[NEXT_USE] == frame_next_use(frame))
        return; /* this is the use that loaded it */
    frame->state[NEXT_USE] = frame_next_use(frame);
    ranking_update(pool, frame, needed_later);
}

POLICY(opt) = {
    .name = "opt",
    .summary = "evicts the page needed furthest in the future (replay and sim only)",
    .reason = "its next use was furthest away",
    .spared = {{"next use", "it is needed sooner"},
               {.reason = "it is never used again either, but was used more recently"}},
    .frame_state = {"next use"},
    .needs_future = true,
    .starts_from = "",
    .loaded = opt_loaded,
    .removed = ranking_remove,
    .touched = opt_touched,
    .victim = queue_first_evictable,
};
