/* Making and ending a space, and changing what it holds. */
#include "lib/kmalloc.h"
#include "syscall/errors.h"
#include "vm/page.h"
#include "vm/slot.h"

struct space *space_create(struct thread *thread)
{
    struct space *space = kmalloc(sizeof(*space));
    struct directory *directory = space ? kernel_page_get() : NULL;

    while (directory && space->index < SPACE_LIMIT && spaces[space->index])
        space->index++;
    if (!directory || space->index == SPACE_LIMIT) {
        kernel_page_free(directory);
        kfree(space);
        return NULL;
    }
    copy_page(directory, &kernel_directory);
    space->directory = directory;
    space->thread = thread;
    space->pool = &global_pool;
    space->stack_floor = STACK_FLOOR;
    list_init(&space->areas);
    spaces[space->index] = space;
    TRACE(space_created, space);
    pools_resize();
    return space;
}

void space_destroy(struct space *space)
{
    space_unmap(space, 0, USER_END); /* which splits no area, and so cannot fail or sleep */
    spaces[space->index] = NULL;
    TRACE(space_destroyed, space);
    kernel_page_free(space->directory);
    kfree(space);
    pools_resize();
}

struct directory *space_directory(const struct space *space)
{
    return space->directory;
}

uint32_t space_size(const struct space *space)
{
    return space->resident + space->swapped + space->tables +
           space->area_count * sizeof(struct area) / PAGE_SIZE;
}

pte_t *space_make_entry(struct space *space, vaddr_t address)
{
    pte_t *pte = pte_find(space->directory, address);
    void *table = pte ? NULL : kernel_page_get();

    if (!table)
        return pte;
    directory_add_table(space->directory, address, table);
    space->tables++;
    return pte_find(space->directory, address);
}

static void discard_absent_page(struct space *space, vaddr_t address, pte_t *pte)
{
    if (pte_kind(pte) == PTE_SWAPPED) {
        sharers_remove(&slot_of_pte(pte)->sharers, space);
        space->swapped--;
        if (slot_of_pte(pte)->sharers.count == 0)
            slot_free(slot_of_pte(pte));
    }
    pte_set_absent(pte, address, PTE_EMPTY);
}

void space_discard(struct space *space, vaddr_t start, vaddr_t end)
{
    pte_for_each (pte, address, space->directory, start, end) {
        TRACE(unmap, space, address);
        if (pte_has_frame(pte))
            page_unmap_at(page_of_pte(pte), (struct mapping){space, address, pte});
        else
            discard_absent_page(space, address, pte);
        pool_forget(space, address);
    }
}

/* Removes the area, and the page tables that no other area needs. */
static void remove_area(struct area *area)
{
    struct space *space = area->space;
    vaddr_t start = area->start, end = area->end;

    space_discard(space, start, end);
    area_destroy(area);
    for (vaddr_t span = start - start % TABLE_SPAN; span < end; span += TABLE_SPAN) {
        struct area *other = area_at_or_above(space, span);

        if (pte_find(space->directory, span) && (!other || other->start >= span + TABLE_SPAN)) {
            kernel_page_free(directory_remove_table(space->directory, span));
            space->tables--;
        }
    }
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!areas_split(space, start, end))
        return -ENOMEM;
    for (struct area *area; (area = area_at_or_above(space, start)) && area->start < end;)
        remove_area(area);
    pools_resize();
    return 0;
}

int space_map(struct space *space, const struct area *model)
{
    struct area *area = area_create(space, model);

    if (!area)
        return -ENOMEM;
    if (space_unmap(space, model->start, model->end) < 0) {
        area_destroy(area);
        return -ENOMEM;
    }
    area_insert(area);
    areas_merge(space, model->start, model->end);
    pools_resize();
    return 0;
}

/* Rights are taken from the PTEs now. Rights that were added are granted by later faults. */
static void restrict_pages(const struct area *area)
{
    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        if (pte_kind(pte) != PTE_PRESENT)
            continue;
        if (!area_allows(area, ACCESS_READ))
            page_withhold_at(page_of_pte(pte), pte, address);
        else if (!area_allows(area, ACCESS_WRITE))
            pte_forbid_writes(pte, address);
        TRACE(protect, area->space, address);
    }
}

int space_protect(struct space *space, vaddr_t start, vaddr_t end, uint32_t protection)
{
    vaddr_t hole = areas_first_hole(space, start, end);

    if (!areas_split(space, start, hole))
        return -ENOMEM;
    areas_for_each (area, space, start, hole) {
        area->protection = protection;
        restrict_pages(area);
    }
    areas_merge(space, start, hole);
    return hole == end ? 0 : -ENOMEM;
}
