/*
 * A page's first contents. These stand-ins are eager: the first fault in an area loads all of it,
 * and the stack has a fixed size. Neither copes with a failure. Yours will work in another way.
 */
#include "dev/terminal.h"
#include "lib/arithmetic.h"
#include "lib/string.h"
#include "sched/thread.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static bool is_missing(const struct area *area, vaddr_t page)
{
    const pte_t *pte = pte_find(area->space->directory, page);

    return page >= area->start && page < area->end && (!pte || !*pte);
}

/* Maps whatever frames are free, and then writes through the program's own addresses. */
static void load_at_once(struct area *area, vaddr_t start, vaddr_t end)
{
    uint32_t protection = area->protection;
    uint32_t skipped = min(area->file.size, area->file_page * PAGE_SIZE + (start - area->start));

    area->protection |= PROT_WRITE;
    for (vaddr_t page = start; page < end; page += PAGE_SIZE) {
        if (!space_make_entry(area->space, page) || !memory_has_room())
            panic("the demand lab's stand-in has no room for the whole area at 0x%x", area->start);
        page_install(frame_take(FRAME_USER), area, page);
    }
    mmu_switch(area->space->directory);
    memset((void *)start, 0, end - start);
    memcpy((void *)start, area->file.data + skipped, min(area->file.size - skipped, end - start));
    area->protection = protection;
    for (vaddr_t page = start; page < end && !(protection & PROT_WRITE); page += PAGE_SIZE)
        *pte_walk(area->space->directory, page) &= ~BIT_WRITABLE;
    mmu_switch(current_thread->context.directory); /* which also empties the TLB */
}

/* Steps 2 to 4. Handles a fault on the page that starts at `address`, which is nowhere yet. */
enum fault_result fill_page(struct area *area, vaddr_t address)
{
    vaddr_t start = address, end = address + PAGE_SIZE;

    if (area->file.backing)
        return area->file.backing->fault(area, address);
    while (is_missing(area, start - PAGE_SIZE))
        start -= PAGE_SIZE;
    while (is_missing(area, end))
        end += PAGE_SIZE;
    load_at_once(area, start, end);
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
