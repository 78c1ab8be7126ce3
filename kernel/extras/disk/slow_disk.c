/*
 * The cost of a real disk, in front of the ramdisk. Requests are served one at a time, in order of
 * arrival. Each pays for a seek, then a fiftieth of that for every block, and ends on an interrupt.
 */
#include "dev/clock.h"
#include "dev/disk.h"
#include "lib/counter.h"
#include "lib/option.h"
#include "seams.h"

enum { BLOCKS_PER_SEEK_TIME = 50 };

OPTION(seek_ns, .key = "disk", .number = &disk.seek_ns, .maximum = UINT32_MAX);
COUNTER(disk_busy_ns, "time that the disk spent on requests");

static void (*move_data)(struct disk_request *request);
static struct list queue = LIST_INIT(queue); /* the first is being served */

static void finish_first(struct alarm *alarm);

static void start_first(uint64_t now)
{
    static struct alarm completion = {.ring = finish_first};
    const struct disk_request *request = container_of(queue.next, struct disk_request, link);
    uint64_t cost = disk.seek_ns + (uint64_t)request->count * (disk.seek_ns / BLOCKS_PER_SEEK_TIME);

    disk_busy_ns.value += cost;
    alarm_set(&completion, now + cost);
}

static void finish_first(struct alarm *alarm)
{
    struct disk_request *request = container_of(queue.next, struct disk_request, link);

    list_remove(&request->link);
    if (!list_is_empty(&queue))
        start_first(alarm->time);
    move_data(request);
}

static void join_queue(struct disk_request *request)
{
    list_append(&queue, &request->link);
    if (queue.next == &request->link)
        start_first(clock_now());
}

ON_IF(disk.seek_ns, configure)
{
    move_data = disk_start;
    disk_start = join_queue;
}
