/* Address spaces: their page tables, fork, and changes to what they map. */
#include "lib/kmalloc.h"
#include "syscall/errors.h"
#include "vm/pager.h"

struct space *spaces[SPACE_LIMIT];

/* Gives the space an id. False if all are taken. */
static bool enrol(struct space *space)
{
    for (space->id = 0; space->id < SPACE_LIMIT; space->id++) {
        if (!spaces[space->id]) {
            spaces[space->id] = space;
            return true;
        }
    }
    return false;
}

struct space *space_create(struct thread *thread)
{
    struct space *space = kmalloc(sizeof(*space));
    struct directory *directory = space ? kernel_page_get() : NULL;

    if (!directory || !enrol(space)) {
        kernel_page_free(directory);
        kfree(space);
        return NULL;
    }
    copy_page(directory, &kernel_directory);
    space->directory = directory;
    list_init(&space->areas);
    return space;
}

bool space_need_table(struct space *space, vaddr_t address)
{
    if (pte_find(space->directory, address))
        return true;

    void *table = kernel_page_get();
    if (table)
        directory_add_table(space->directory, address, table);
    return table != NULL;
}

static bool share_area(const struct area *area, struct space *child)
{
    if (!area_add(child, area))
        return false;
    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        if (!space_need_table(child, address))
            return false;
        if (*pte) /* getting the table may have evicted this very page */
            page_share(page_of(pte), area->space, child);
    }
    return true;
}

struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (!child)
        return NULL;
    list_for_each (struct area, area, &parent->areas, link) {
        if (!share_area(area, child)) {
            space_destroy(child);
            return NULL;
        }
    }
    return child;
}

void space_destroy(struct space *space)
{
    space_unmap(space, 0, USER_END); /* which splits no area, and so cannot fail or sleep */
    for (vaddr_t address = 0; address < USER_END; address += TABLE_SPAN)
        if (pte_find(space->directory, address))
            kernel_page_free(directory_remove_table(space->directory, address));
    kernel_page_free(space->directory);
    spaces[space->id] = NULL;
    kfree(space);
}

struct directory *space_directory(const struct space *space)
{
    return space->directory;
}

/* A page counts once, whether it has a frame, a slot or both. */
uint32_t space_size(const struct space *space)
{
    uint32_t pages = 1, areas = 0; /* the 1 is the directory */

    for (vaddr_t address = 0; address < USER_END; address += TABLE_SPAN)
        pages += pte_find(space->directory, address) != NULL;
    pte_for_each (pte, address, space->directory, 0, USER_END)
        pages++;
    list_for_each (struct area, area, &space->areas, link)
        areas++;
    return pages + areas * sizeof(struct area) / PAGE_SIZE;
}

void space_tick(struct space *space)
{
}

int space_map(struct space *space, const struct area *model)
{
    if (space_unmap(space, model->start, model->end) < 0 || !area_add(space, model))
        return -ENOMEM;
    return 0;
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!areas_split_at(space, start) || !areas_split_at(space, end))
        return -ENOMEM;
    pte_for_each (pte, address, space->directory, start, end)
        page_leave(page_of(pte), space);
    for (struct area *area; (area = area_at_or_above(space, start)) && area->start < end;)
        area_remove(area);
    return 0;
}

int space_protect(struct space *space, vaddr_t start, vaddr_t end, uint32_t protection)
{
    if (!areas_split_at(space, start) || !areas_split_at(space, end))
        return -ENOMEM;
    while (start < end) {
        struct area *area = area_holding(space, start);

        if (!area)
            return -ENOMEM;
        area->protection = protection;
        pte_for_each (pte, address, space->directory, area->start, area->end)
            page_map(page_of(pte), area);
        start = area->end;
    }
    return 0;
}
