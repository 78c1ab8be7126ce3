/* A resident page and its mappings: the PTEs that point at its frame. Nothing here sleeps. */
#pragma once

#include "seams.h"
#include "vm/pools.h"

extern struct space *spaces[SPACE_LIMIT];

struct mapping {
    struct space *space;
    vaddr_t address;
    pte_t *pte;
};

/* Reverse mapping: moves from all zeros to the first mapping, then on. False at the end. */
bool page_search_mappings(const struct page *page, struct mapping *mapping);

/* The same. Most pages have just their owner's mapping, and need no search. */
static inline bool page_next_mapping(const struct page *page, struct mapping *mapping)
{
    if (page->sharers.count != 1)
        return page_search_mappings(page, mapping);
    if (mapping->space)
        return false;
    *mapping = (struct mapping){page->owner, page->address,
                                pte_walk(page->owner->directory, page->address)};
    return true;
}

/* Declares `item` and sets it to each mapping in turn. The body may not change the sharers. */
#define page_for_each_mapping(item, page)                                                          \
    for (struct mapping item = {0}; page_next_mapping(page, &item);)

/* The page that an empty frame holds from now on. It is clean, and has no sharer or pool yet. */
struct page *page_create(struct frame *frame, struct backing *backing, struct space *owner,
                         vaddr_t address);

/* Counts one more mapping. The caller sets its PTE. */
void page_add_sharer(struct page *page, struct space *space);

/* Lets the area's space use a page that it has, and sees to it that the page is in its pool. */
void page_map(struct page *page, struct area *area, vaddr_t address);

/* Takes the page away from the MMU, at one mapping or at all. Its bits pass to the frame. */
void page_withhold_at(struct page *page, pte_t *pte, vaddr_t address);
void page_withhold(struct page *page);

/* Empties one PTE. The page gets a new owner if need be, and is freed if there is none. */
void page_unmap_at(struct page *page, struct mapping mapping);

/* Leaves a withheld page to nobody. Its PTEs get this kind; PTE_SWAPPED hands them to its slot. */
void page_unmap(struct page *page, enum pte_kind kind);

void page_change_owner(struct page *page, struct space *heir, vaddr_t address);

/* Frees the frame, and any slot, unless the page has an owner or the disk still needs it. */
void page_free_if_unused(struct page *page);

/* Those who want the accessed bit have a copy each, so that none erases it for another. */
enum reader { READER_POLICY = 1, READER_SAMPLER = 2, ALL_READERS = 0xff };

/* Whether the page was used since this reader last asked. Nothing else clears a PTE's bit. */
bool page_take_accessed(struct page *page, enum reader reader);

/* These only look. A page has a bit if any of its PTEs does. `accessed` is the policy's copy. */
static inline bool page_is_accessed(const struct page *page)
{
    page_for_each_mapping (mapping, page)
        if (pte_accessed(mapping.pte))
            return true;
    return page->accessed & READER_POLICY;
}

static inline bool page_is_dirty(const struct page *page)
{
    page_for_each_mapping (mapping, page)
        if (pte_dirty(mapping.pte))
            return true;
    return page->dirty;
}

/* Only for a page whose write starts now. */
void page_clear_dirty(struct page *page);

/* Whether a write in `area` must go to a copy, because the page is also another's or a file's. */
static inline bool page_needs_copy(const struct page *page, const struct area *area)
{
    return !area->is_shared && (page->sharers.count > 1 || page->backing->fault);
}
