/*
 * Most frequently used: evict the page with the most uses since it was loaded, on the argument that
 * a page with few has only just arrived and has its work ahead of it.
 *
 * Cost: O(log frames) for each fault and for each use that is seen.
 * Ties: the least recently used page goes, unless the parameter `tie` says otherwise.
 */
#include "policy/queue.h"
#include "policy/ranking.h"
#include "policy/ties.h"

enum { TIE };  /* parameters */
enum { USES }; /* frame state */

static bool used_more(const struct frame *frame, const struct frame *other)
{
    if (frame->state[USES] == other->state[USES])
        return tie_goes_first(frame, other);
    return frame->state[USES] > other->state[USES];
}

static void mfu_loaded(struct pool *pool, struct frame *frame)
{
    tie_loaded(pool, frame, pool->parameter[TIE]);
    ranking_insert(pool, frame, used_more);
}

static void mfu_removed(struct pool *pool, struct frame *frame)
{
    tie_removed(pool, frame);
    ranking_remove(pool, frame);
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
    .parameters = {TIE_PARAMETER(TIE_LRU)},
    .frame_state = {"uses"},
    .loaded = mfu_loaded,
    .removed = mfu_removed,
    .touched = mfu_touched,
    .victim = queue_first_evictable,
};
