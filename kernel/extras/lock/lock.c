#include "lock/lock.h"

#include "policy/queue.h"

NUMBER_OPTION(lock_limit, "lock-limit", UNSET, 0, 1 << 20);
COUNTER(pages_locked, "times that mlock took a page away from the policy");

static struct pool *(*pool_if_unlocked)(const struct page *page);
static uint32_t is_in_use;

/* How many more pages may be locked, by all processes together. */
static uint32_t room_to_lock(void)
{
    uint32_t limit = lock_limit == UNSET ? frame_limit / 2 : lock_limit;

    limit = min(limit, frame_limit - FEWEST_FRAMES);
    return limit - min(limit, locked_pool.size);
}

/* The pool */

static void note_locked(struct pool *pool, struct frame *frame)
{
    queue_append(pool, frame);
    frames_set_aside++;
    pools_resize();
    pages_locked.value++;
    PAGE_EVENT("locked", page_in(frame));
}

static void note_unlocked(struct pool *pool, struct frame *frame)
{
    queue_remove(pool, frame);
    frames_set_aside--;
    pools_resize();
}

/* A page is locked for as long as some area that has it is. */
static struct pool *pool_with_locks(const struct page *page)
{
    if (page->pool == &locked_pool || room_to_lock() > 0)
        page_for_each_mapping (mapping, page)
            if (area_find(mapping.space, mapping.address)->tags & (TAG_LOCKED | TAG_BEING_LOCKED))
                return &locked_pool;
    return pool_if_unlocked(page);
}

ON_IF(is_in_use, sharer_left)
{
    if (event->page->pool == &locked_pool)
        page_settle(event->page);
}

/* A child inherits no locks. */
ON_IF(is_in_use, area_created)
{
    if (event->area->space != own_space())
        event->area->tags &= ~TAG_LOCKED;
}

/* Until the first lock, faults do not pay for any of this. */
static void start_locking(void)
{
    static const struct policy locks = {.loaded = note_locked, .removed = note_unlocked};

    pool_start(&locked_pool, &(struct policy_choice){.policy = &locks}, 0);
    pool_if_unlocked = pool_for;
    pool_for = pool_with_locks;
    is_in_use = true;
    trace_connect();
}

/* Ranges */

static bool is_locked_at(const struct space *space, vaddr_t address)
{
    return page_at(space, address) && page_at(space, address)->pool == &locked_pool;
}

/* Lets go of the pages that no area wants locked any more. */
static void review_range(struct space *space, vaddr_t start, vaddr_t end)
{
    pte_for_each (pte, address, space->directory, start, end)
        if (is_locked_at(space, address))
            page_settle(page_of_pte(pte));
}

/* A private, writable page is copied now, so that no later write has to wait for a frame. */
static bool bring_in_and_lock(struct space *space, vaddr_t address)
{
    const struct area *area = area_find(space, address);
    bool will_copy = area_allows(area, ACCESS_WRITE) && !area->is_shared;

    if (fault_ahead(space, address, will_copy ? ACCESS_WRITE : ACCESS_READ) != FAULT_RESOLVED)
        return false;
    page_settle(page_at(space, address));
    return is_locked_at(space, address);
}

int lock_range(struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t needed = 0;
    vaddr_t done = start;

    if (!is_in_use)
        start_locking();
    for (vaddr_t address = start; address < end && needed <= room_to_lock(); address += PAGE_SIZE)
        needed += !is_locked_at(space, address);
    if (needed > room_to_lock() || areas_first_hole(space, start, end) < end ||
        !areas_tag(space, start, end, 0, TAG_BEING_LOCKED))
        return -ENOMEM;

    while (done < end && bring_in_and_lock(space, done))
        done += PAGE_SIZE;

    /* The tag has kept the range's ends apart, so this splits nothing and cannot fail. */
    areas_tag(space, start, end, TAG_BEING_LOCKED, done == end ? TAG_LOCKED : 0);
    review_range(space, start, end);
    return done == end ? 0 : -ENOMEM;
}

/* The calls */

SYSCALL(mlock, 150)
{
    vaddr_t start = page_round_down(argument[0]), end = page_round_up(argument[0] + argument[1]);

    if (!user_range_is_valid(argument[0], argument[1]))
        return -ENOMEM;
    if (argument[1] == 0)
        return 0;

    /* The stack grows by stretching its lowest area. Leave one there that is not locked. */
    if (area_find(own_space(), start) && !area_find(own_space(), start - PAGE_SIZE))
        area_grow_stack(own_space(), start - PAGE_SIZE);
    return lock_range(own_space(), start, end);
}

SYSCALL(munlock, 151)
{
    vaddr_t start = page_round_down(argument[0]), end = page_round_up(argument[0] + argument[1]);

    if (!user_range_is_valid(argument[0], argument[1]))
        return -ENOMEM;
    if (argument[1] == 0)
        return 0;

    vaddr_t hole = areas_first_hole(own_space(), start, end); /* like Linux, go as far as that */
    if (!areas_tag(own_space(), start, hole, TAG_LOCKED, 0))
        return -ENOMEM;
    review_range(own_space(), start, hole);
    return hole == end ? 0 : -ENOMEM;
}
