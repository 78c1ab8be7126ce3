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
    trace_start(&is_in_use);
}

/* Ranges */

static bool is_locked_at(const struct space *space, vaddr_t address)
{
    return page_at(space, address) && page_at(space, address)->pool == &locked_pool;
}

/* Locks the resident pages that some area wants locked, and lets go of the others. */
static void review_range(struct space *space, vaddr_t start, vaddr_t end)
{
    pte_for_each (pte, address, space->directory, start, end)
        if (is_locked_at(space, address) || pte_kind(pte) == PTE_PRESENT)
            page_settle(page_of_pte(pte));
}

bool lock_has_room(struct space *space, vaddr_t start, vaddr_t end, uint32_t other_pages)
{
    uint32_t needed = other_pages;

    areas_for_each (area, space, start, end)
        for (vaddr_t address = max(start, area->start);
             address < min(end, area->end) && area->protection && needed <= room_to_lock();
             address += PAGE_SIZE)
            needed += !is_locked_at(space, address);
    return needed <= room_to_lock();
}

bool lock_tag(struct space *space, vaddr_t start, vaddr_t end, bool is_locked)
{
    if (!is_in_use)
        start_locking();
    if (!areas_tag(space, start, end, TAG_LOCKED, is_locked ? TAG_LOCKED : 0))
        return false;
    review_range(space, start, end);
    return true;
}

static bool bring_in_and_lock(struct space *space, vaddr_t address)
{
    if (page_populate(area_find(space, address), address) != FAULT_RESOLVED)
        return false;
    page_settle(page_at(space, address));
    return is_locked_at(space, address);
}

int lock_range(struct space *space, vaddr_t start, vaddr_t end)
{
    vaddr_t done = start;

    if (!is_in_use)
        start_locking();
    if (!lock_has_room(space, start, end, 0) || areas_first_hole(space, start, end) < end ||
        !areas_tag(space, start, end, 0, TAG_BEING_LOCKED))
        return -ENOMEM;

    while (done < end && bring_in_and_lock(space, done))
        done += PAGE_SIZE;

    /* The tag has kept the range's ends apart, so this splits nothing and cannot fail. */
    areas_tag(space, start, end, TAG_BEING_LOCKED, done == end ? TAG_LOCKED : 0);
    review_range(space, start, end);
    return done == end ? 0 : -ENOMEM;
}
