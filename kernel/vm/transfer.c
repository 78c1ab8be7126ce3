#include "vm/transfer.h"

#include "sched/thread.h"

uint32_t pages_in_transit;

/* A thread that waits for a page. Only those that wait for that page are woken. */
struct waiter {
    const struct page *page;
    struct list link, sleeper;
};

static struct list waiters = LIST_INIT(waiters);

void page_end_transit(struct page *page)
{
    if (--page->transits > 0)
        return;
    pages_in_transit--;
    list_for_each (struct waiter, waiter, &waiters, link)
        if (!waiter->page || waiter->page == page)
            thread_wake_all(&waiter->sleeper);
    page_free_if_unused(page);
}

void page_wait_for_transit(const struct page *page)
{
    struct waiter waiter = {.page = page, .sleeper = LIST_INIT(waiter.sleeper)};

    list_append(&waiters, &waiter.link);
    thread_sleep(&waiter.sleeper);
    list_remove(&waiter.link);
}

void transfer_init(struct transfer *transfer, enum direction direction, struct page *page)
{
    transfer->request.direction = direction;
    transfer->request.count = 0;
    transfer_add(transfer, page);
}

void transfer_add(struct transfer *transfer, struct page *page)
{
    struct disk_request *request = &transfer->request;

    /* Now, not at the end: a store that comes while the disk works must dirty the page again. */
    if (request->direction == DISK_WRITE)
        page_clear_dirty(page);
    page_begin_transit(page);
    transfer->pages[request->count] = page;
    request->buffers[request->count++] = frame_memory(&page->frame);
}

static void transfer_done(struct disk_request *request)
{
    struct transfer *transfer = container_of(request, struct transfer, request);

    for (uint32_t i = 0; i < request->count; i++) {
        if (request->direction == DISK_WRITE && request->failed)
            transfer->pages[i]->dirty = true;
        transfer->page_done(transfer->pages[i], request);
        page_end_transit(transfer->pages[i]);
    }
}

void transfer_start(struct transfer *transfer, uint32_t first_block,
                    void (*page_done)(struct page *page, const struct disk_request *request))
{
    transfer->page_done = page_done;
    transfer->request.first_block = first_block;
    disk_submit(&transfer->request, transfer_done);
}

bool page_start_write(struct transfer *transfer, struct page *page)
{
    if (!page->backing->has_room(page))
        return false;
    transfer_init(transfer, DISK_WRITE, page);
    page->backing->write(transfer);
    return true;
}

bool page_write(struct page *page)
{
    struct transfer transfer;

    return page_start_write(&transfer, page) && disk_wait(&transfer.request);
}
