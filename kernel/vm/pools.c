#include "vm/pools.h"

#include "dev/clock.h"
#include "lib/arithmetic.h"
#include "policy/queue.h"
#include "sched/thread.h"
#include "seams.h"

struct pool global_pool = {.order = LIST_INIT(global_pool.order)}, released_pool;
struct policy_choice policy_in_force;
uint32_t frame_limit, frames_set_aside;

void pool_start_as_queue(struct pool *pool)
{
    static const struct policy queue = {.loaded = queue_append, .removed = queue_remove};

    pool_start(pool, &(struct policy_choice){.policy = &queue}, 0);
}

/* The pages enter the new policy in the old one's order, as if they had just been loaded. */
void pool_change_policy(struct pool *pool)
{
    struct list frames = LIST_INIT(frames);

    for (struct frame *frame; (frame = queue_front(pool));) {
        pool_remove(pool, frame);
        list_append(&frames, &frame->link);
    }
    pool_stop(pool);
    pool_start(pool, &policy_in_force, pool->capacity);
    list_for_each_safe (struct frame, frame, &frames, link) {
        list_remove(&frame->link);
        pool_add(pool, frame, frame->page);
    }
}

void pools_resize(void)
{
    global_pool.capacity =
        min(frame_limit, frames_usable() - frames_in[FRAME_KERNEL]) - frames_set_aside;
    TRACE(pools_resized);
}

void page_move(struct page *page, struct pool *pool)
{
    if (page->pool == pool)
        return;
    if (page->pool)
        pool_remove(page->pool, &page->frame);
    page->pool = pool;
    if (pool) {
        pool_add(pool, &page->frame, page_id(page->owner, page->address));
        TRACE(pool_joined, page);
    }
}

static struct pool *owners_pool(const struct page *page)
{
    return page->owner->pool;
}

struct pool *(*pool_for)(const struct page *page) = owners_pool;

void page_settle(struct page *page)
{
    page_move(page, page->owner ? pool_for(page) : NULL);
}

void pool_forget(const struct space *space, vaddr_t address)
{
    if (space->pool->policy->forget)
        space->pool->policy->forget(space->pool, page_id(space, address));
}

static policy_time_t running_time_of_space(const struct space *space)
{
    return (thread_cpu_ns(space->thread) + space->earlier_ns) / MICROSECOND;
}

static policy_time_t running_time_of_all(const struct pool *pool)
{
    return (clock_now() - threads_idle_ns) / MICROSECOND;
}

struct time_source time_source = {running_time_of_space, running_time_of_all, true};
