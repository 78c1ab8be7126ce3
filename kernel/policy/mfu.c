/*
 * Most frequently used: evict the page with the most uses since it was loaded, on the argument that
 * a page with few has only just arrived and has its work ahead of it.
 *
 * Cost: O(log frames) for each fault and for each use that is seen.
 * Ties: the least recently used page goes.
 */
#include "policy/queue.h"
#include "policy/ranking.h"

enum { USES }; /* frame state */

static bool used_more(const struct frame *frame, const struct frame *other)
{
    return frame->state[USES] > other->state[USES];
}

static void mfu_loaded(struct pool *pool, struct frame *frame)
{
    ranking_insert(pool, frame, used_more);
}

static void mfu_touched(struct pool *pool, struct frame *frame)
{
    frame->state[USES]++;
    ranking_update(pool, frame, used_more);
}

POLICY(mfu) = {
    .name = "mfu",
    .summary = "evicts the page used most often since it was loaded",
    .reason = "it had the most uses since it was loaded",
    .spared = {{"uses", "it has had fewer uses"},
               {.reason = "it ties with the victim, and the rule for ties keeps it"}},
    .frame_state = {"uses"},
    .loaded = mfu_loaded,
    .removed = ranking_remove,
    .touched = mfu_touched,
    .victim = queue_first_evictable,
};
