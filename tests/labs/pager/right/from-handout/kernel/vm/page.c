/* Pages and their sharers. No other file changes a user PTE, and nothing here sleeps. */
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "vm/pager.h"

enum { BIT_PARKED = 1 << KIND_SHIFT }; /* keeps a PTE that is parked on record 0 from being empty */

static struct page *records; /* one for each frame and slot, so they never run out */
static struct list unused_records = LIST_INIT(unused_records);

/* PTEs */

static pte_t *pte_of(const struct page *page, const struct space *sharer)
{
    return pte_walk(sharer->directory, page->address);
}

/* Call this before overwriting a PTE, or what the MMU noted there is lost. */
static void save_bits(struct page *page, const pte_t *pte)
{
    page->is_dirty |= pte_dirty(pte);
    page->is_accessed |= pte_accessed(pte);
}

static void park(struct page *page, const struct space *sharer)
{
    pte_t *pte = pte_of(page, sharer);

    save_bits(page, pte);
    pte_replace(pte, page->address, (uint32_t)(page - records) << NUMBER_SHIFT | BIT_PARKED);
}

void page_park(struct page *page)
{
    sharers_for_each (sharer, page)
        park(page, sharer);
}

void page_map(struct page *page, const struct area *area)
{
    pte_t *pte = pte_of(page, area->space);

    if (page->frame && !page->is_moving && area_allows(area, ACCESS_READ)) {
        save_bits(page, pte);
        pte_set_present(pte, page->address, physical_address(page->frame),
                        area_allows(area, ACCESS_WRITE) && page_count_sharers(page) == 1);
    } else {
        park(page, area->space);
    }
}

struct page *page_of(const pte_t *pte)
{
    if (*pte & BIT_PRESENT)
        return frame_page(pte_frame(pte));
    return *pte ? &records[*pte >> NUMBER_SHIFT] : NULL;
}

bool page_is_dirty(const struct page *page)
{
    sharers_for_each (sharer, page)
        if (pte_dirty(pte_of(page, sharer)))
            return true;
    return page->is_dirty;
}

bool page_take_accessed(struct page *page)
{
    bool was_accessed = page->is_accessed;

    page->is_accessed = false;
    sharers_for_each (sharer, page)
        was_accessed |= pte_take_accessed(pte_of(page, sharer), page->address);
    return was_accessed;
}

/* Records */

void pages_init(uint32_t count)
{
    records = boot_allocate(count * sizeof(*records));
    for (uint32_t i = 0; i < count; i++)
        list_append(&unused_records, &records[i].link);
}

struct page *page_create(struct space *space, vaddr_t address)
{
    struct page *page = container_of(unused_records.next, struct page, link);

    list_remove(&page->link);
    *page = (struct page){.address = address, .slot = NO_SLOT};
    list_init(&page->keeper_link);
    bitmap_add(page->sharers, space->id);
    frame_attach(page);
    return page;
}

void page_destroy(struct page *page)
{
    assert(!page->is_moving);
    sharers_for_each (sharer, page)
        pte_set_absent(pte_of(page, sharer), page->address, PTE_EMPTY);
    if (page->frame)
        frame_release(page);
    swap_release(page);
    list_append(&unused_records, &page->link);
}

/* Sharers */

uint32_t page_count_sharers(const struct page *page)
{
    uint32_t count = 0;

    sharers_for_each (sharer, page)
        count++;
    return count;
}

void page_share(struct page *page, struct space *parent, struct space *child)
{
    pte_forbid_writes(pte_of(page, parent), page->address);
    pte_copy(pte_of(page, child), pte_of(page, parent));
    bitmap_add(page->sharers, child->id);
}

void page_leave(struct page *page, struct space *space)
{
    pte_t *pte = pte_of(page, space);

    save_bits(page, pte);
    pte_set_absent(pte, page->address, PTE_EMPTY);
    bitmap_remove(page->sharers, space->id);
    if (page_count_sharers(page) == 0 && !page->is_moving) /* if moving, its evictor does this */
        page_destroy(page);
}
