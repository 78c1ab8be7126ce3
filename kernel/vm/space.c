#include "vm/space.h"

#include "sched/event.h"
#include "vm/heap.h"
#include "vm/page.h"
#include "vm/reclaim.h"
#include "vm/slot.h"

struct space *spaces[SPACE_LIMIT];
struct list space_list = LIST_INIT(space_list);

static uint32_t first_free_index(void)
{
    uint32_t index = 0;

    while (index < SPACE_LIMIT && spaces[index])
        index++;
    return index;
}

struct space *space_create(struct thread *thread)
{
    struct space *space = heap_allocate(sizeof(*space));
    void *directory = space ? kernel_page_get() : NULL;
    uint32_t index = first_free_index();

    if (!directory || index == SPACE_LIMIT) {
        kernel_page_free(directory);
        heap_free(space);
        return NULL;
    }
    space->directory = directory_init(directory);
    space->index = index;
    space->thread = thread;
    list_init(&space->areas);
    list_append(&space_list, &space->link);
    spaces[index] = space;
    EVENT("space_created", "space=%u process=%d directory=%x", index, thread->id,
          physical_address(space->directory).value);
    partition_join(space);
    return space;
}

static void free_tables(struct space *space)
{
    /* A table starts with its first entry. Most lie at the two ends, so close in from both. */
    for (vaddr_t low = 0, high = USER_END - TABLE_SPAN; space->tables > 0;
         low += TABLE_SPAN, high -= TABLE_SPAN) {
        pte_t *ends[] = {pte_find(space->directory, low), pte_find(space->directory, high)};

        for (int i = 0; i < 2; i++) {
            space->tables -= ends[i] != NULL;
            kernel_page_free((void *)ends[i]);
        }
    }
}

void space_destroy(struct space *space)
{
    list_for_each_safe (struct area, area, &space->areas, link) {
        space_discard(space, area->start, area->end);
        area_destroy(area);
    }
    EVENT("space_destroyed", "space=%u", space->index);
    free_tables(space);
    kernel_page_free(space->directory);
    spaces[space->index] = NULL;
    list_remove(&space->link);
    guard_drop(space);
    partition_leave(space);
    heap_free(space);
}

SLOW_PATH static bool add_table(struct space *space, vaddr_t address)
{
    void *table = kernel_page_get();

    if (table) {
        directory_add_table(space->directory, address, table);
        space->tables++;
    }
    return table;
}

pte_t *space_make_entry(struct space *space, vaddr_t address)
{
    pte_t *pte = pte_find(space->directory, address);

    if (!pte && add_table(space, address))
        pte = pte_find(space->directory, address);
    return pte;
}

void space_discard(struct space *space, vaddr_t start, vaddr_t end)
{
    pte_t *pte;

    for (vaddr_t address = start; (pte = pte_next(space->directory, &address, end));
         address += PAGE_SIZE) {
        EVENT("unmap", "space=%u page=%x", space->index, address);
        if (pte_has_frame(pte))
            page_remove_sharer(page_of_pte(pte), space, pte);
        else if (pte_kind(pte) == PTE_SWAPPED)
            slot_remove_sharer(slot_of_pte(pte), space);
        pte_set_absent(pte, address, PTE_EMPTY);
        partition_forget(space, address);
    }
}

uint32_t space_size(const struct space *space)
{
    return space->resident + space->swapped + space->tables +
           space->area_count * sizeof(struct area) / PAGE_SIZE;
}
