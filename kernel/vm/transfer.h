/* Moving pages between their frames and the disk. */
#pragma once

#include "dev/disk.h"
#include "vm/page.h"

extern uint32_t pages_in_transit;

/* In between, the page is not evictable and its frame is not freed. The pairs may nest. */
static inline void page_begin_transit(struct page *page)
{
    if (page->transits++ == 0)
        pages_in_transit++;
}

void page_end_transit(struct page *page);

/* Sleeps until the page's transit ends, or with NULL any page's. It may wake sooner. */
void page_wait_for_transit(const struct page *page);

/* One request to the disk, for pages whose blocks lie side by side. */
struct transfer {
    struct disk_request request;
    struct page *pages[REQUEST_BLOCKS];
    void (*page_done)(struct page *page, const struct disk_request *request);
};

/* Begins a transfer of one page, and adds another. They are in transit until it is over. */
void transfer_init(struct transfer *transfer, enum direction direction, struct page *page);
void transfer_add(struct transfer *transfer, struct page *page);

/* At the end, calls `page_done` for each page. After a failed write, the pages are dirty again. */
void transfer_start(struct transfer *transfer, uint32_t first_block,
                    void (*page_done)(struct page *page, const struct disk_request *request));

/* Writes a page to its backing store. False if there is no room or the disk fails. May sleep. */
bool page_write(struct page *page);

/* Only starts that. False if there is no room. */
bool page_start_write(struct transfer *transfer, struct page *page);
