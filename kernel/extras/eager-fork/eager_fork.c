/* A fork that copies every writable page at once, to measure what copy-on-write saves. */
#include "common.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

CHOICE_OPTION(fork_is_eager, "fork", "cow", "eager");
COUNTER(fork_copies, "pages that an eager fork copied");

/* The steps of copy_on_write, which would count as a write that the program made. May sleep. */
static enum fault_result unshare(struct area *area, vaddr_t address, pte_t *pte)
{
    struct frame *frame = frame_get(area->space, address);

    if (!frame)
        return FAULT_NO_MEMORY;
    if (pte_kind(pte) != PTE_PRESENT) {
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    struct page *original = page_of_pte(pte);
    copy_page(frame_memory(frame), frame_memory(&original->frame));
    EVENT("unshare", "space=%u page=%x from=%u frame=%u", area->space->index, address,
          frame_number(&original->frame), frame_number(frame));
    page_unmap_at(original, (struct mapping){area->space, address, pte});
    page_install(frame, area, address)->dirty = true;
    return FAULT_RESOLVED;
}

/* Reads the page in if need be, and copies it. The guard keeps it in while we find a frame. */
static bool make_private(struct area *area, vaddr_t address, pte_t *pte)
{
    enum fault_result result;

    guard_raise(&area->space->guard, address);
    do {
        result = fault_handle(area->space, address, ACCESS_READ);
        if (result == FAULT_RESOLVED && page_needs_copy(page_of_pte(pte), area))
            result = unshare(area, address, pte);
    } while (result == FAULT_LOOK_AGAIN);
    area->space->guard.is_up = false;
    return result == FAULT_RESOLVED;
}

/* Spares the parent the fault that would only find that it is the last sharer. */
static void give_back_write_access(struct space *parent, vaddr_t address)
{
    pte_t *pte = pte_find(parent->directory, address);

    if (pte_kind(pte) == PTE_PRESENT &&
        !page_needs_copy(page_of_pte(pte), area_find(parent, address)))
        pte_allow_writes(pte);
}

/* False if memory runs out. The pages that are left stay shared. */
static bool copy_area(struct space *parent, struct area *area)
{
    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        if (!pte_has_frame(pte) && pte_kind(pte) != PTE_SWAPPED)
            continue;
        if (!make_private(area, address, pte))
            return false;
        give_back_write_access(parent, address);
        fork_copies.value++;
        EVENT("fork_copy", "space=%u page=%x", area->space->index, address);
    }
    return true;
}

ON_IF(fork_is_eager, space_forked)
{
    list_for_each (struct area, area, &event->child->areas, link)
        if (area_allows(area, ACCESS_WRITE) && !area->is_shared && !copy_area(event->parent, area))
            return;
}
