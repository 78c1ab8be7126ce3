/*
 * Enhanced clock: the bits (accessed, dirty) put each page in one of four classes, and the victim
 * comes from the lowest: (0,0), then (0,1), (1,0) and (1,1). A clean victim needs no write.
 *
 * The hand makes one turn in search of (0,0) and changes nothing. It makes another in search of
 * (0,1), and clears the accessed bits that it passes. If both fail, it does both again.
 *
 * Cost: up to four turns for a fault, and at least one whenever no page is in class (0,0).
 * Ties: the first page of the class from the hand, which then rests on the frame after it.
 */
#include "policy/ring.h"

/* One turn of the hand, in search of a page that is not accessed and is as `dirty` says. */
static struct frame *enhanced_clock_turn(struct pool *pool, bool dirty)
{
    for (uint32_t steps = pool->size; steps > 0; steps--) {
        struct frame *frame = pool->hand;
        pool->hand = ring_next(pool, frame);
        if (!frame_evictable(frame))
            continue;

        if (!frame_accessed(frame) && frame_dirty(frame) == dirty)
            return frame;
        if (dirty)
            frame_clear_accessed(frame);
    }
    return NULL;
}

static struct frame *enhanced_clock_victim(struct pool *pool)
{
    struct frame *victim = NULL;
    for (unsigned turn = 0; turn < 4 && !victim; turn++)
        victim = enhanced_clock_turn(pool, turn % 2 == 1);
    return victim;
}

POLICY(enhanced_clock) = {
    .name = "enhanced-clock",
    .summary = "clock over the four (accessed, dirty) classes, so that clean pages go first",
    .reason = "it was the first page that the hand met in the lowest (accessed, dirty) class",
    .spared = {{"accessed", "it is accessed, which puts it in a higher class"},
               {"dirty", "it is dirty, which puts it in a higher class"},
               {.reason = "it is in the same class, and the hand met the victim first"}},
    .starts_from = "accessed dirty hand",
    .loaded = ring_insert,
    .removed = ring_remove,
    .victim = enhanced_clock_victim,
};
