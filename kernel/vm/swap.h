/* Swap: the backing store of every page that is not a file's own. */
#pragma once

#include "vm/slot.h"
#include "vm/transfer.h"

/* Makes a newly filled frame the page at `address`, with swap behind it, and maps it. */
struct page *page_install(struct frame *frame, struct area *area, vaddr_t address);

/* Points the PTEs of a slot's sharers at an empty frame, withheld until it has been read in. */
struct page *page_from_slot(struct frame *frame, struct space *owner, vaddr_t address);

/* Starts a transfer of pages whose slots lie side by side. */
void swap_start(struct transfer *transfer);
