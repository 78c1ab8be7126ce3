/* A page leaves memory. */
#include "policy/queue.h"
#include "vm/reclaim.h"
#include "vm/transfer.h"

bool evict(struct page *page, const char *why)
{
    /* Withhold it first: then nobody can dirty it after we have looked, or during the write. */
    page_move(page, NULL);
    page_withhold(page);
    page_begin_transit(page);

    /* A clean page is still the same as its slot or its file, or is still all zeros. */
    bool was_dirty = page->dirty;
    bool is_saved = !was_dirty || page_write(page);
    if (is_saved) {
        TRACE(evict, page, why, was_dirty);
        page_unmap(page, page->slot ? PTE_SWAPPED : PTE_DROPPED);
    } else {
        page_settle(page);
    }

    page_end_transit(page); /* which frees a frame that nobody has */
    return is_saved;
}

bool evict_released(void)
{
    bool any = released_pool.size > 0;

    while (released_pool.size > 0)
        evict(page_in(queue_front(&released_pool)), "released");
    return any;
}
