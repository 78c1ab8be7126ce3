/*
 * First in, first out: evict the page that has been in memory longest, however much it is used.
 * More frames can mean more faults (Belady's anomaly).
 *
 * Cost: constant for each fault, and nothing for a hit.
 * Ties: none, since pages arrive one at a time.
 */
#include "policy/queue.h"

POLICY(fifo) = {
    .name = "fifo",
    .summary = "evicts the page that was loaded first",
    .reason = "it had been in memory longest",
    .spared = {{.reason = "it came in later"}},
    .starts_from = "loaded",
    .loaded = queue_append,
    .removed = queue_remove,
    .victim = queue_first_evictable,
};
