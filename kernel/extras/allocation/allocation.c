#include "allocation/allocation.h"

#include "dev/multiboot.h"
#include "vm/reclaim.h"

enum scheme { GLOBAL, EQUAL, PROPORTIONAL, PRIORITY };

CHOICE_OPTION(scheme, "allocation", "global", "equal", "proportional", "priority");
NUMBER_OPTION(guaranteed_frames, "min-frames", FEWEST_FRAMES, FEWEST_FRAMES, 1 << 20);

uint32_t (*allocation_claim)(const struct space *space);

/* A pool for each space. The global pool keeps only the pages that no process has. */
static struct pool *own_pools;
static policy_time_t (*global_time)(const struct pool *pool);

ON_IF(scheme, space_created)
{
    event->space->pool = &own_pools[event->space->index];
    pool_start(event->space->pool, &policy_in_force, frame_limit);
}

ON_IF(scheme, space_destroyed)
{
    pool_stop(event->space->pool);
}

ON_IF(scheme, policy_changed)
{
    spaces_for_each (space)
        pool_change_policy(space->pool);
}

static policy_time_t local_time(const struct pool *pool)
{
    return pool == &global_pool ? global_time(pool)
                                : time_source.of_space(spaces[pool - own_pools]);
}

/* Shares */

static uint32_t mapped_pages(const struct space *space)
{
    uint32_t pages = 0;

    list_for_each (struct area, area, &space->areas, link)
        pages += (area->end - area->start) / PAGE_SIZE;
    return pages;
}

static uint32_t weight(const struct space *space)
{
    if (scheme == PROPORTIONAL)
        return 1 + mapped_pages(space);
    if (scheme == PRIORITY)
        return (uint32_t)(MOST_NICE + 1 - space_nice(space));
    return 1;
}

static uint32_t least_share(const struct space *space)
{
    return max(allocation_claim ? allocation_claim(space) : 0, guaranteed_frames);
}

static void set_share(struct space *space, uint32_t share)
{
    if (share != space->pool->capacity)
        EVENT("share_changed", "space=%u frames=%u", space->index, share);
    space->pool->capacity = share;
}

/* Everyone gets the least share, and the rest goes by weight. Nothing is kept for the suspended. */
ON_IF(scheme, pools_resized)
{
    uint64_t total_weight = 0;
    uint32_t spare = global_pool.capacity - min(global_pool.capacity, buffer_pool.capacity);

    spaces_for_each (space) {
        if (!space_is_suspended[space->index]) {
            total_weight += weight(space);
            spare -= min(spare, least_share(space));
        }
    }
    spaces_for_each (space) {
        if (space_is_suspended[space->index])
            set_share(space, FEWEST_FRAMES); /* to finish a system call with */
        else if (total_weight > 0)
            set_share(space, least_share(space) + (uint64_t)spare * weight(space) / total_weight);
    }
}

/* Victims */

static int excess(const struct pool *pool)
{
    return (int)(pool->size - pool->capacity);
}

/* The pool that is furthest over its share, or least under it. NULL if all are empty. */
static struct pool *greediest_pool(void)
{
    struct pool *greediest = NULL;

    spaces_for_each (space)
        if (space->pool->size > 0 && (!greediest || excess(space->pool) > excess(greediest)))
            greediest = space->pool;
    return greediest;
}

static struct page *local_victim(struct space *space)
{
    struct page *victim = space && excess(space->pool) >= 0 ? choose_victim(space->pool) : NULL;

    if (victim || (space && memory_has_room()))
        return victim;

    /* If nobody is over their share, this space's pages on their way in have filled its own. */
    struct pool *giver = greediest_pool();
    if (giver && excess(giver) <= 0 && space && space->pool->size > guaranteed_frames)
        giver = space->pool;
    victim = choose_victim(&global_pool);
    if (!victim && giver)
        victim = choose_victim(giver);

    /* The minimums do not fit, or the giver's pages are all busy. */
    spaces_for_each (other)
        if (!victim)
            victim = choose_victim(other->pool);
    return victim;
}

void allocation_make_local(void)
{
    scheme = scheme == GLOBAL ? EQUAL : scheme;
    trace_connect();
}

ON_IF(scheme, make_tables)
{
    own_pools = boot_allocate(SPACE_LIMIT * sizeof(struct pool));
    victim_for = local_victim;
    global_time = time_source.of_pool;
    time_source.of_pool = local_time;
}
