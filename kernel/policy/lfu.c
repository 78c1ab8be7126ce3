/*
 * Least frequently used: evict the page with the fewest uses since it was loaded.
 *
 * A page that was busy long ago keeps its frame, and a program that moves on is soon left with
 * none. The usual cure, `decay`, halves the counts now and then. In a replay it is off.
 *
 * Cost: O(log frames) for each fault and for each use that is seen.
 * Ties: the least recently used page goes, unless the parameter `tie` says otherwise.
 */
#include "policy/queue.h"
#include "policy/ranking.h"
#include "policy/ties.h"

enum { DECAY, TIE }; /* parameters */
enum { FAULTS };     /* pool state: since the counts were halved */
enum { USES };       /* frame state */

static bool used_less(const struct frame *frame, const struct frame *other)
{
    if (frame->state[USES] == other->state[USES])
        return tie_goes_first(frame, other);
    return frame->state[USES] < other->state[USES];
}

static void lfu_loaded(struct pool *pool, struct frame *frame)
{
    tie_loaded(pool, frame, pool->parameter[TIE]);
    ranking_insert(pool, frame, used_less);
}

static void lfu_removed(struct pool *pool, struct frame *frame)
{
    tie_removed(pool, frame);
    ranking_remove(pool, frame);
}

static void lfu_touched(struct pool *pool, struct frame *frame)
{
    frame->state[USES]++;
    ranking_update(pool, frame, used_less);
}

static void lfu_faulted(struct pool *pool, page_id_t page)
{
    (void)page;
    uint32_t decay = pool->parameter[DECAY];
    if (decay == 0 || ++pool->state[FAULTS] < decay * pool->capacity)
        return;
    pool->state[FAULTS] = 0;
    pool_for_each (frame, pool)
        frame->state[USES] /= 2;
    ranking_sort(pool, used_less); /* halving makes new ties */
}

POLICY(lfu) = {
    .name = "lfu",
    .summary = "evicts the page used least often since it was loaded",
    .reason = "it had the fewest uses since it was loaded",
    .spared = {{"uses", "it has had more uses"},
               {.reason = "it ties with the victim, and the rule for ties keeps it"}},
    .parameters = {{.name = "decay",
                    .summary = "halve the counts after this many faults for each frame; 0 is never",
                    .maximum = 100,
                    .preset = 2},
                   TIE_PARAMETER(TIE_LRU)},
    .frame_state = {"uses"},
    .pool_state = {"faults"},
    .faulted = lfu_faulted,
    .loaded = lfu_loaded,
    .removed = lfu_removed,
    .touched = lfu_touched,
    .victim = queue_first_evictable,
};
