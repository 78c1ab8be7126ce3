#include "prefetch/prefetch.h"

#include "cluster/cluster.h"
#include "common.h"
#include "dev/multiboot.h"
#include "vm/reclaim.h"

enum { MOST_AHEAD = REQUEST_BLOCKS - 1 };

NUMBER_OPTION(pages_ahead, "prefetch", 0, 0, MOST_AHEAD);
COUNTER(prefetched, "pages read ahead of a fault");
COUNTER(prefetch_used, "of those, the pages that were then touched");
COUNTER(prefetch_wasted, "of those, the pages that left untouched");

uint32_t (*pages_to_prepage)(const struct space *space);

static bool (*read_one_page)(struct page *page, struct area *area);
static uint32_t *untouched; /* a bitmap of frames */
static uint32_t has_guessed;

/* Reading */

static bool is_in_slot(const pte_t *pte, const struct slot *slot)
{
    return pte_kind(pte) == PTE_SWAPPED && slot_of_pte(pte) == slot;
}

/* Gives a swapped page a frame, if there is one to spare without waiting for others. May sleep. */
static struct page *claim_page(struct space *space, vaddr_t address)
{
    const pte_t *pte = pte_find(space->directory, address);
    const struct slot *slot = slot_of_pte(pte);

    while (!space_has_room(space))
        if (!evict_released() && !make_room_for(space))
            return NULL;
    if (!is_in_slot(pte, slot)) /* a sharer fetched it while we slept */
        return NULL;

    struct page *page = page_from_slot(frame_take(FRAME_USER), space, address);
    page_begin_transit(page);
    return page;
}

/* Adds up to `count` pages below `end`, for as long as the next slot holds a later one. */
static void add_following(struct transfer *transfer, struct space *space, uint32_t count,
                          vaddr_t end)
{
    const struct page *first = transfer->pages[0];

    pte_for_each (pte, address, space->directory, first->address + PAGE_SIZE, end) {
        if (!is_in_slot(pte, first->slot + transfer->request.count))
            continue;

        struct page *page = count-- > 0 ? claim_page(space, address) : NULL;
        if (!page)
            return;
        transfer_add(transfer, page);
    }
}

/* Does the read, and puts the pages from the `first` on under the policy. May sleep. */
static bool read_and_deliver(struct transfer *transfer, uint32_t first)
{
    trace_start(&has_guessed);
    swap_start(transfer);

    bool is_read = disk_wait(&transfer->request);
    for (uint32_t i = first; i < transfer->request.count; i++) {
        struct page *page = transfer->pages[i];

        if (is_read) {
            bitmap_add(untouched, frame_number(&page->frame));
            prefetched.value++;
            PAGE_EVENT("prefetched", page);
            page_settle(page);
        } else {
            page_unmap(page, PTE_SWAPPED); /* its own fault can try the slot again */
        }
        page_end_transit(page);
    }
    return is_read;
}

static uint32_t pages_to_guess(const struct area *area)
{
    uint32_t wanted = area->tags & TAG_SEQUENTIAL ? MOST_AHEAD
                      : area->tags & TAG_RANDOM   ? 0
                                                  : pages_ahead;

    /* A guess must not push out most of what is known to be in use. */
    return min(wanted, area->space->pool->capacity / 4);
}

static bool read_with_guesses(struct page *page, struct area *area)
{
    uint32_t known = pages_to_prepage ? min(pages_to_prepage(area->space), MOST_AHEAD) : 0;
    uint32_t count = known ? known : pages_to_guess(area);
    vaddr_t next = page->address + PAGE_SIZE;
    struct transfer transfer;

    if (count == 0)
        return read_one_page(page, area);
    transfer_init(&transfer, DISK_READ, page);
    add_following(&transfer, area->space, count,
                  known ? min(next + CLUSTER_REACH, USER_END)
                        : min(next + count * PAGE_SIZE, area->end));
    return read_and_deliver(&transfer, 1);
}

uint32_t prefetch_run(struct space *space, vaddr_t address, vaddr_t end, uint32_t limit)
{
    struct page *page = claim_page(space, address);
    struct transfer transfer;

    if (!page)
        return 0;
    transfer_init(&transfer, DISK_READ, page);
    add_following(&transfer, space, min(limit - 1, MOST_AHEAD), min(end, address + CLUSTER_REACH));

    /* The program's word counts as a use, or the next run would push this one out. */
    for (uint32_t i = 0; i < transfer.request.count; i++)
        transfer.pages[i]->accessed = READER_POLICY;
    return read_and_deliver(&transfer, 0) ? transfer.request.count : 0;
}

ON(make_tables)
{
    untouched = boot_allocate(BITMAP_WORDS(event->frames) * sizeof(uint32_t));
    read_one_page = swap.read;
    swap.read = read_with_guesses;
}

/* Was it worth it? */

bool page_is_prefetched(const struct page *page)
{
    return bitmap_has(untouched, frame_number(&page->frame));
}

ON_IF(has_guessed, soft_fault)
{
    if (!page_is_prefetched(event->page))
        return;
    bitmap_remove(untouched, frame_number(&event->page->frame));
    prefetch_used.value++;
    PAGE_EVENT("prefetch_used", event->page);
    TRACE(prefetch_used, event->space);
}

ON_IF(has_guessed, page_freed)
{
    if (!page_is_prefetched(event->page))
        return;
    bitmap_remove(untouched, frame_number(&event->page->frame));
    prefetch_wasted.value++;
    PAGE_EVENT("prefetch_wasted", event->page);
}
