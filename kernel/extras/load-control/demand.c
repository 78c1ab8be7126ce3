#include "load-control/demand.h"

#include "allocation/allocation.h"
#include "dev/clock.h"
#include "dev/multiboot.h"
#include "prefetch/prefetch.h"

/* By default the window and the rates follow the disk: the more a fault costs, the fewer we accept.
 */
enum { FOLLOW_THE_DISK = 0, SEEKS_IN_A_WINDOW = 50, SEEKS_IF_OFTEN = 10, SEEKS_IF_SELDOM = 20 };
enum { SHORTEST_WINDOW_US = 100000, SHORTEST_SEEK_US = 100, SAMPLES_IN_A_WINDOW = 10 };

uint32_t load_control;
OPTION(load_control, .key = "load-control", .number = &load_control,
       .choices = CHOICES("none", "working-set", "pff"));

NUMBER_OPTION(window_option, "load-window", FOLLOW_THE_DISK, 1000, 1000000000); /* microseconds */
NUMBER_OPTION(upper_rate, "pff-upper", FOLLOW_THE_DISK, 1, 1000000); /* faults a second */
NUMBER_OPTION(lower_rate, "pff-lower", FOLLOW_THE_DISK, 1, 1000000);
COUNTER(pff_grown, "frames added to shares because faults came too often");
COUNTER(pff_shrunk, "frames taken from shares because faults came seldom");

#define READER_ESTIMATE ((enum reader)4) /* our copy of the accessed bit */

struct load *loads;
static policy_time_t *last_used; /* for each frame, by frame_owner_time */

static uint64_t space_cpu_ns(const struct space *space)
{
    return thread_cpu_ns(space->thread) + space->earlier_ns;
}

static uint32_t seek_us(void)
{
    return max(disk.seek_ns / (uint32_t)MICROSECOND, SHORTEST_SEEK_US);
}

static uint32_t window_us(void)
{
    return window_option ? window_option : max(SEEKS_IN_A_WINDOW * seek_us(), SHORTEST_WINDOW_US);
}

/* The running time between two faults at `rate`. */
static uint64_t gap_ns(uint32_t rate, uint32_t seeks_by_default)
{
    return rate ? (uint32_t)SECOND / rate : MICROSECOND * seeks_by_default * seek_us();
}

/* The working set */

/* Counts the resident pages that the space is charged for and that were used within the window. */
static uint32_t sample_working_set(struct space *space)
{
    uint32_t size = 0, window = window_us();
    policy_time_t space_time = time_source.of_space(space);

    pte_for_each (pte, address, space->directory, 0, USER_END) {
        struct page *page = pte_has_frame(pte) ? page_of_pte(pte) : NULL;

        if (!page || page->owner != space || page->pool == &locked_pool || page_is_prefetched(page))
            continue;

        policy_time_t now = space_time + page->clock_offset;
        if (page_take_accessed(page, READER_ESTIMATE))
            last_used[frame_number(&page->frame)] = now;
        size += now - last_used[frame_number(&page->frame)] < window;
    }
    return size;
}

/*
 * A process that hardly runs is sampled by the clock instead. Otherwise a page that is taken from
 * it in every sleep would count again at every fault.
 */
static bool sample_is_due(const struct load *load, uint64_t now)
{
    return now - load->last_sample_ns >= window_us() * (MICROSECOND / SAMPLES_IN_A_WINDOW) ||
           clock_now() - load->sampled_at >= window_us() * MICROSECOND;
}

/*
 * A sample cannot see the pages that have been taken from the working set. The faults between
 * samples make up for that: when every frame holds a page in use, the next fault shows an overload.
 */
static void measure_use(struct space *space, uint64_t now)
{
    struct load *load = load_of(space);

    load->in_use += load->new_pages;
    if (!sample_is_due(load, now))
        return;

    uint32_t sampled = sample_working_set(space);
    load->in_use = sampled + (load->new_pages > 0);
    if (load->sampled_at && load->new_pages == 0 && load->last_fault_ns <= load->last_sample_ns) {
        load->is_oversized = false;
        load->is_settled = true;
    }
    load->is_settled |= now > window_us() * MICROSECOND;
    load->last_sample_ns = now;
    load->sampled_at = clock_now();
}

static void follow_working_set(struct space *space)
{
    struct load *load = load_of(space);

    load->demand = demand_is_returning(space) ? max(load->demand, load->in_use) : load->in_use;
}

/* Page-fault frequency */

