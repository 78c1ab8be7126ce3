#include "vm/swap.h"

struct page *page_install(struct frame *frame, struct area *area, vaddr_t address)
{
    struct page *page = page_create(frame, &swap, area->space, address);

    page_add_sharer(page, area->space);
    page_map(page, area, address);
    return page;
}

struct page *page_from_slot(struct frame *frame, struct space *owner, vaddr_t address)
{
    struct slot *slot = slot_of_pte(pte_walk(owner->directory, address));
    struct page *page = page_create(frame, &swap, owner, address);

    page->sharers = slot->sharers;
    slot->sharers = (struct sharers){0};
    slot_attach(slot, page);
    page_for_each_mapping (mapping, page) {
        pte_set_withheld(mapping.pte, address, frame_address(frame));
        mapping.space->swapped--;
        mapping.space->resident++;
    }
    return page;
}

static void swap_done(struct page *page, const struct disk_request *request)
{
    if (request->direction == DISK_WRITE && request->failed)
        slot_retire(page->slot);
    else if (request->direction == DISK_WRITE)
        TRACE(swap_out, page);
    else if (!request->failed)
        TRACE(swap_in, page);
}

void swap_start(struct transfer *transfer)
{
    TRACE(swap_request, transfer);
    transfer_start(transfer, slot_number(transfer->pages[0]->slot), swap_done);
}

static bool swap_read(struct page *page, struct area *area)
{
    struct transfer transfer;

    transfer_init(&transfer, DISK_READ, page);
    swap_start(&transfer);
    return disk_wait(&transfer.request);
}

static bool swap_has_room(const struct page *page)
{
    return page->slot || slots_have_room();
}

static void swap_write(struct transfer *transfer)
{
    if (!transfer->pages[0]->slot)
        slot_attach(slot_allocate(), transfer->pages[0]);
    swap_start(transfer);
}

struct backing swap = {.read = swap_read, .has_room = swap_has_room, .write = swap_write};
