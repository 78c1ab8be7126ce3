/* Page faults: first accesses, pages in swap, and copy-on-write. */
#include "lib/arithmetic.h"
#include "lib/string.h"
#include "vm/pager.h"

static uint64_t file_offset(const struct area *area, vaddr_t address)
{
    return (uint64_t)area->file_page * PAGE_SIZE + (address - area->start);
}

/* The three ways to fill a frame. For each, one must be available. */

static struct page *first_contents(const struct area *area, vaddr_t address)
{
    struct page *page = page_create(area->space, address);

    zero_page(page->frame);
    if (area->kind == AREA_FILE) {
        uint32_t offset = (uint32_t)file_offset(area, address);

        memcpy(page->frame, area->file.data + offset, min(area->file.size - offset, PAGE_SIZE));
    }
    return page;
}

static struct page *private_copy(struct page *shared, struct space *space)
{
    struct page *copy = page_create(space, shared->address);

    copy_page(copy->frame, shared->frame);
    copy->is_dirty = true; /* no slot or file has these contents for it */
    page_leave(shared, space);
    return copy;
}

/* After a failure the page is still in its slot, so another sharer may try again. May sleep. */
static bool swap_in(struct page *page)
{
    frame_attach(page);
    if (swap_read(page))
        return true;
    frame_release(page);
    return false;
}

/* Takes one step towards the access. A step that may have slept trusts nothing that it saw. */
static enum fault_result advance(const struct area *area, vaddr_t address, enum access access)
{
    struct space *space = area->space;
    struct page *page = page_of(pte_walk(space->directory, address));

    if (page && page->is_moving) {
        swap_wait();
        return FAULT_LOOK_AGAIN;
    }

    bool must_copy = page && access == ACCESS_WRITE && page_count_sharers(page) > 1;
    bool needs_frame = !page || !page->frame || must_copy;
    if (needs_frame && !frame_is_available())
        return evict_one(space) ? FAULT_LOOK_AGAIN : FAULT_NO_MEMORY;

    if (!page)
        page = first_contents(area, address);
    else if (!page->frame)
        return swap_in(page) ? FAULT_LOOK_AGAIN : FAULT_UNREADABLE;
    else if (must_copy)
        page = private_copy(page, space);
    page_map(page, area);
    return FAULT_RESOLVED;
}

enum fault_result fault_take(struct space *space, vaddr_t address, enum access access, vaddr_t eip)
{
    address = page_round_down(address);

    const struct area *area = area_reaching(space, address);
    if (!area)
        return FAULT_UNMAPPED;
    if (!area_allows(area, access))
        return FAULT_FORBIDDEN;
    if (area->kind == AREA_FILE && file_offset(area, address) >= area->file.size)
        return FAULT_PAST_FILE;
    if (!space_need_table(space, address))
        return FAULT_NO_MEMORY;

    enum fault_result result = FAULT_LOOK_AGAIN;
    evict_spare(space, address);
    space->is_faulting = true;
    while (result == FAULT_LOOK_AGAIN)
        result = advance(area, address, access);
    space->is_faulting = false;
    return result;
}

/* A fault on a page that needs none only maps it again. */
enum fault_result fault_ahead(struct space *space, vaddr_t address, enum access access)
{
    return fault_take(space, address, access, 0);
}
