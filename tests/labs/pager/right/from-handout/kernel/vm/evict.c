/* Eviction: which pages may leave, the clock that chooses among them, and how one leaves. */
#include "vm/pager.h"

/* Moves the address to the front, so that two faults on one page take only one place. */
void evict_spare(struct space *space, vaddr_t address)
{
    uint32_t i = 0;

    while (i < RECENT_PAGES - 1 && space->recent[i] != address)
        i++;
    for (; i > 0; i--)
        space->recent[i] = space->recent[i - 1];
    space->recent[0] = address;
}

static bool is_recent(const struct space *space, vaddr_t address)
{
    for (uint32_t i = 0; i < RECENT_PAGES; i++)
        if (space->recent[i] == address)
            return true;
    return false;
}

/*
 * Whether an unfinished instruction may need the page. We never take our own such pages. We take
 * those of another faulting process only when there is no transfer to wait for instead: otherwise
 * a crowd could take each other's pages for ever, with none of them holding all that it needs.
 */
static bool is_spared(const struct page *page, const struct space *self)
{
    sharers_for_each (sharer, page)
        if ((sharer == self || (sharer->is_faulting && transfers_under_way > 0)) &&
            is_recent(sharer, page->address))
            return true;
    return false;
}

static bool may_leave(const struct page *page, const struct space *self)
{
    return !page->is_moving && !is_spared(page, self) &&
           (swap_has_room(page) || !page_is_dirty(page));
}

/* The hand is the front of the list. One turn clears every accessed bit, so two are enough. */
static struct page *choose_victim(const struct space *self)
{
    for (uint32_t step = 0; step < 2 * resident_count; step++) {
        struct page *page = container_of(resident_pages.next, struct page, link);

        list_remove(&page->link);
        list_append(&resident_pages, &page->link);
        if (!page_take_accessed(page) && may_leave(page, self))
            return page;
    }
    return NULL;
}

/* If the write fails the page keeps its frame, and each sharer's next fault maps it again. */
static void evict(struct page *page)
{
    page_park(page); /* from here on it cannot change, and is_dirty is the whole truth */
    if (!page->is_dirty && page->slot == NO_SLOT) {
        page_destroy(page); /* its file, or zeros, will give it again */
        return;
    }
    if (!page->is_dirty || swap_write(page))
        frame_release(page);
    if (page_count_sharers(page) == 0) /* they all left during the write */
        page_destroy(page);
}

bool evict_one(const struct space *space)
{
    struct page *victim = choose_victim(space);

    if (victim)
        evict(victim);
    else if (transfers_under_way > 0)
        swap_wait();
    else
        return false;
    return true;
}
