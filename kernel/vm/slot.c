#include "vm/slot.h"

#include "dev/multiboot.h"
#include "seams.h"

struct slot *slot_table;
uint32_t slot_count, free_slot_count;
uint32_t *free_slots;

static struct list kept_slots = LIST_INIT(kept_slots);

/* Where the search for a free slot resumes, so that pages evicted in turn lie side by side. */
static uint32_t next_slot;

void slots_init(uint32_t count)
{
    slot_table = boot_allocate(count * sizeof(struct slot));
    free_slots = boot_allocate(BITMAP_WORDS(count) * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++)
        bitmap_add(free_slots, i);
    slot_count = free_slot_count = count;
}

/* A kept slot that the disk is not busy with, or NULL. */
static struct slot *spare_kept_slot(void)
{
    list_for_each (struct slot, slot, &kept_slots, link)
        if (slot->page->transits == 0)
            return slot;
    return NULL;
}

bool slots_have_room(void)
{
    return free_slot_count > 0 || spare_kept_slot();
}

struct slot *slot_allocate(void)
{
    if (free_slot_count == 0) {
        struct slot *kept = spare_kept_slot();

        if (!kept)
            return NULL;
        kept->page->dirty = true; /* its frame is now the only copy */
        slot_free(kept);
    }

    uint32_t number = bitmap_next(free_slots, slot_count, next_slot);
    return slot_take(number < slot_count ? number : bitmap_next(free_slots, slot_count, 0));
}

struct slot *slot_take(uint32_t number)
{
    bitmap_remove(free_slots, number);
    free_slot_count--;
    next_slot = number + 1;
    return &slot_table[number];
}

void slot_attach(struct slot *slot, struct page *page)
{
    slot->page = page;
    page->slot = slot;
    list_append(&kept_slots, &slot->link);
}

void slot_detach(struct slot *slot)
{
    if (!slot->page)
        return;
    slot->page->slot = NULL;
    slot->page = NULL;
    list_remove(&slot->link);
}

void slot_free(struct slot *slot)
{
    TRACE(slot_freed, slot_number(slot));
    slot_detach(slot);
    bitmap_add(free_slots, slot_number(slot));
    free_slot_count++;
}

void slot_retire(struct slot *slot)
{
    TRACE(slot_retired, slot_number(slot));
    slot_detach(slot);
}
