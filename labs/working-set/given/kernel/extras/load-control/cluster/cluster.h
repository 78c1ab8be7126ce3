/* A lab's tree has no clustering, so the swapper writes one page at a time. */
#pragma once

#include "vm/swap.h"

static inline void cluster_write(struct transfer *transfer, uint32_t limit)
{
    swap.write(transfer);
}
