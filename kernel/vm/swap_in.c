/* A page comes back from swap. */
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static bool read_in(struct page *page, struct area *area)
{
    if (swap.read(page, area))
        return true;

    TRACE(page_lost, page);
    page_unmap(page, PTE_LOST);
    slot_retire(page->slot);
    return false;
}

enum fault_result swap_in(struct area *area, vaddr_t address)
{
    struct frame *frame = frame_get(area->space, address);
    if (!frame)
        return FAULT_NO_MEMORY;

    /* While we slept, a sharer may have fetched the page. */
    if (pte_kind(pte_walk(area->space->directory, address)) != PTE_SWAPPED) {
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    /* From here on every sharer finds the frame and waits, so one read serves them all. */
    struct page *page = page_from_slot(frame, area->space, address);
    page_begin_transit(page);
    bool is_read = read_in(page, area);
    if (is_read)
        page_map(page, area, address);
    page_end_transit(page);
    return is_read ? FAULT_RESOLVED : FAULT_UNREADABLE;
}
