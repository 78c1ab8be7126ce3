/* A plain clock, since the tree of this project has no policies. */
#include "policy/ring.h"

static struct frame *choose(struct pool *pool)
{
    /* The first turn may only clear accessed bits. */
    for (uint32_t steps = 2 * pool->size; steps > 0; steps--) {
        struct frame *frame = pool->hand;

        pool->hand = ring_next(pool, frame);
        if (!frame_evictable(frame))
            continue;
        if (!frame_accessed(frame))
            return frame;
        frame_clear_accessed(frame);
    }
    return NULL;
}

POLICY(clock) = {.name = "clock", .loaded = ring_insert, .removed = ring_remove, .victim = choose};
