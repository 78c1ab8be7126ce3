/*
 * A page's first contents. These stand-ins are eager: the first fault in an area loads all of it,
 * and the stack has a fixed size. Neither copes with a failure.
 */
#include "dev/terminal.h"
#include "lib/string.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static void load_area(struct area *area)
{
    uint32_t offset = area->file_page * PAGE_SIZE;

    for (vaddr_t page = area->start; page < area->end; page += PAGE_SIZE, offset += PAGE_SIZE) {
        pte_t *pte = space_make_entry(area->space, page);

        assert(pte);
        if (pte_kind(pte) != PTE_EMPTY && pte_kind(pte) != PTE_DROPPED)
            continue;

        struct frame *frame = frame_get(area->space, page);
        assert(frame);
        char *bytes = frame_memory(frame);
        for (uint32_t i = 0; i < PAGE_SIZE; i++)
            bytes[i] = offset + i < area->file.size ? area->file.data[offset + i] : 0;
        page_install(frame, area, page)->dirty = true;
    }
}

/* Steps 2 to 4. Handles a fault on the page that starts at `address`, which is nowhere yet. */
enum fault_result fill_page(struct area *area, vaddr_t address)
{
    if (area->file.backing)
        return area->file.backing->fault(area, address);
    load_area(area);
    return FAULT_RESOLVED;
}

/* Step 5. `address` is in no area. Returns the stack, grown to hold it, or NULL. */
struct area *area_grow_stack(struct space *space, vaddr_t address)
{
    struct area *stack = area_find(space, STACK_TOP - 1);

    if (!stack || STACK_TOP - 1 - address >= 16 * PAGE_SIZE)
        return NULL;
    stack->start = STACK_TOP - 16 * PAGE_SIZE;
    return stack;
}
