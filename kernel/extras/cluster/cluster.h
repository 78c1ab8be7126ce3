/*
 * Clustering. The seek is most of what a write costs, so a page that has to be written takes the
 * dirty pages after it along. They stay in memory, clean, and cost nothing when their turn comes.
 */
#pragma once

#include "vm/swap.h"

/* How far past a page its neighbours may lie. */
#define CLUSTER_REACH (256 * PAGE_SIZE)

/* As swap.write, whatever the option says, with up to `limit` pages in all. */
void cluster_write(struct transfer *transfer, uint32_t limit);
