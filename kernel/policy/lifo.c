/*
 * Last in, first out: evict the page that was loaded last. The first pages stay for ever, and all
 * others take turns in one frame. It suits a loop over more pages than fit, and little else.
 *
 * Cost: constant for each fault, and nothing for a hit.
 * Ties: none, since pages arrive one at a time.
 */
#include "policy/queue.h"

static void lifo_loaded(struct pool *pool, struct frame *frame)
{
    list_insert_before(pool->order.next, &frame->link);
}

POLICY(lifo) = {
    .name = "lifo",
    .summary = "evicts the page that was loaded last",
    .reason = "it was the page loaded last",
    .spared = {{.reason = "it came in earlier"}},
    .starts_from = "loaded",
    .loaded = lifo_loaded,
    .removed = queue_remove,
    .victim = queue_first_evictable,
};
