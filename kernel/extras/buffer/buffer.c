/*
 * Page buffering. The policy's victims wait in a buffer, unmapped but intact, and their frames
 * count as free. A fault takes the oldest clean one, so it rarely waits for a write; a page that is
 * wanted again before its frame is reused comes back with no I/O.
 */
#include "cleaning/cleaning.h"
#include "common.h"
#include "dev/clock.h"
#include "dev/disk.h"
#include "dev/link.h"
#include "dev/terminal.h"
#include "vm/reclaim.h"

/* The daemon looks at the disk a few times in the course of a request. */
enum { LOOKS_IN_A_SEEK = 4, SHORTEST_PERIOD_NS = 25000 };

NUMBER_OPTION(low_watermark, "buffer-low", 0, 0, 1 << 20);
NUMBER_OPTION(high_watermark, "buffer-high", 0, 0, 1 << 20);
COUNTER(buffer_rescues, "pages that came back from the buffer with no I/O");
COUNTER(buffer_cleanings, "writes that the daemon started while the disk was idle");

static bool (*make_room_without_buffer)(struct space *space);

/* The oldest page in the buffer that is not in transit and has that state, or NULL. */
static struct page *oldest_buffered(bool dirty)
{
    pool_for_each (frame, &buffer_pool)
        if (page_in(frame)->transits == 0 && page_in(frame)->dirty == dirty)
            return page_in(frame);
    return NULL;
}

/* The daemon. It never waits for its writes, so it needs an alarm but no thread. */
static void clean_while_disk_is_idle(struct alarm *alarm)
{
    struct page *page = oldest_buffered(true);

    if (!page || !page_can_be_cleaned(page))
        return;
    if (disk.pending == 0) {
        buffer_cleanings.value++;
        PAGE_EVENT("buffer_cleaning", page);
        frame_clean(&page->frame);
    }
    alarm_set(alarm, clock_now() + max(disk.seek_ns / LOOKS_IN_A_SEEK, SHORTEST_PERIOD_NS));
}

static bool buffer_a_victim(struct space *space)
{
    static struct alarm daemon = {.ring = clean_while_disk_is_idle};
    struct page *page = victim_for(space);

    if (!page)
        return false;
    page_move(page, &buffer_pool);
    page_withhold(page);
    EVENT("buffered", "page=%x frame=%u dirty=%u", page->address, frame_number(&page->frame),
          page->dirty);
    if (page->dirty && !daemon.is_set)
        alarm_set(&daemon, clock_now());
    return true;
}

static bool make_room_through_buffer(struct space *space)
{
    if (space && space->pool->size >= space->pool->capacity && buffer_a_victim(space))
        return true;

    if (buffer_pool.size <= low_watermark)
        while (buffer_pool.size < buffer_pool.capacity && buffer_a_victim(NULL))
            continue;

    struct page *page = oldest_buffered(false);
    if (!page)
        page = oldest_buffered(true);
    if (!page)
        return make_room_without_buffer(space);
    evict(page, "buffer");
    return true;
}

/* The fault itself puts the page back under the policy. */
ON_IF(high_watermark, soft_fault)
{
    buffer_rescues.value += event->page->pool == &buffer_pool;
}

ON_IF(high_watermark, limit_changed)
{
    buffer_pool.capacity = min(high_watermark, frame_limit - FEWEST_FRAMES);
}

ON_IF(high_watermark, configure)
{
    pool_start_as_queue(&buffer_pool);
    make_room_without_buffer = make_room_for;
    make_room_for = make_room_through_buffer;
}

ON(start)
{
    if (low_watermark > high_watermark || high_watermark > frame_limit - FEWEST_FRAMES)
        refuse_to_boot(
            "the buffer's watermarks %u:%u must rise, and leave %u of the %u frames outside it\n",
            low_watermark, high_watermark, FEWEST_FRAMES, frame_limit);
}
