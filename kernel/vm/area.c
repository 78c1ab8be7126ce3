/* A space's areas, as a list in order of address. */
#include "lib/arithmetic.h"
#include "lib/kmalloc.h"
#include "seams.h"
#include "vm/space.h"

enum { AREA_LIMIT = 16384 };

struct area *area_next(const struct area *area)
{
    struct list *next = area->link.next;

    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it does not see list_remove unlink an area */
    return next == &area->space->areas ? NULL : container_of(next, struct area, link);
}

/* Searches go on from the last one where they can: faults tend to stay in one area. */
struct area *area_at_or_above(struct space *space, vaddr_t address)
{
    struct area *area = space->last_area;

    if (!area || address < area->start)
        area = list_first(struct area, &space->areas, link);
    while (area && area->end <= address)
        area = area_next(area);
    space->last_area = area;
    return area;
}

/* Extends the stack down to `address`, if it may go there. */
struct area *area_grow_stack(struct space *space, vaddr_t address)
{
    struct area *above = area_at_or_above(space, address);

    if (!above || above->kind != AREA_STACK || address < space->stack_floor)
        return NULL;
    above->start = page_round_down(address);
    return above;
}

vaddr_t areas_first_hole(struct space *space, vaddr_t start, vaddr_t end)
{
    for (struct area *area; start < end && (area = area_find(space, start));)
        start = area->end;
    return start < end ? start : end;
}

struct area *area_create(struct space *space, const struct area *model)
{
    struct area *area = space->area_count < AREA_LIMIT ? kmalloc(sizeof(*area)) : NULL;

    if (!area)
        return NULL;
    *area = *model;
    area->space = space;
    list_init(&area->link);
    space->area_count++;
    TRACE(area_created, area);
    return area;
}

void area_insert(struct area *area)
{
    struct area *above = area_at_or_above(area->space, area->start);

    list_insert_before(above ? &above->link : &area->space->areas, &area->link);
    area->space->last_area = area;
}

void area_destroy(struct area *area)
{
    TRACE(area_destroyed, area);
    area->space->last_area = NULL;
    area->space->area_count--;
    list_remove(&area->link);
    kfree(area);
}

static bool split_at(struct space *space, vaddr_t address)
{
    struct area *lower = area_find(space, address);

    if (!lower || lower->start == address)
        return true;

    struct area *upper = area_create(space, lower);
    if (!upper)
        return false;
    upper->file_page = area_file_page(lower, address);
    upper->start = lower->end = address;
    area_insert(upper);
    return true;
}

bool areas_split(struct space *space, vaddr_t start, vaddr_t end)
{
    return split_at(space, start) && split_at(space, end);
}

static bool continues(const struct area *lower, const struct area *upper)
{
    bool same_contents =
        lower->kind != AREA_FILE ||
        (lower->file.data == upper->file.data && lower->file.size == upper->file.size &&
         lower->file.backing == upper->file.backing &&
         area_file_page(lower, lower->end) == upper->file_page);

    return lower->end == upper->start && lower->kind == upper->kind && same_contents &&
           lower->protection == upper->protection && lower->is_shared == upper->is_shared &&
           lower->tags == upper->tags;
}

void areas_merge(struct space *space, vaddr_t start, vaddr_t end)
{
    areas_for_each (area, space, start > 0 ? start - 1 : 0, end) {
        for (struct area *next; (next = area_next(area)) && continues(area, next);) {
            area->end = next->end;
            area_destroy(next);
        }
    }
}

vaddr_t space_find_gap(struct space *space, uint32_t size)
{
    vaddr_t top = min(MAPPINGS_TOP, space->stack_floor - STACK_GAP);

    for (struct list *node = space->areas.previous; node != &space->areas; node = node->previous) {
        const struct area *below = container_of(node, struct area, link);

        if (below->end <= top && top - below->end >= size)
            break;
        top = min(top, below->start);
    }
    return top - USER_START >= size ? top - size : 0;
}
