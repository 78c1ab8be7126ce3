/* Lets a check take one of the pager's steps on a page of its choice, and make frame_get sleep. */
#include "common.h"
#include "grader/calls.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* clang-format off */
#define COUNT(point, summary) COUNTER(point##_events, summary); ON(point) { point##_events.value++; }

COUNT(page_lost,   "pages whose slot could not be read")
COUNT(slot_freed,  "slots that became free")
COUNT(share,       "entries that fork gave to a child")
/* clang-format on */

COUNTER(sharer_left_events, "mappings that were said to have ended, before their page was freed");
ON(sharer_left)
{
    sharer_left_events.value += event->page->use == FRAME_USER;
}

COUNTER(withheld_events, "pages that were said to be withheld, and were");
ON(withheld)
{
    page_for_each_mapping (mapping, event->page)
        if (*mapping.pte & BIT_PRESENT)
            return;
    withheld_events.value++;
}

COUNTER(dirty_evict_events, "evictions that were said to need a write");
COUNTER(ownerless_evict_events, "evictions that were told of after the page had lost its owner");
ON(evict)
{
    ownerless_evict_events.value += !event->page->owner;
    dirty_evict_events.value += event->was_dirty;
}

/* The frame's next page would start with them, which the stand-in for fork happens to hide. */
ON(page_freed)
{
    const struct sharers none = {0};

    if (memcmp(&event->page->sharers, &none, sizeof(none)) != 0)
        panic("the frame of page 0x%x is being freed, but its set of sharers is not empty",
              event->page->address);
}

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

static int take_step(enum pager_request step, const struct process *process, vaddr_t address)
{
    struct page *page = process && process->space ? page_at(process->space, address) : NULL;

    if (!page || page->transits > 0)
        return NO_FRAME;
    return step == PAGER_EVICT   ? evict(page, "check")
           : step == PAGER_CLEAN ? page_write(page)
                                 : page_take_accessed(page, READER_POLICY);
}

SYSCALL(pager, FL_PAGER)
{
    uint32_t capacity = global_pool.capacity;

    switch (argument[0]) {
    case PAGER_HAS_SLOT:
        return slot_allocate() != NULL;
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
