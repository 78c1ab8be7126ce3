/* Swap: which slots are free, and moving a page between its frame and its slot. */
#include "dev/disk.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "sched/thread.h"
#include "vm/pager.h"

uint32_t transfers_under_way;

static uint32_t *free_slots, free_count;         /* a stack */
static struct list keepers = LIST_INIT(keepers); /* pages that came back, and kept their slots */
static struct list waiters = LIST_INIT(waiters); /* threads in swap_wait */

/* Slots */

void swap_init(void)
{
    free_slots = boot_allocate(disk.swap_blocks * sizeof(*free_slots));
    for (uint32_t slot = disk.swap_blocks; slot > 0; slot--)
        free_slots[free_count++] = slot - 1;
}

uint32_t swap_slots_used(void)
{
    return disk.swap_blocks - free_count;
}

bool swap_has_room(const struct page *page)
{
    return page->slot != NO_SLOT || free_count > 0 || !list_is_empty(&keepers);
}

void swap_release(struct page *page)
{
    if (page->slot != NO_SLOT)
        free_slots[free_count++] = page->slot;
    page->slot = NO_SLOT;
    list_remove(&page->keeper_link);
}

static uint32_t take_slot(void)
{
    if (free_count == 0) {
        struct page *keeper = container_of(keepers.next, struct page, keeper_link);

        keeper->is_dirty = true; /* its frame now has the only copy */
        swap_release(keeper);
    }
    return free_slots[--free_count];
}

/* Transfers */

/* While the page is moving, nobody else maps it, evicts it, destroys it or takes its slot. */
static bool transfer(struct page *page, enum direction direction)
{
    struct disk_request request = {
        .direction = direction, .first_block = page->slot, .count = 1, .buffers = {page->frame}};

    page->is_moving = true;
    transfers_under_way++;
    disk_submit(&request, NULL);
    bool succeeded = disk_wait(&request);
    transfers_under_way--;
    page->is_moving = false;
    thread_wake_all(&waiters); /* they run only after our caller has finished with the page */
    return succeeded;
}

bool swap_read(struct page *page)
{
    if (!transfer(page, DISK_READ))
        return false;
    list_append(&keepers, &page->keeper_link);
    return true;
}

bool swap_write(struct page *page)
{
    assert(swap_has_room(page));
    list_remove(&page->keeper_link);
    if (page->slot == NO_SLOT)
        page->slot = take_slot();
    if (!transfer(page, DISK_WRITE)) {
        page->slot = NO_SLOT; /* a bad slot is given up for good */
        return false;
    }
    page->is_dirty = false;
    return true;
}

void swap_wait(void)
{
    assert(transfers_under_way > 0);
    thread_sleep(&waiters);
}
