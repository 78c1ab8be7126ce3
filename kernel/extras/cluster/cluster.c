#include "cluster/cluster.h"

#include "common.h"

enum { SLOTS_SEARCHED = 4096 };

NUMBER_OPTION(cluster_size, "cluster", 1, 1, 16);
COUNTER(clustered, "pages written along with a neighbour");

/* Whether the page is free to be written, and belongs in swap. */
static bool may_go_along(const struct page *page)
{
    return page->backing == &swap && page->transits == 0 && (page->slot || page_is_dirty(page)) &&
           (page_is_under_policy(page) || page->pool == &buffer_pool);
}

/*
 * Lists the neighbours of pages[0] after it, and returns the length of the list. A clean page
 * between two dirty ones goes along, because that is far cheaper than a second seek.
 */
static uint32_t list_neighbours(struct page *pages[], uint32_t limit)
{
    const struct directory *directory = pages[0]->owner->directory;
    vaddr_t start = pages[0]->address + PAGE_SIZE, end = min(start + CLUSTER_REACH, USER_END);
    uint32_t listed = 1, to_last_dirty = 1;

    pte_for_each (pte, address, directory, start, end) {
        if (listed == limit)
            break;
        if (!pte_has_frame(pte) || !may_go_along(page_of_pte(pte)))
            continue;
        pages[listed++] = page_of_pte(pte);
        if (page_is_dirty(page_of_pte(pte)))
            to_last_dirty = listed;
    }
    return to_last_dirty;
}

/* Whether the slots from `first` on are each free, or already that of the page to go there. */
static bool run_suits(uint32_t first, struct page *const pages[], uint32_t count)
{
    if (first + count > slot_count)
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (!bitmap_has(free_slots, first + i) && pages[i]->slot != &slot_table[first + i])
            return false;
    return true;
}

/* Slots side by side for the pages, if possible where they are now. NULL if none are near. */
static struct slot *find_run(struct page *const pages[], uint32_t count)
{
    for (uint32_t step = 0; step < SLOTS_SEARCHED && step < slot_count; step++) {
        uint32_t first = (slot_number(pages[0]->slot) + step) % slot_count;

        if (run_suits(first, pages, count))
            return &slot_table[first];
    }
    return NULL;
}

/* Only for a page that is about to be written, since its old copy is lost. */
static void move_to_slot(struct page *page, struct slot *slot)
{
    if (page->slot == slot)
        return;
    if (page->slot)
        slot_free(page->slot);
    slot_attach(slot_take(slot_number(slot)), page);
}

void cluster_write(struct transfer *transfer, uint32_t limit)
{
    struct page *pages[REQUEST_BLOCKS] = {transfer->pages[0]};

    if (!pages[0]->slot)
        slot_attach(slot_allocate(), pages[0]);

    uint32_t count = list_neighbours(pages, limit);
    struct slot *run = count > 1 ? find_run(pages, count) : NULL;
    for (uint32_t i = 0; run && i < count; i++)
        move_to_slot(pages[i], run + i);
    for (uint32_t i = 1; run && i < count; i++) {
        transfer_add(transfer, pages[i]);
        clustered.value++;
        PAGE_EVENT("clustered", pages[i]);
    }
    swap_start(transfer);
}

static void write_with_neighbours(struct transfer *transfer)
{
    cluster_write(transfer, cluster_size);
}

ON(configure)
{
    if (cluster_size > 1)
        swap.write = write_with_neighbours;
}
