/* The slot allocator, for steps 3 and 5. slot.h has the contract. */
#include "vm/slot.h"

#include "dev/multiboot.h"
#include "seams.h"

struct slot *slot_table;
uint32_t slot_count, free_slot_count;
uint32_t *free_slots;

/* This one is complete. boot_allocate gives zeroed memory, and works only while we boot. */
void slots_init(uint32_t count)
{
    slot_table = boot_allocate(count * sizeof(struct slot));
    free_slots = boot_allocate(BITMAP_WORDS(count) * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++)
        bitmap_add(free_slots, i);
    slot_count = free_slot_count = count;
}

static struct list kept = LIST_INIT(kept);

static struct slot *stealable(void)
{
    list_for_each (struct slot, slot, &kept, link)
        if (slot->page->transits == 0)
            return slot;
    return NULL;
}

bool slots_have_room(void)
{
    return free_slot_count > 0 || stealable();
}

struct slot *slot_allocate(void)
{
    if (free_slot_count > 0) {
        uint32_t n = bitmap_next(free_slots, slot_count, 0);
        bitmap_remove(free_slots, n);
        free_slot_count--;
        return &slot_table[n];
    }
    struct slot *slot = stealable();
    if (slot) {
        slot->page->dirty = true;
        slot_detach(slot);
    }
    return slot;
}

void slot_attach(struct slot *slot, struct page *page)
{
    slot->page = page;
    page->slot = slot;
    list_append(&kept, &slot->link);
}

void slot_detach(struct slot *slot)
{
    if (!slot->page)
        return;
    list_remove(&slot->link);
    slot->page->slot = NULL;
    slot->page = NULL;
}

void slot_free(struct slot *slot)
{
    slot_detach(slot);
    bitmap_add(free_slots, slot_number(slot));
    free_slot_count++;
    TRACE(slot_freed, slot_number(slot));
}

void slot_retire(struct slot *slot)
{
    slot_detach(slot);
    TRACE(slot_retired, slot_number(slot));
}
