#include "vm/page.h"

#include "vm/slot.h"

struct space *spaces[SPACE_LIMIT];

/* Only fork shares a page of swap's, so it has the same address in every space of its set. */
bool page_search_mappings(const struct page *page, struct mapping *mapping)
{
    if (page->backing->next_mapping)
        return page->backing->next_mapping(page, mapping);

    uint32_t from = mapping->space ? mapping->space->index + 1 : 0;
    uint32_t index = bitmap_next(page->sharers.bits, SPACE_LIMIT, from);
    if (index == SPACE_LIMIT)
        return false;
    *mapping = (struct mapping){spaces[index], page->address,
                                pte_walk(spaces[index]->directory, page->address)};
    return true;
}

/* Coming */

struct page *page_create(struct frame *frame, struct backing *backing, struct space *owner,
                         vaddr_t address)
{
    struct page *page = page_in(frame);

    page->backing = backing;
    page->owner = owner;
    page->address = address;
    page->accessed = 0;
    page->dirty = false;
    return page;
}

void page_add_sharer(struct page *page, struct space *space)
{
    sharers_add(&page->sharers, space);
    space->resident++;
}

void page_map(struct page *page, struct area *area, vaddr_t address)
{
    pte_t *pte = pte_walk(area->space->directory, address);
    bool writable = area_allows(area, ACCESS_WRITE) && !page_needs_copy(page, area);

    pte_set_present(pte, address, frame_address(&page->frame), writable);
    page_settle(page);
    TRACE(map, area->space, address, page, writable);
}

/* Going */

/* A PTE is about to be overwritten. Were its dirty bit lost, so would be the data, at eviction. */
static void inherit_bits(struct page *page, const pte_t *pte)
{
    if (pte_accessed(pte))
        page->accessed = ALL_READERS;
    if (pte_dirty(pte))
        page->dirty = true;
}

void page_withhold_at(struct page *page, pte_t *pte, vaddr_t address)
{
    inherit_bits(page, pte);
    pte_set_withheld(pte, address, frame_address(&page->frame));
}

void page_withhold(struct page *page)
{
    page_for_each_mapping (mapping, page)
        page_withhold_at(page, mapping.pte, mapping.address);
    TRACE(withheld, page);
}

void page_change_owner(struct page *page, struct space *heir, vaddr_t address)
{
    page->clock_offset += time_source.of_space(page->owner) - time_source.of_space(heir);
    page->owner = heir;
    page->address = address;
    pool_forget(heir, address);
    page->frame.page = page_id(heir, address);
    TRACE(owner_changed, page);
    if (page->pool)
        page_settle(page);
}

static void find_heir(struct page *page)
{
    struct mapping heir = {0};

    if (page->sharers.count > 0 && page_search_mappings(page, &heir)) {
        page_change_owner(page, heir.space, heir.address);
    } else if (!page->backing->keep || !page->backing->keep(page)) {
        page_move(page, NULL);
        page->owner = NULL;
    }
}

void page_unmap_at(struct page *page, struct mapping mapping)
{
    inherit_bits(page, mapping.pte);
    pte_set_absent(mapping.pte, mapping.address, PTE_EMPTY);
    sharers_remove(&page->sharers, mapping.space);
    mapping.space->resident--;
    if (page->owner == mapping.space)
        find_heir(page);
    TRACE(sharer_left, page);
    page_free_if_unused(page);
}

void page_unmap(struct page *page, enum pte_kind kind)
{
    page_for_each_mapping (mapping, page) {
        if (kind == PTE_SWAPPED)
            pte_set_swapped(mapping.pte, mapping.address, slot_number(page->slot));
        else
            pte_set_absent(mapping.pte, mapping.address, kind);
        mapping.space->resident--;
        mapping.space->swapped += kind == PTE_SWAPPED;
    }
    if (kind == PTE_SWAPPED && page->sharers.count > 0) {
        page->slot->sharers = page->sharers;
        slot_detach(page->slot);
    }
    page->sharers = (struct sharers){0};
    page->owner = NULL;
}

void page_free_if_unused(struct page *page)
{
    if (page->owner || page->transits > 0)
        return;
    if (page->slot)
        slot_free(page->slot);
    TRACE(page_freed, page);
    frame_free(&page->frame);
}

/* The accessed and dirty bits */

bool page_take_accessed(struct page *page, enum reader reader)
{
    page_for_each_mapping (mapping, page)
        if (pte_take_accessed(mapping.pte, mapping.address))
            page->accessed = ALL_READERS;

    bool accessed = page->accessed & reader;
    page->accessed &= ~reader;
    return accessed;
}

void page_clear_dirty(struct page *page)
{
    page_for_each_mapping (mapping, page)
        pte_take_dirty(mapping.pte, mapping.address);
    page->dirty = false;
}
