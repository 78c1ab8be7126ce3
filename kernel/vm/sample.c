/*
 * Sampling. The MMU does not say when a page was used, only whether it was. Looking often turns
 * that into the approximate times and counts that LRU, LFU and the working set need.
 */
#include "lib/arithmetic.h"
#include "vm/reclaim.h"

/* In microseconds. A large pool is sampled less often, to keep the cost to about a tenth. */
enum { SHORTEST_PERIOD = 900, PERIOD_PER_FRAME = 2 };

/* Heavy paging can replace every page between two timer ticks, so it brings samples forward. */
enum { SAMPLES_PER_TURNOVER = 4 };

static bool wants_samples(const struct pool *pool)
{
    return (pool->policy->touched || pool->policy->tick) && time_source.drives_sampling;
}

static void sample(struct pool *pool)
{
    pool->sampled_at = pool_time(pool);
    pool->faults_since_sample = 0;
    TRACE(sample, pool);

    /* `touched` may move a frame ahead of us, but a second look finds its bit clear. */
    if (pool->policy->touched)
        pool_for_each_safe (frame, pool)
            if (page_take_accessed(page_in(frame), READER_SAMPLER))
                pool->policy->touched(pool, frame);
    if (pool->policy->tick)
        pool->policy->tick(pool);
    TRACE(sample_done);
    evict_released();
}

void space_tick(struct space *space)
{
    struct pool *pool = space->pool;
    policy_time_t period = max(SHORTEST_PERIOD, pool->size * PERIOD_PER_FRAME);

    if (wants_samples(pool) && pool_time(pool) - pool->sampled_at >= period)
        sample(pool);
}

void sample_on_shortage(struct pool *pool)
{
    if (wants_samples(pool) && ++pool->faults_since_sample * SAMPLES_PER_TURNOVER >= pool->size)
        sample(pool);
}