static void follow_fault_rate(struct space *space, uint64_t now)
{
    struct load *load = load_of(space);
    uint64_t gap = now - load->last_fault_ns;
    bool share_is_full = space->pool->size + load->new_pages > load->demand;

    if (load->new_pages > 0 && gap < gap_ns(upper_rate, SEEKS_IF_OFTEN)) {
        if (share_is_full && load->demand <= frames_on_offer()) {
            load->demand += load->new_pages;
            pff_grown.value += load->new_pages;
        }
    } else if (gap > gap_ns(lower_rate, SEEKS_IF_SELDOM) && load->in_use < load->demand &&
               !demand_is_returning(space)) {
        pff_shrunk.value += load->demand - load->in_use;
        load->demand = load->in_use;
    }
}

/* A newcomer */

static uint32_t untouched_pages(const struct space *space)
{
    uint32_t writable = 0;

    list_for_each (struct area, area, &space->areas, link)
        if (area_allows(area, ACCESS_WRITE))
            writable += (area->end - area->start) / PAGE_SIZE;
    return writable - min(writable, space->resident + space->swapped);
}

/*
 * Without a guess, every newcomer would seem to fit, fill what room there is, and be swapped out
 * again. We expect it to grow like the largest of the others, if it has asked for that much memory.
 */
void demand_guess(struct space *space)
{
    uint32_t largest = 0;

    load_of(space)->guess = 0;
    if (load_of(space)->is_settled)
        return;
    spaces_for_each (other)
        if (other != space && !load_of(other)->is_oversized)
            largest = max(largest, load_of(other)->demand);
    load_of(space)->guess = min(largest, load_of(space)->demand + untouched_pages(space));
}

/* All together */

bool demand_update(struct space *space)
{
    struct load *load = load_of(space);
    uint32_t old_claim = demand_claim(space);
    uint64_t now = space_cpu_ns(space);

    measure_use(space, now);
    if (load_control == LOAD_CONTROL_PFF)
        follow_fault_rate(space, now);
    else
        follow_working_set(space);
    if (load->new_pages > 0)
        load->last_fault_ns = now;
    load->new_pages = 0;
    load->is_oversized |= load->demand > frames_on_offer();
    demand_guess(space);

    if (demand_claim(space) == old_claim)
        return false;
    if (load_control == LOAD_CONTROL_PFF)
        EVENT("pff_share", "space=%u frames=%u", space->index, demand_claim(space));
    else
        EVENT("working_set", "space=%u pages=%u", space->index, demand_claim(space));
    return true;
}

/* One that would fault even with all of memory leaves room for the small ones that it may need. */
uint32_t demand_claim(const struct space *space)
{
    const struct load *load = load_of(space);

    if (load->is_oversized)
        return min(load->demand, frames_on_offer() / 4 * 3);
    return max(load->demand, load->guess);
}

void demand_trim(struct space *space)
{
    load_of(space)->demand = min(load_of(space)->demand, load_of(space)->in_use);
    load_of(space)->is_settled = true;
    load_of(space)->guess = 0;
}

void demand_begin_return(struct space *space)
{
    load_of(space)->pages_to_fetch =
        demand_claim(space) - min(demand_claim(space), space->resident);
    load_of(space)->in_use = 0;
    load_of(space)->returning_until_ns = space_cpu_ns(space) + window_us() * MICROSECOND;
}

bool demand_is_returning(const struct space *space)
{
    const struct load *load = load_of(space);

    return load->returning_until_ns > load->last_sample_ns;
}

/* Joining the pager */

/* Prepaging: a process back from suspension reads its pages as the swapper wrote them. */
static uint32_t pages_still_to_return(const struct space *space)
{
    return demand_is_returning(space) ? load_of(space)->pages_to_fetch : 0;
}

ON_IF(load_control, swap_in)
{
    if (event->page->owner && load_of(event->page->owner)->pages_to_fetch > 0)
        load_of(event->page->owner)->pages_to_fetch--;
}

ON_IF(load_control, frame_wanted)
{
    load_of(event->space)->new_pages++;
}

ON_IF(load_control, prefetch_used)
{
    load_of(event->space)->new_pages++;
}

ON_IF(load_control, space_destroyed)
{
    *load_of(event->space) = (struct load){0};
    space_is_suspended[event->space->index] = false;
}

ON_IF(load_control, make_tables)
{
    loads = boot_allocate((CACHE_SPACE + 1) * sizeof(*loads));
    last_used = boot_allocate(event->frames * sizeof(*last_used));
}

ON_IF(load_control, configure)
{
    allocation_claim = demand_claim;
    pages_to_prepage = pages_still_to_return;
    if (load_control == LOAD_CONTROL_PFF)
        allocation_make_local();
}
