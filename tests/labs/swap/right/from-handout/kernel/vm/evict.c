/* A page leaves memory. */
#include "policy/queue.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static bool take_bit(pte_t *pte, vaddr_t address, uint32_t bit)
{
    if (!(*pte & bit))
        return false;
    *pte &= ~bit;
    tlb_flush(address);
    return true;
}

bool pte_take_accessed(pte_t *pte, vaddr_t address)
{
    return take_bit(pte, address, BIT_ACCESSED);
}

bool pte_take_dirty(pte_t *pte, vaddr_t address)
{
    return take_bit(pte, address, BIT_DIRTY);
}

void page_withhold_at(struct page *page, pte_t *pte, vaddr_t address)
{
    if (pte_dirty(pte))
        page->dirty = true;
    if (pte_accessed(pte))
        page->accessed = ALL_READERS;
    pte_replace(pte, address, frame_address(&page->frame).value | PTE_WITHHELD << KIND_SHIFT);
}

bool evict(struct page *page, const char *why)
{
    page_move(page, NULL);
    page_begin_transit(page);
    page_for_each_mapping (m, page)
        page_withhold_at(page, m.pte, m.address);
    TRACE(withheld, page);

    bool was_dirty = page->dirty;
    if (was_dirty && !page_write(page)) {
        page_settle(page);
        page_end_transit(page);
        return false;
    }
    TRACE(evict, page, why, was_dirty);

    struct slot *slot = page->slot;
    page_for_each_mapping (m, page) {
        m.space->resident--;
        if (slot) {
            pte_replace(m.pte, m.address,
                        slot_number(slot) << NUMBER_SHIFT | PTE_SWAPPED << KIND_SHIFT);
            m.space->swapped++;
        } else {
            pte_set_absent(m.pte, m.address, PTE_DROPPED);
        }
    }
    if (slot && page->sharers.count > 0) {
        slot_detach(slot);
        slot->sharers = page->sharers;
    }
    page->sharers = (struct sharers){0};
    page->owner = NULL;
    page_end_transit(page); /* frees the frame */
    return true;
}

/* This one is complete. */
bool evict_released(void)
{
    bool any = released_pool.size > 0;

    while (released_pool.size > 0)
        evict(page_in(queue_front(&released_pool)), "released");
    return any;
}
