/* The list of a space's areas. It knows nothing of pages. */
#include "lib/arithmetic.h"
#include "lib/kmalloc.h"
#include "vm/pager.h"

struct area *area_at_or_above(struct space *space, vaddr_t address)
{
    list_for_each (struct area, area, &space->areas, link)
        if (area->end > address)
            return area;
    return NULL;
}

struct area *area_holding(struct space *space, vaddr_t address)
{
    struct area *area = area_at_or_above(space, address);

    return area && area->start <= address ? area : NULL;
}

struct area *area_reaching(struct space *space, vaddr_t address)
{
    struct area *area = area_at_or_above(space, address);

    if (area && area->kind == AREA_STACK && address >= STACK_FLOOR)
        area->start = min(area->start, page_round_down(address));
    return area && area->start <= address ? area : NULL;
}

struct area *area_add(struct space *space, const struct area *model)
{
    struct area *area = kmalloc(sizeof(*area));
    struct area *above = area_at_or_above(space, model->end);

    if (!area)
        return NULL;
    *area = *model;
    area->space = space;
    list_insert_before(above ? &above->link : &space->areas, &area->link);
    return area;
}

void area_remove(struct area *area)
{
    list_remove(&area->link);
    kfree(area);
}

bool areas_split_at(struct space *space, vaddr_t address)
{
    struct area *lower = area_holding(space, address);

    if (!lower || lower->start == address)
        return true;

    struct area upper = *lower;
    upper.start = address;
    upper.file_page += (address - lower->start) / PAGE_SIZE;
    if (!area_add(space, &upper))
        return false;
    lower->end = address;
    return true;
}

vaddr_t space_find_gap(struct space *space, uint32_t size)
{
    vaddr_t top = MAPPINGS_TOP;

    for (struct list *node = space->areas.previous; node != &space->areas; node = node->previous) {
        const struct area *below = container_of(node, struct area, link);

        if (below->end <= top && top - below->end >= size)
            break;
        top = min(top, below->start);
    }
    return top - USER_START >= size ? top - size : 0;
}
