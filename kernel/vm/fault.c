/* The page-fault handler. docs/page-fault.md follows one fault through it. */
#include "vm/fault.h"

#include "vm/transfer.h"

/* Why an access that its area allows may still fault. */
enum page_state {
    PAGE_UNFILLED,   /* never touched, or dropped to be filled again */
    PAGE_SWAPPED,    /* in a swap slot */
    PAGE_READ_ONLY,  /* written to, but write-protected since a fork or an mprotect */
    PAGE_WITHHELD,   /* in a frame, but not mapped here */
    PAGE_IN_TRANSIT, /* on its way to or from the disk */
    PAGE_LOST,       /* its slot could not be read */
    PAGE_READY,      /* nothing is wrong: the TLB had an old copy of the PTE */
};

static enum page_state page_state(const struct area *area, vaddr_t address, enum access access)
{
    const pte_t *pte = pte_find(area->space->directory, address);

    switch (pte ? pte_kind(pte) : PTE_EMPTY) {
    case PTE_PRESENT:
        return access == ACCESS_WRITE && !pte_writable(pte) ? PAGE_READ_ONLY : PAGE_READY;
    case PTE_WITHHELD:
        return page_of_pte(pte)->transits > 0 ? PAGE_IN_TRANSIT : PAGE_WITHHELD;
    case PTE_SWAPPED:
        return PAGE_SWAPPED;
    case PTE_LOST:
        return PAGE_LOST;
    default:
        return PAGE_UNFILLED;
    }
}

/* A soft fault: a sharer read the page in, say, or it was chosen to go but has not gone yet. */
static enum fault_result map_again(struct area *area, vaddr_t address)
{
    struct page *page = page_of_pte(pte_walk(area->space->directory, address));

    TRACE(soft_fault, area->space, address, page);
    page_map(page, area, address);
    return FAULT_RESOLVED;
}

static enum fault_result wait_for_page(struct area *area, vaddr_t address)
{
    page_wait_for_transit(page_of_pte(pte_walk(area->space->directory, address)));
    return FAULT_LOOK_AGAIN;
}

enum fault_result fault_handle(struct space *space, vaddr_t address, enum access access)
{
    struct area *area = area_find(space, address);
    if (!area)
        area = area_grow_stack(space, address);
    if (!area)
        return FAULT_UNMAPPED;
    if (!area_allows(area, access))
        return FAULT_FORBIDDEN;

    vaddr_t page = page_round_down(address);
    switch (page_state(area, page, access)) {
    case PAGE_UNFILLED:
        return fill_page(area, page);
    case PAGE_SWAPPED:
        return swap_in(area, page);
    case PAGE_READ_ONLY:
        return copy_on_write(area, page);
    case PAGE_WITHHELD:
        return map_again(area, page);
    case PAGE_IN_TRANSIT:
        return wait_for_page(area, page);
    case PAGE_LOST:
        return FAULT_UNREADABLE;
    case PAGE_READY:
        break;
    }
    return FAULT_RESOLVED;
}

enum fault_result fault_take(struct space *space, vaddr_t address, enum access access, vaddr_t eip)
{
    static uint32_t faults_taken;
    uint32_t number = ++faults_taken;
    enum fault_result result;

    TRACE(fault, number, space, address, access, eip);
    guard_raise(&space->guard, page_round_down(address));
    do
        result = fault_handle(space, address, access);
    while (result == FAULT_LOOK_AGAIN);
    space->guard.is_up = false;
    TRACE(fault_done, space, address, access, result);
    return result;
}

enum fault_result fault_ahead(struct space *space, vaddr_t address, enum access access)
{
    const struct area *area = area_find(space, address);
    enum fault_result result = area ? FAULT_RESOLVED : FAULT_UNMAPPED;

    while (result == FAULT_RESOLVED && page_state(area, address, access) != PAGE_READY)
        result = fault_take(space, address, access, 0);
    return result;
}
