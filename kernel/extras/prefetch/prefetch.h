/*
 * Prefetching. A read from swap also brings the next pages of the area, as far as they follow it on
 * the disk too. They arrive withheld, so that a soft fault shows whether each was worth it.
 */
#pragma once

#include "vm/swap.h"

/*
 * Reads the swapped page at `address` and up to `limit` in all below `end`, in one request and with
 * no fault. Returns how many came. May sleep.
 */
uint32_t prefetch_run(struct space *space, vaddr_t address, vaddr_t end, uint32_t limit);

/* Whether the page was read ahead, and has not been touched since. */
bool page_is_prefetched(const struct page *page);

TRACE_POINT(prefetch_used, struct space *space);

/* If set: how many pages, of any area, a process is known to want back soon. */
extern uint32_t (*pages_to_prepage)(const struct space *space);
