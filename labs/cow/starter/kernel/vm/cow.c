/*
 * Fork, and who has each page. This stand-in works as early Unix did: it copies every page that
 * can be written, and shares the rest. It keeps no count of sharers, but searches for them.
 */
#include "lib/todo.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* The sharers of the frame or the slot that an entry names, or NULL if it names neither. */
static struct sharers *sharers_named_by(const pte_t *pte)
{
    if (pte && pte_has_frame(pte))
        return &page_of_pte(pte)->sharers;
    return pte && pte_kind(pte) == PTE_SWAPPED ? &slot_of_pte(pte)->sharers : NULL;
}

static void search_every_space(struct sharers *sharers, vaddr_t address)
{
    *sharers = (struct sharers){0};
    for (uint32_t i = 0; i < SPACE_LIMIT; i++) {
        if (spaces[i] && sharers_named_by(pte_find(spaces[i]->directory, address)) == sharers) {
            bitmap_add(sharers->bits, i);
            sharers->count++;
        }
    }
}

/* Step 3. The space is about to get a PTE for the page. Here, that is always a new page. */
void page_add_sharer(struct page *page, struct space *space)
{
    page->sharers = (struct sharers){.count = 1};
    bitmap_add(page->sharers.bits, space->index);
    space->resident++;
}

/* Step 3. A mapping of a resident page ends. */
void page_unmap_at(struct page *page, struct mapping mapping)
{
    struct mapping first = {0};

    pte_set_absent(mapping.pte, mapping.address, PTE_EMPTY);
    mapping.space->resident--;
    search_every_space(&page->sharers, mapping.address);
    if (page_search_mappings(page, &first)) {
        page_change_owner(page, first.space, first.address);
    } else {
        page_move(page, NULL);
        page->owner = NULL;
    }
    page_free_if_unused(page);
}

/* Step 5. The same, for an entry that names no frame. */
void discard_absent_page(struct space *space, vaddr_t address, pte_t *pte)
{
    struct slot *slot = sharers_named_by(pte) ? slot_of_pte(pte) : NULL;

    pte_set_absent(pte, address, PTE_EMPTY);
    if (!slot)
        return;
    space->swapped--;
    search_every_space(&slot->sharers, address);
    if (slot->sharers.count == 0)
        slot_free(slot);
}

/* Step 1. Here the page is withheld, and the next fault maps it with the area's rights. */
void pte_forbid_writes(pte_t *pte, vaddr_t address)
{
    page_withhold_at(page_of_pte(pte), pte, address);
}

/* Steps 1 and 4. The area allows a write, but the present PTE does not. May sleep. */
enum fault_result copy_on_write(struct area *area, vaddr_t address)
{
    struct page *page = page_of_pte(pte_walk(area->space->directory, address));

    if (page->sharers.count > 1)
        TODO("cow");
    page_map(page, area, address);
    return FAULT_RESOLVED;
}

static bool give_page(struct area *from, struct area *to, vaddr_t address)
{
    pte_t *pte = pte_walk(from->space->directory, address);
    pte_t *child_pte = space_make_entry(to->space, address);

    if (!child_pte)
        return false;
    if (!area_allows(from, ACCESS_WRITE) || !sharers_named_by(pte)) {
        *child_pte = *pte;
        to->space->resident += pte_has_frame(pte);
        to->space->swapped += pte_kind(pte) == PTE_SWAPPED;
        if (sharers_named_by(pte))
            search_every_space(sharers_named_by(pte), address);
        return true;
    }

    struct frame *frame = frame_get(to->space, address);
    if (frame && fault_ahead(from->space, address, ACCESS_READ) == FAULT_RESOLVED) {
        copy_page(frame_memory(frame), direct_map(pte_frame(pte)));
        page_install(frame, to, address)->dirty = true;
        return true;
    }
    if (frame)
        frame_free(frame);
    return false;
}

/* Step 2. A space for the child's thread, or NULL if there is no memory. May sleep. */
struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (!child)
        return NULL;
    list_for_each (struct area, area, &parent->areas, link) {
        struct area *copy = area_create(child, area);
        bool is_whole = copy;

        if (copy)
            area_insert(copy);
        pte_for_each (pte, address, parent->directory, area->start, area->end)
            is_whole = is_whole && give_page(area, copy, address);
        if (!is_whole) {
            space_destroy(child);
            return NULL;
        }
    }
    pools_resize();
    TRACE(space_forked, parent, child, 0);
    return child;
}
