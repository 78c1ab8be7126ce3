/* Spaces whose pages are all loaded when they are mapped, and all copied by fork. */
#include "lib/arithmetic.h"
#include "lib/kmalloc.h"
#include "lib/string.h"
#include "syscall/errors.h"
#include "vm/pager.h"

enum { STACK_ROOM = 8 * PAGE_SIZE }; /* the stack cannot grow, so it starts with this much more */

/* Pages */

static void set_entry(pte_t *pte, vaddr_t address, paddr_t frame, const struct area *area)
{
    if (area_allows(area, ACCESS_READ))
        pte_set_present(pte, address, frame, area_allows(area, ACCESS_WRITE));
    else
        pte_set_withheld(pte, address, frame);
}

/* Maps a new frame at `address`, and returns its memory. NULL if there is none. */
static char *add_page(const struct area *area, vaddr_t address)
{
    struct directory *directory = area->space->directory;

    if (!pte_find(directory, address)) {
        void *table = kernel_page_get();

        if (!table)
            return NULL;
        directory_add_table(directory, address, table);
    }

    char *memory = user_frame_get();
    if (memory)
        set_entry(pte_walk(directory, address), address, physical_address(memory), area);
    return memory;
}

static bool load_area(const struct area *area)
{
    for (vaddr_t address = area->start; address < area->end; address += PAGE_SIZE) {
        uint64_t offset = (uint64_t)area->file_page * PAGE_SIZE + (address - area->start);

        if (area->kind == AREA_FILE && offset >= area->file.size)
            break;

        char *memory = add_page(area, address);
        if (!memory)
            return false;
        zero_page(memory);
        if (area->kind == AREA_FILE)
            memcpy(memory, area->file.data + offset,
                   min(area->file.size - (uint32_t)offset, PAGE_SIZE));
    }
    return true;
}

static bool copy_area(const struct area *area, struct space *child)
{
    const struct area *copy = area_add(child, area);

    if (!copy)
        return false;
    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        char *memory = add_page(copy, address);

        if (!memory)
            return false;
        copy_page(memory, direct_map(pte_frame(pte)));
    }
    return true;
}

/* Faults. Every page is loaded already, so a fault is always the program's mistake. */

enum fault_result fault_take(struct space *space, vaddr_t address, enum access access, vaddr_t eip)
{
    const struct area *area = area_holding(space, address);

    if (!area)
        return FAULT_UNMAPPED;
    if (!area_allows(area, access))
        return FAULT_FORBIDDEN;

    const pte_t *pte = pte_find(space->directory, address);
    return pte && *pte ? FAULT_RESOLVED : FAULT_PAST_FILE;
}

enum fault_result fault_ahead(struct space *space, vaddr_t address, enum access access)
{
    return fault_take(space, address, access, 0);
}

/* Spaces */

struct space *space_create(struct thread *thread)
{
    struct space *space = kmalloc(sizeof(*space));
    struct directory *directory = space ? kernel_page_get() : NULL;

    if (!directory) {
        kfree(space);
        return NULL;
    }
    copy_page(directory, &kernel_directory);
    space->directory = directory;
    list_init(&space->areas);
    return space;
}

struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (!child)
        return NULL;
    list_for_each (struct area, area, &parent->areas, link) {
        if (!copy_area(area, child)) {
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
    kfree(space);
}

struct directory *space_directory(const struct space *space)
{
    return space->directory;
}

uint32_t space_size(const struct space *space)
{
    uint32_t pages = 0;

    pte_for_each (pte, address, space->directory, 0, USER_END)
        pages++;
    return pages;
}

void space_tick(struct space *space)
{
}

int space_map(struct space *space, const struct area *model)
{
    struct area *area = NULL;

    if (space_unmap(space, model->start, model->end) == 0)
        area = area_add(space, model);
    if (!area)
        return -ENOMEM;
    if (area->kind == AREA_STACK)
        area->start -= STACK_ROOM;
    if (load_area(area))
        return 0;
    space_unmap(space, area->start, area->end);
    return -ENOMEM;
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!areas_split_at(space, start) || !areas_split_at(space, end))
        return -ENOMEM;
    pte_for_each (pte, address, space->directory, start, end) {
        user_frame_free(direct_map(pte_frame(pte)));
        pte_set_absent(pte, address, PTE_EMPTY);
    }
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
            set_entry(pte, address, pte_frame(pte), area);
        start = area->end;
    }
    return 0;
}
