/* An event for each trace point, but for those of watch.c. docs/events.md lists them. */
#include "events/stream.h"
#include "vm/swap.h"

static uint32_t frame_of(const struct page *page)
{
    return frame_number(&page->frame);
}

/* Processes */

LOG(fork)
{
    const struct process *child = event->child;

    EVENT("fork", "child=%d space=%u how=%s", child->thread.id, child->space->index,
          child->space == own_space() ? "vfork" : "fork");
}

LOG(exec)
{
    EVENT("exec", "space=%u program=%s", own_space()->index, event->process->program.name);
}

LOG(exit)
{
    int status = event->process->wait_status;

    EVENT("exit", "status=%u signal=%u", status >> 8, status & 0x7f);
}

LOG(oom_kill)
{
    EVENT("oom_kill", "process=%d pages=%u", event->process->thread.id, event->pages);
}

LOG(space_created)
{
    const struct space *space = event->space;

    EVENT("space_created", "space=%u process=%d directory=%x", space->index, space->thread->id,
          physical_address(space->directory).value);
}

LOG(space_destroyed)
{
    EVENT("space_destroyed", "space=%u", event->space->index);
}

LOG(limit_changed)
{
    EVENT("memory", "frames=%u slots=%u", frame_limit, slot_count);
}

/* Faults */

LOG(fault)
{
    watch_frames();
    EVENT("fault", "number=%u space=%u address=%x access=%s eip=%x", event->number,
          event->space->index, event->address, event->access == ACCESS_WRITE ? "write" : "read",
          event->eip);
}

LOG(fault_done)
{
    static const char *const names[] = {
        "resolved", "", "unmapped", "forbidden", "past-file", "unreadable", "no-memory",
    };

    watch_frames();
    EVENT("fault_done", "result=%s", names[event->result]);
}

LOG(zero_fill)
{
    EVENT("zero_fill", "space=%u page=%x frame=%u area=%s", event->area->space->index,
          event->address, frame_number(event->frame), area_name(event->area));
}

LOG(file_read)
{
    const struct area *area = event->area;

    EVENT("file_read", "space=%u page=%x frame=%u file=%s offset=%u", area->space->index,
          event->address, frame_number(event->frame), area_name(area),
          area_file_page(area, event->address) * PAGE_SIZE);
}

LOG(soft_fault)
{
    EVENT("soft_fault", "space=%u page=%x frame=%u buffered=%u", event->space->index,
          event->address, frame_of(event->page), event->page->pool == &buffer_pool);
}

LOG(cow_copy)
{
    EVENT("unshare", "space=%u page=%x from=%u frame=%u", event->space->index, event->address,
          frame_number(event->from), frame_number(event->to));
    EVENT("cow_copy", "space=%u page=%x", event->space->index, event->address);
}

LOG(cow_takeover)
{
    EVENT("cow_takeover", "space=%u page=%x", event->space->index, event->address);
}

/* Mappings */

LOG(map)
{
    EVENT("map", "space=%u page=%x frame=%u writable=%u", event->space->index, event->address,
          frame_of(event->page), event->writable);
}

LOG(share)
{
    EVENT("share", "from=%u space=%u page=%x writable=%u", event->parent->index,
          event->child->index, event->address,
          pte_writable(pte_walk(event->child->directory, event->address)));
}

LOG(protect)
{
    const pte_t *pte = pte_find(event->space->directory, event->address);

    EVENT("protect", "space=%u page=%x present=%u writable=%u", event->space->index, event->address,
          pte_kind(pte) == PTE_PRESENT, pte_writable(pte));
}

LOG(unmap)
{
    EVENT("unmap", "space=%u page=%x", event->space->index, event->address);
}

LOG(withheld)
{
    EVENT("withheld", "frame=%u dirty=%u", frame_of(event->page), event->page->dirty);
}

LOG(owner_changed)
{
    EVENT("owner", "space=%u page=%x frame=%u", event->page->owner->index, event->page->address,
          frame_of(event->page));
}

LOG(page_freed)
{
    EVENT("frame_freed", "frame=%u", frame_of(event->page));
}

/* Eviction and swap */

LOG(evict)
{
    const struct page *page = event->page;

    EVENT("evict", "page=%x frame=%u why=%s dirty=%u slot=%d", page->address, frame_of(page),
          event->why, event->was_dirty, page->slot ? (int)slot_number(page->slot) : -1);
}

LOG(swap_request)
{
    const struct disk_request *request = &event->transfer->request;

    EVENT("swap_request", "access=%s slot=%u count=%u queued=%u",
          request->direction == DISK_WRITE ? "write" : "read",
          slot_number(event->transfer->pages[0]->slot), request->count, disk.pending);
}

LOG(swap_in)
{
    const struct page *page = event->page;

    EVENT("swap_in", "space=%u page=%x frame=%u slot=%u", page->owner->index, page->address,
          frame_of(page), slot_number(page->slot));
}

LOG(swap_out)
{
    const struct page *page = event->page;

    EVENT("swap_out", "page=%x frame=%u slot=%u", page->address, frame_of(page),
          slot_number(page->slot));
}

LOG(page_lost)
{
    PAGE_EVENT("page_lost", event->page);
}

LOG(slot_freed)
{
    EVENT("slot_freed", "slot=%u", event->slot);
}

LOG(slot_retired)
{
    EVENT("slot_retired", "slot=%u", event->slot);
}
