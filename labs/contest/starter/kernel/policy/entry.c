/*
 * Your entry in the contest. Say here what its idea is, and what a fault costs.
 *
 * As it stands it is FIFO. policy/policy.h lists the other hooks that you may fill in.
 */
#include "policy/queue.h"

/* The frame to evict, or NULL if none is evictable. */
static struct frame *entry_victim(struct pool *pool)
{
    return queue_first_evictable(pool);
}

POLICY(entry) = {
    .name = "entry",
    .summary = "my entry in the contest",
    .reason = "my policy chose it",
    .loaded = queue_append,
    .removed = queue_remove,
    .victim = entry_victim,
};
