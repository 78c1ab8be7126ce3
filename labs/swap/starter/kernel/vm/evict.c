/* A page leaves memory. In this stand-in none ever does, so a program has to fit. */
#include "lib/todo.h"
#include "policy/queue.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* Step 1. Each clears its bit of a PTE, and returns what the bit was. */

bool pte_take_accessed(pte_t *pte, vaddr_t address)
{
    TODO("swap");
}

bool pte_take_dirty(pte_t *pte, vaddr_t address)
{
    TODO("swap");
}

/* Step 1. The page stays in its frame, but the next access through this PTE faults. */
void page_withhold_at(struct page *page, pte_t *pte, vaddr_t address)
{
    TODO("swap");
}

/* Steps 2 and 3. Frees the page's frame, or gives false if the page cannot be saved. May sleep. */
bool evict(struct page *page, const char *why)
{
    TODO("swap");
}

/* This one is complete. */
bool evict_released(void)
{
    bool any = released_pool.size > 0;

    while (released_pool.size > 0)
        evict(page_in(queue_front(&released_pool)), "released");
    return any;
}
