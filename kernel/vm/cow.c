/*
 * Copy-on-write. No bit marks a page as such, so there is none to lose at a second fork. A PTE that
 * forbids writing, in an area that allows it, says enough.
 */
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* A swapped page is shared where it lies; fork reads nothing. */
static void share_page(pte_t *pte, struct space *child, pte_t *child_pte)
{
    if (pte_has_frame(pte)) {
        page_add_sharer(page_of_pte(pte), child);
    } else if (pte_kind(pte) == PTE_SWAPPED) {
        sharers_add(&slot_of_pte(pte)->sharers, child);
        child->swapped++;
    }
    pte_copy(child_pte, pte);
}

/* False without memory. May sleep. */
static bool share_area(const struct area *area, struct space *child)
{
    struct area *copy = area_create(child, area);

    if (!copy)
        return false;
    area_insert(copy);

    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        pte_t *child_pte = space_make_entry(child, address);

        if (!child_pte)
            return false;
        if (!area->is_shared)
            pte_forbid_writes(pte, address);
        share_page(pte, child, child_pte);
        TRACE(share, area->space, child, address);
    }
    return true;
}

struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (!child)
        return NULL;
    list_for_each (struct area, area, &parent->areas, link) {
        if (!share_area(area, child)) {
            space_destroy(child);
            return NULL;
        }
    }
    pools_resize();
    TRACE(space_forked, parent, child, child->resident + child->swapped);
    return child;
}

static enum fault_result take_over(pte_t *pte, struct space *space, vaddr_t address)
{
    pte_allow_writes(pte);
    TRACE(cow_takeover, space, address);
    return FAULT_RESOLVED;
}

enum fault_result copy_on_write(struct area *area, vaddr_t address)
{
    struct space *space = area->space;
    pte_t *pte = pte_walk(space->directory, address);

    if (!page_needs_copy(page_of_pte(pte), area))
        return take_over(pte, space, address);

    struct frame *frame = frame_get(space, address);
    if (!frame)
        return FAULT_NO_MEMORY;

    /* While we slept, the page may have been evicted, or the other sharers may have left. */
    if (pte_kind(pte) != PTE_PRESENT || !page_needs_copy(page_of_pte(pte), area)) {
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    struct page *original = page_of_pte(pte);
    copy_page(frame_memory(frame), frame_memory(&original->frame));
    TRACE(cow_copy, space, address, &original->frame, frame);
    page_unmap_at(original, (struct mapping){space, address, pte});

    struct page *copy = page_install(frame, area, address);
    copy->dirty = true; /* no slot and no file holds these contents */
    return FAULT_RESOLVED;
}
