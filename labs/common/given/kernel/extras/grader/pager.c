/* Lets a check take one of the pager's steps on a page of its choice, and make frame_get sleep. */
#include "common.h"
#include "grader/calls.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static bool (*other_failure)(void);
static vaddr_t faulting_at[PROCESS_LIMIT], trap_address;
static uint32_t requests_to_trap;
static struct list sleeper = LIST_INIT(sleeper);
static bool is_holding, is_to_fail;

ON(fault)
{
    faulting_at[current_process()->index] = page_round_down(event->address);
}

ON(fault_done)
{
    faulting_at[current_process()->index] = 0;
}

static bool hold_request(void)
{
    if (requests_to_trap == 0 || faulting_at[current_process()->index] != trap_address ||
        --requests_to_trap > 0)
        return other_failure && other_failure();
    for (is_holding = true; is_holding;)
        thread_sleep(&sleeper);
    return is_to_fail;
}

ON(start)
{
    other_failure = allocation_fails;
    allocation_fails = hold_request;
}

static bool release(bool fails)
{
    bool was_holding = is_holding;

    is_to_fail = fails;
    is_holding = false;
    requests_to_trap = 0;
    thread_wake_all(&sleeper);
    return was_holding;
}

ON(halt)
{
    release(false);
}

/* Two more mappings come and go. Gives the count of sharers after each change, as four digits. */
static int map_twice(struct page *page, struct space *space, vaddr_t address)
{
    struct sharers before = page->sharers;
    uint32_t counts = 0;

    for (int i = 0; i < 4; i++) {
        pte_t entry = frame_address(&page->frame).value | PTE_WITHHELD << KIND_SHIFT;

        if (i < 2)
            page_add_sharer(page, space);
        else
            page_unmap_at(page, (struct mapping){space, address, &entry});
        counts = counts << 4 | page->sharers.count % 16;
    }
    page->sharers = before;
    return (int)counts;
}

static int take_step(enum pager_request step, const struct process *process, vaddr_t address)
{
    struct page *page = process && process->space ? page_at(process->space, address) : NULL;

    if (!page || page->transits > 0)
        return NO_FRAME;
    switch (step) {
    case PAGER_EVICT:
        return evict(page, "check");
    case PAGER_CLEAN:
        return page_write(page);
    case PAGER_AGE:
        return page_take_accessed(page, READER_POLICY);
    case PAGER_READERS:
        return page->accessed;
    case PAGER_TAKE_DIRTY:
        page->dirty = true;
        return pte_take_dirty(pte_walk(process->space->directory, address), address);
    case PAGER_KNOWS_OWNER:
        return page->owner && page->frame.page == page_id(page->owner, page->address);
    case PAGER_SHARE_AREA:
        return area_find(process->space, address)->is_shared = true;
    case PAGER_FLIP_WRITABLE:
        *pte_walk(process->space->directory, address) ^= BIT_WRITABLE;
        tlb_flush(address);
        return true;
    case PAGER_GIVE_UP:
        frame_release(&page->frame);
        return true;
    case PAGER_IS_RELEASED:
        return page->pool == &released_pool;
    case PAGER_MAP_TWICE:
        return map_twice(page, process->space, address);
    default:
        return -EINVAL;
    }
}

SYSCALL(pager, FL_PAGER)
{
    uint32_t capacity = global_pool.capacity;

    switch (argument[0]) {
    case PAGER_HAS_SLOT:
        return slot_allocate() != NULL;
    case PAGER_HAS_ROOM:
        return slots_have_room();
    case PAGER_SLOT_OF:
        return (int)pte_slot(&(pte_t){argument[2]});
    case PAGER_IS_SIZED:
        pools_resize();
        return capacity == global_pool.capacity;
    case PAGER_HOLD:
        trap_address = argument[1];
        requests_to_trap = argument[2];
        return 0;
    case PAGER_RELEASE:
        return release(argument[1]);
    default:
        return take_step(argument[0], process_named(argument[1]), argument[2]);
    }
}
