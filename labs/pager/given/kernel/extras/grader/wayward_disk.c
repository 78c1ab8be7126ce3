/* A disk that does all that a real one may: it fails, and ends its requests in any order. */
#include "dev/clock.h"
#include "dev/disk.h"
#include "grader/project.h"
#include "lib/bitmap.h"
#include "syscall/syscall.h"

enum { MOST_BLOCKS = 1024 }; /* a check that counts blocks has no more swap than this */

static void (*pass_on)(struct disk_request *request);
static uint32_t next_delay_ms[2], failures_left[2]; /* by direction */
static uint32_t shuffle_state;
static uint32_t used[BITMAP_WORDS(MOST_BLOCKS)], failed[BITMAP_WORDS(MOST_BLOCKS)];

static struct delayed {
    struct alarm alarm;
    struct disk_request *request;
} delayed[PROCESS_LIMIT];

/* Most are quick. One in eight is so slow that many others pass it. */
static uint64_t random_delay(void)
{
    shuffle_state = shuffle_state * 1664525 + 1013904223;

    uint32_t bits = shuffle_state >> 16;
    return bits % 8 == 0 ? 4 * MILLISECOND : (1 + bits / 8 % 100) * MICROSECOND;
}

static void end_delay(struct alarm *alarm)
{
    pass_on(container_of(alarm, struct delayed, alarm)->request);
}

static void note_blocks(const struct disk_request *request)
{
    uint32_t end = request->first_block + request->count;

    for (uint32_t block = request->first_block; block < end && block < MOST_BLOCKS; block++)
        bitmap_add(request->failed ? failed : used, block);
}

static void intercept(struct disk_request *request)
{
    enum direction direction = request->direction;
    uint64_t delay = shuffle_state ? random_delay() : next_delay_ms[direction] * MILLISECOND;

    next_delay_ms[direction] = 0;
    if (failures_left[direction] > 0) {
        failures_left[direction]--;
        request->failed = true;
    }
    note_blocks(request);

    for (unsigned i = 0; delay && i < ARRAY_SIZE(delayed); i++) {
        if (!delayed[i].alarm.is_set) {
            delayed[i] = (struct delayed){{.ring = end_delay}, request};
            alarm_set(&delayed[i].alarm, clock_now() + delay);
            return;
        }
    }
    pass_on(request);
}

/* Before machine.c starts, so that it counts a request when it is made. */
ON(configure)
{
    pass_on = disk_start;
    disk_start = intercept;
}

static int count_blocks(void)
{
    int count = 0;

    for (unsigned i = 0; i < ARRAY_SIZE(used); i++) {
        count += __builtin_popcount(used[i] | failed[i]);
        used[i] = 0;
    }
    return count;
}

int wayward_disk_control(enum project_request request, unsigned first, unsigned second)
{
    switch (request) {
    case PROJECT_DELAY:
        next_delay_ms[first % 2] = second;
        return 0;
    case PROJECT_FAIL:
        failures_left[first % 2] = second;
        return 0;
    case PROJECT_SHUFFLE:
        shuffle_state = first;
        return 0;
    case PROJECT_BLOCKS:
        return count_blocks();
    default:
        return -EINVAL;
    }
}
