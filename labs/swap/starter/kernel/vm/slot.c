/* The slot allocator, for steps 3 and 5. This stand-in never has room. slot.h has the contract. */
#include "vm/slot.h"

#include "dev/multiboot.h"
#include "lib/todo.h"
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

bool slots_have_room(void)
{
    return false;
}

struct slot *slot_allocate(void)
{
    return NULL;
}

void slot_attach(struct slot *slot, struct page *page)
{
    TODO("swap");
}

void slot_detach(struct slot *slot)
{
    TODO("swap");
}

void slot_free(struct slot *slot)
{
    TODO("swap");
}

void slot_retire(struct slot *slot)
{
    TODO("swap");
}
