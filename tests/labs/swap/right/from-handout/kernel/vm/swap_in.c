/* A page comes back from swap. */
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

uint32_t pte_slot(const pte_t *pte)
{
    return *pte >> NUMBER_SHIFT;
}

enum fault_result swap_in(struct area *area, vaddr_t address)
{
    struct frame *frame = frame_get(area->space, address);
    if (!frame)
        return FAULT_NO_MEMORY;

    pte_t *pte = pte_walk(area->space->directory, address);
    if (pte_kind(pte) != PTE_SWAPPED) {
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    struct slot *slot = slot_of_pte(pte);
    struct page *page = page_create(frame, &swap, area->space, address);
    page->sharers = slot->sharers;
    slot->sharers = (struct sharers){0};
    slot_attach(slot, page);
    page_for_each_mapping (m, page) {
        page_withhold_at(page, m.pte, m.address);
        m.space->swapped--;
        m.space->resident++;
    }

    page_begin_transit(page);
    bool ok = swap.read(page, area);
    if (ok) {
        page_map(page, area, address);
    } else {
        TRACE(page_lost, page);
        page_for_each_mapping (m, page) {
            pte_set_absent(m.pte, m.address, PTE_LOST);
            m.space->resident--;
        }
        slot_retire(slot);
        page->sharers = (struct sharers){0};
        page->owner = NULL;
    }
    page_end_transit(page);
    return ok ? FAULT_RESOLVED : FAULT_UNREADABLE;
}
