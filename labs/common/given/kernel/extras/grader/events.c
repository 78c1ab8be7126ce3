/*
 * Listens to what the labs' code says with TRACE. An event counts only if its arguments fit what
 * happened, and if it is about a check's pages, since the probe's own differ with the compiler.
 */
#include "common.h"
#include "dev/multiboot.h"
#include "vm/swap.h"

static bool is_checked(vaddr_t address)
{
    return address >= 0x10000000 && address < 0x40000000;
}

/* Eviction */

COUNTER(withheld_events, "pages that were said to be withheld");
COUNTER(early_withheld_events, "PTEs that were still present at such a time");
ON(withheld)
{
    withheld_events.value++;
    page_for_each_mapping (mapping, event->page)
        early_withheld_events.value += *mapping.pte & BIT_PRESENT;
}

COUNTER(evict_events, "evictions that were told of with their `why`, while the page had its owner");
COUNTER(dirty_evict_events, "evictions that were said to need a write");
ON(evict)
{
    evict_events.value += event->page->owner && event->why && strcmp(event->why, "check") == 0;
    dirty_evict_events.value += event->was_dirty;
}

COUNTER(page_lost_events, "pages that were said to be lost, before their frame was freed");
ON(page_lost)
{
    page_lost_events.value += event->page->use == FRAME_USER;
}

static uint32_t *written_slots; /* a bitmap */

ON(make_tables)
{
    written_slots = boot_allocate(BITMAP_WORDS(slot_count) * sizeof(uint32_t));
}

ON(swap_out)
{
    bitmap_add(written_slots, slot_number(event->page->slot));
}

COUNTER(slot_freed_events, "slots that held a page, and were said to be freed");
ON(slot_freed)
{
    if (event->slot < slot_count && bitmap_has(written_slots, event->slot)) {
        bitmap_remove(written_slots, event->slot);
        slot_freed_events.value++;
    }
}

/* Sharing */

COUNTER(share_events, "entries that a parent was said to share with its child");
ON(share)
{
    share_events.value +=
        is_checked(event->address) && event->parent == own_space() && event->child != event->parent;
}

COUNTER(space_forked_events, "forks that were told of, with the number of the child's pages");
ON(space_forked)
{
    space_forked_events.value += event->parent == own_space() && event->child != event->parent &&
                                 event->pages == event->child->resident + event->child->swapped;
}

COUNTER(sharer_left_events, "mappings that were said to have ended, before their page was freed");
ON(sharer_left)
{
    sharer_left_events.value += is_checked(event->page->address) && event->page->use == FRAME_USER;
}

COUNTER(cow_takeover_events, "pages that the writer was said to take over");
ON(cow_takeover)
{
    cow_takeover_events.value += is_checked(event->address) && event->space == own_space();
}

COUNTER(cow_copy_events, "copies that were told of, from the original's frame to the new one");
ON(cow_copy)
{
    const struct page *from = page_in(event->from), *to = page_in(event->to);

    cow_copy_events.value += is_checked(event->address) && event->space == own_space() &&
                             from != to && from->sharers.count > 0 &&
                             (to->sharers.count == 0 || to == page_at(own_space(), event->address));
}

/* What the labs' code asks of ours */

static vaddr_t latest_fault;

ON(fault)
{
    latest_fault = event->address;
}

COUNTER(calls_of_frame_get, "in faults on a check's pages");
ON(frame_wanted)
{
    calls_of_frame_get.value += is_checked(latest_fault);
}

COUNTER(areas_in_use, "areas that were created, and not destroyed");
ON(area_created)
{
    areas_in_use.value++;
}

ON(area_destroyed)
{
    areas_in_use.value--;
}

/* The frame's next page would start with them, which the stand-in for fork happens to hide. */
ON(page_freed)
{
    const struct sharers none = {0};

    if (memcmp(&event->page->sharers, &none, sizeof(none)) != 0)
        panic("the frame of page 0x%x is being freed, but its set of sharers is not empty",
              event->page->address);
}
