/*
 * Fork, and who has each page. This stand-in works as early Unix did: it copies every page that
 * can be written, and only the others are shared. It keeps no count, but searches all page tables
 * after each change. Yours may do neither, so keep the six signatures and delete the rest.
 */
#include "lib/todo.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

/* The set for the frame or the slot that an entry names, or NULL if it names neither. */
static struct sharers *set_named_by(const pte_t *pte)
{
    if (pte && pte_has_frame(pte))
        return &page_of_pte(pte)->sharers;
    return pte && pte_kind(pte) == PTE_SWAPPED ? &slot_of_pte(pte)->sharers : NULL;
}

/* Fills or empties an entry, and then makes the books agree with the page tables, the slow way. */
static void store_and_search(struct mapping at, uint32_t bits)
{
    const pte_t named = bits ? bits : *at.pte;
    struct sharers *set = set_named_by(&named), found = {0};
    struct space *any = NULL;

    pte_replace(at.pte, at.address, bits);
    if (!set)
        return;
    for (uint32_t i = SPACE_LIMIT; i-- > 0;) {
        if (spaces[i] && set_named_by(pte_find(spaces[i]->directory, at.address)) == set) {
            any = spaces[i];
            found.bits[i / 32] |= 1u << i % 32;
            found.count++;
        }
    }
    *(pte_has_frame(&named) ? &at.space->resident : &at.space->swapped) += bits ? 1 : -1;
    *set = found;
    if (bits)
        return;

    struct page *page = pte_has_frame(&named) ? page_of_pte(&named) : NULL;
    if (page && any) {
        page_change_owner(page, any, at.address);
    } else if (page) {
        page->owner = NULL;
        page_settle(page);
        page_free_if_unused(page);
    } else if (!any) {
        slot_free(slot_of_pte(&named));
    }
}

/* Step 3. The space is about to get a PTE for the page. Here, that is always a new page. */
void page_add_sharer(struct page *page, struct space *space)
{
    page->sharers = (struct sharers){.count = 1};
    page->sharers.bits[space->index / 32] = 1u << space->index % 32;
    space->resident++;
}

/* Step 3. A mapping of a resident page ends. */
void page_unmap_at(struct page *page, struct mapping mapping)
{
    store_and_search(mapping, 0);
}

/* Step 5. The same, for an entry that names no frame. */
void discard_absent_page(struct space *space, vaddr_t address, pte_t *pte)
{
    store_and_search((struct mapping){space, address, pte}, 0);
}

/* Step 1. Here the entry is made anew, and so loses its other bits. */
void pte_forbid_writes(pte_t *pte, vaddr_t address)
{
    page_of_pte(pte)->dirty = page_is_dirty(page_of_pte(pte));
    pte_set_present(pte, address, pte_frame(pte), false);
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

static bool copy_from(struct space *parent, struct area *area, vaddr_t address)
{
    struct frame *frame = frame_get(area->space, address);

    if (frame && fault_ahead(parent, address, ACCESS_READ) == FAULT_RESOLVED) {
        copy_page(frame_memory(frame), direct_map(pte_frame(pte_walk(parent->directory, address))));
        page_install(frame, area, address);
        *pte_walk(area->space->directory, address) |= BIT_DIRTY; /* as if the child had stored it */
        return true;
    }
    if (frame)
        frame_free(frame);
    return false;
}

/* Builds the child as a program is loaded: all its areas, then its tables, then its pages. */
static bool load_from(struct space *parent, struct space *child)
{
    areas_for_each (area, parent, 0, USER_END)
        if (space_map(child, area) < 0)
            return false;
    pte_for_each (pte, address, parent->directory, 0, USER_END)
        if (!space_make_entry(child, address))
            return false;
    pte_for_each (pte, address, parent->directory, 0, USER_END) {
        struct area *area = area_find(child, address);

        if (area->is_shared || !area_allows(area, ACCESS_WRITE) || !set_named_by(pte))
            store_and_search((struct mapping){child, address, pte_walk(child->directory, address)},
                             *pte);
        else if (!copy_from(parent, area, address))
            return false;
    }
    return true;
}

/* Step 2. A space for the child's thread, or NULL if there is no memory. May sleep. */
struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    if (child && !load_from(parent, child)) {
        space_destroy(child);
        child = NULL;
    }
    return child;
}
