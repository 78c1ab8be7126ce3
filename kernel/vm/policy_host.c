/* The kernel as a policy's host. policy/policy.h declares the functions that policies call. */
#include "dev/terminal.h"
#include "vm/reclaim.h"

bool page_is_guarded(const struct page *page)
{
    page_for_each_mapping (mapping, page)
        if (guard_covers(&mapping.space->guard, mapping.address))
            return true;
    return false;
}

static bool is_evictable(const struct page *page)
{
    return page->transits == 0 && !page_is_guarded(page) &&
           (page->backing->has_room(page) || !page_is_dirty(page));
}

struct page *choose_victim(struct pool *pool)
{
    struct frame *victim = pool->size > 0 ? pool->policy->victim(pool) : NULL;

    if (!victim) {
        pool_for_each (frame, pool)
            if (is_evictable(page_in(frame)))
                panic("policy %s chose no victim, although frame %u is evictable",
                      pool->policy->name, frame_number(frame));
        return NULL;
    }
    if (page_in(victim)->pool != pool)
        panic("policy %s chose a frame that is not in its pool", pool->policy->name);
    TRACE(victim, page_in(victim));
    return page_in(victim);
}

bool frame_evictable(struct frame *frame)
{
    bool evictable = is_evictable(page_in(frame));

    TRACE(examine, page_in(frame), evictable);
    return evictable;
}

bool frame_accessed(struct frame *frame)
{
    return page_is_accessed(page_in(frame));
}

void frame_clear_accessed(struct frame *frame)
{
    if (page_take_accessed(page_in(frame), READER_POLICY))
        TRACE(accessed_cleared, page_in(frame));
}

bool frame_dirty(struct frame *frame)
{
    return page_is_dirty(page_in(frame));
}

/* A policy cannot sleep, so the eviction comes later. */
void frame_release(struct frame *frame)
{
    assert(page_in(frame)->transits == 0);
    page_move(page_in(frame), &released_pool);
}

policy_time_t frame_owner_time(struct frame *frame)
{
    return time_source.of_space(page_in(frame)->owner) + page_in(frame)->clock_offset;
}

policy_time_t pool_time(struct pool *pool)
{
    return time_source.of_pool(pool);
}
