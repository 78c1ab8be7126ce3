/* A lab's tree has no prefetching, so a process that is readmitted faults its pages back in. */
#pragma once

#include "common.h"
#include "vm/swap.h"

SHARED uint32_t (*pages_to_prepage)(const struct space *space);
TRACE_POINT(prefetch_used, struct space *space);

static inline bool page_is_prefetched(const struct page *page)
{
    return false;
}
