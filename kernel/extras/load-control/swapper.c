/*
 * The swapper writes a suspended process out. It never sleeps: an alarm calls it again after each
 * write, so it needs no thread.
 */
#include "cluster/cluster.h"
#include "dev/clock.h"
#include "load-control/load.h"
#include "vm/reclaim.h"

COUNTER(suspended_pages, "pages evicted because their process was suspended");

static void carry_on(struct alarm *alarm);
static struct alarm next_step = {.ring = carry_on};
static struct list waiting = LIST_INIT(waiting);
static struct transfer writing;
static bool is_at_work;

/* A write has ended, well or badly. It may be ours. */
static void look_again(void)
{
    if (is_at_work && !writing.request.is_pending)
        alarm_set(&next_step, clock_now());
}

ON_IF(load_control, swap_out)
{
    look_again();
}

ON_IF(load_control, slot_retired)
{
    look_again();
}

/* Charges the page to a process that still runs, if one has it too. */
static bool leave_to_active_sharer(struct page *page)
{
    page_for_each_mapping (mapping, page) {
        if (is_suspended(mapping.space))
            continue;
        if (is_suspended(page->owner))
            page_change_owner(page, mapping.space, mapping.address);
        return true;
    }
    return false;
}

/* Evicts the page, unless it has to stay. False if it must be written first, which then starts. */
static bool send_page_out(struct page *page)
{
    /* In any other pool it is locked, or somebody else is evicting it. */
    if (!page_is_under_policy(page) && page->pool != &buffer_pool)
        return true;
    if (page->transits > 0 || page_is_guarded(page) || leave_to_active_sharer(page))
        return true;
    if (!page_is_dirty(page)) {
        suspended_pages.value += evict(page, "suspended");
    } else if (page->backing == &swap && swap.has_room(page)) {
        transfer_init(&writing, DISK_WRITE, page);
        cluster_write(&writing, REQUEST_BLOCKS);
        return false;
    }
    return true;
}

/* False if it has to wait for a write. */
static bool send_space_out(struct space *space)
{
    vaddr_t *address = &load_of(space)->next_to_leave;

    for (const pte_t *pte; (pte = pte_next(space->directory, address, USER_END));
         *address += PAGE_SIZE)
        if (pte_has_frame(pte) && !send_page_out(page_of_pte(pte)))
            return false;
    return true;
}

static void carry_on(struct alarm *alarm)
{
    spaces_for_each (space) {
        if (load_of(space)->is_leaving && is_suspended(space) && !send_space_out(space))
            return;
        load_of(space)->is_leaving = false;
    }
    is_at_work = false;
    thread_wake_all(&waiting);
}

void swapper_send_out(struct space *space)
{
    load_of(space)->is_leaving = true;
    load_of(space)->next_to_leave = 0;
    is_at_work = true;
    look_again();
}

bool swapper_wait(void)
{
    if (!is_at_work)
        return false;
    thread_sleep(&waiting);
    return true;
}
