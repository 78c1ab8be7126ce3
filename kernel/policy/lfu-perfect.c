/*
 * Perfect LFU: evict the page with the fewest uses ever. Unlike in `lfu`, a page's count outlasts
 * its eviction, so a page that keeps coming back earns its place in the end.
 *
 * Cost: O(log frames) for each fault and each use seen, and a count for every absent page.
 * Ties: the least recently used page goes, unless the parameter `tie` says otherwise.
 */
#include "policy/history.h"
#include "policy/queue.h"
#include "policy/ranking.h"
#include "policy/ties.h"

enum { TIE };  /* parameters */
enum { USES }; /* frame state */

static bool used_less(const struct frame *frame, const struct frame *other)
{
    if (frame->state[USES] == other->state[USES])
        return tie_goes_first(frame, other);
    return frame->state[USES] < other->state[USES];
}

static void lfu_perfect_loaded(struct pool *pool, struct frame *frame)
{
    history_recall(pool, frame->page, &frame->state[USES]);
    tie_loaded(pool, frame, pool->parameter[TIE]);
    ranking_insert(pool, frame, used_less);
}

static void lfu_perfect_removed(struct pool *pool, struct frame *frame)
{
    history_remember(pool, frame->page, frame->state[USES]);
    tie_removed(pool, frame);
    ranking_remove(pool, frame);
}

static void lfu_perfect_touched(struct pool *pool, struct frame *frame)
{
    frame->state[USES]++;
    ranking_update(pool, frame, used_less);
}

POLICY(lfu_perfect) = {
    .name = "lfu-perfect",
    .summary = "evicts the page used least often, counting its earlier stays in memory too",
    .reason = "it had the fewest uses ever",
    .spared = {{"uses", "it has had more uses"},
               {.reason = "it ties with the victim, and the rule for ties keeps it"}},
    .parameters = {TIE_PARAMETER(TIE_LRU)},
    .frame_state = {"uses"},
    .loaded = lfu_perfect_loaded,
    .removed = lfu_perfect_removed,
    .touched = lfu_perfect_touched,
    .victim = queue_first_evictable,
    .forget = history_forget,
};
