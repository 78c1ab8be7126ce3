/* Writing a page in the background while it stays in memory, for WSClock and the buffer. */
#pragma once

#include "seams.h"
#include "vm/slot.h"

/* Taking the slot that another page keeps would only make that page dirty instead. */
static inline bool page_can_be_cleaned(const struct page *page)
{
    return page->transits == 0 && (page->backing == &swap ? page->slot || free_slot_count > 0
                                                          : page->backing->has_room(page));
}
