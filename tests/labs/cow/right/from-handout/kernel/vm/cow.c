/* Copy-on-write fork, and who has each page. */
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static void join(struct sharers *set, struct space *space)
{
    bitmap_add(set->bits, space->index);
    set->count++;
}

static void leave(struct sharers *set, struct space *space)
{
    bitmap_remove(set->bits, space->index);
    set->count--;
}

void page_add_sharer(struct page *page, struct space *space)
{
    join(&page->sharers, space);
    space->resident++;
}

void page_unmap_at(struct page *page, struct mapping mapping)
{
    if (pte_dirty(mapping.pte))
        page->dirty = true;
    if (pte_accessed(mapping.pte))
        page->accessed = ALL_READERS;
    pte_replace(mapping.pte, mapping.address, 0);
    mapping.space->resident--;
    leave(&page->sharers, mapping.space);

    if (page->sharers.count == 0) {
        page_move(page, NULL);
        page->owner = NULL;
    } else if (page->owner == mapping.space) {
        struct mapping heir = {0};
        page_search_mappings(page, &heir);
        page_change_owner(page, heir.space, heir.address);
    }
    TRACE(sharer_left, page);
    page_free_if_unused(page);
}

void discard_absent_page(struct space *space, vaddr_t address, pte_t *pte)
{
    if (pte_kind(pte) == PTE_SWAPPED) {
        struct slot *slot = slot_of_pte(pte);
        space->swapped--;
        leave(&slot->sharers, space);
        if (slot->sharers.count == 0)
            slot_free(slot);
    }
    pte_replace(pte, address, 0);
}

void pte_forbid_writes(pte_t *pte, vaddr_t address)
{
    pte_replace(pte, address, *pte & ~BIT_WRITABLE);
}

enum fault_result copy_on_write(struct area *area, vaddr_t address)
{
    struct space *space = area->space;
    pte_t *pte = pte_walk(space->directory, address);

    if (!page_needs_copy(page_of_pte(pte), area)) {
        pte_replace(pte, address, *pte | BIT_WRITABLE);
        TRACE(cow_takeover, space, address);
        return FAULT_RESOLVED;
    }

    struct frame *frame = frame_get(space, address);
    if (!frame)
        return FAULT_NO_MEMORY;
    if (pte_kind(pte) != PTE_PRESENT || !page_needs_copy(page_of_pte(pte), area)) {
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    struct page *original = page_of_pte(pte);
    copy_page(frame_memory(frame), frame_memory(&original->frame));
    TRACE(cow_copy, space, address, &original->frame, frame);
    page_unmap_at(original, (struct mapping){space, address, pte});
    page_install(frame, area, address)->dirty = true;
    return FAULT_RESOLVED;
}

struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (!child)
        return NULL;
    list_for_each (struct area, area, &parent->areas, link) {
        struct area *copy = area_create(child, area);
        if (!copy)
            goto fail;
        area_insert(copy);

        pte_for_each (pte, address, parent->directory, area->start, area->end) {
            pte_t *theirs = space_make_entry(child, address); /* sleeps, so read *pte after */
            if (!theirs)
                goto fail;
            if (pte_has_frame(pte)) {
                pte_forbid_writes(pte, address);
                page_add_sharer(page_of_pte(pte), child);
            } else if (pte_kind(pte) == PTE_SWAPPED) {
                join(&slot_of_pte(pte)->sharers, child);
                child->swapped++;
            }
            *theirs = *pte & ~(BIT_ACCESSED | BIT_DIRTY);
            TRACE(share, parent, child, address);
        }
    }
    pools_resize();
    TRACE(space_forked, parent, child, child->resident + child->swapped);
    return child;

fail:
    space_destroy(child);
    return NULL;
}
