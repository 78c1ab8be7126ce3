/*
 * Least recently used: evict the page that has gone unused longest. Each use sends a page to the
 * back of the queue. Under a program, uses are only sampled, so the order is approximate.
 *
 * Cost: constant for each fault and for each use that is seen.
 * Ties: none in a replay. Pages seen in one round of sampling queue in the order of the round.
 */
#include "policy/queue.h"

POLICY(lru) = {
    .name = "lru",
    .summary = "evicts the least recently used page",
    .reason = "it had gone unused longest",
    .spared = {{.reason = "it was used more recently"}},
    .starts_from = "used",
    .loaded = queue_append,
    .removed = queue_remove,
    .touched = queue_move_to_back,
    .victim = queue_first_evictable,
};
