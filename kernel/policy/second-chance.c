/*
 * Second chance: FIFO, but a page that reaches the front with its accessed bit set loses the bit
 * and goes to the back. A hit moves nothing; only the search for a victim does.
 *
 * Cost: constant for each fault on average, since each step is paid for by an access.
 * Ties: if every bit is set, the search clears them all and takes the page that it began with.
 */
#include "policy/queue.h"

static struct frame *second_chance_victim(struct pool *pool)
{
    /* One pass clears every bit, so a second finds a victim if there can be one. */
    for (uint32_t steps = 2 * pool->size; steps > 0; steps--) {
        struct frame *frame = queue_front(pool);
        if (frame_evictable(frame)) {
            if (!frame_accessed(frame))
                return frame;
            frame_clear_accessed(frame);
        }
        queue_move_to_back(pool, frame);
    }
    return NULL;
}

POLICY(second_chance) = {
    .name = "second-chance",
    .summary = "FIFO, but a page whose accessed bit is set goes to the back of the queue",
    .reason = "it reached the front of the queue with its accessed bit clear",
    .spared = {{.reason = "it is further back in the queue"}},
    .starts_from = "loaded accessed",
    .loaded = queue_append,
    .removed = queue_remove,
    .victim = second_chance_victim,
};
