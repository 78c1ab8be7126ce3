/* In kernel/policy/second-chance.c */

/* Step 1: the frame to evict, or NULL if none is evictable. This stand-in is FIFO. */
static struct frame *second_chance_victim(struct pool *pool)
{
    return queue_first_evictable(pool);
}

/* In kernel/policy/clock.c */

/* Steps 2 and 3: the frame to evict, or NULL if none is evictable. This stand-in is FIFO. */
static struct frame *clock_victim(struct pool *pool)
{
    for (uint32_t i = 0; i < pool->size; i++, pool->hand = ring_next(pool, pool->hand))
        if (frame_evictable(pool->hand))
            return pool->hand;
    return NULL;
}

/* In kernel/policy/enhanced-clock.c */

/* Step 4: the frame to evict, or NULL if none is evictable. This stand-in is FIFO. */
static struct frame *enhanced_clock_victim(struct pool *pool)
{
    for (uint32_t i = 0; i < pool->size; i++, pool->hand = ring_next(pool, pool->hand))
        if (frame_evictable(pool->hand))
            return pool->hand;
    return NULL;
}
