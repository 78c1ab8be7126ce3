/* mremap: a mapping grows, shrinks or moves, and its pages go with it. */
#include "common.h"
#include "vm/slot.h"

enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2 };

static bool is_shared_by_fork(const pte_t *pte)
{
    if (pte_has_frame(pte))
        return page_of_pte(pte)->backing == &swap && page_of_pte(pte)->sharers.count > 1;
    return pte_kind(pte) == PTE_SWAPPED && slot_of_pte(pte)->sharers.count > 1;
}

/*
 * The sharers of a page of swap's all have it at one address, so such a page is copied before it
 * moves. This also makes the new page tables. False without memory. May sleep.
 */
static bool prepare_to_move(struct space *space, vaddr_t start, vaddr_t end, vaddr_t to)
{
    uint32_t protection = area_find(space, start)->protection;
    bool is_ready = true;

    area_find(space, start)->protection = PROT_READ | PROT_WRITE;
    pte_for_each (pte, address, space->directory, start, end)
        is_ready = is_ready && space_make_entry(space, to + (address - start)) &&
                   (!is_shared_by_fork(pte) ||
                    fault_ahead(space, address, ACCESS_WRITE) != FAULT_NO_MEMORY);
    area_find(space, start)->protection = protection;
    pte_for_each (pte, address, space->directory, start, end)
        if (pte_kind(pte) == PTE_PRESENT && !(protection & PROT_WRITE))
            page_withhold_at(page_of_pte(pte), pte, address);
    return is_ready;
}

/* A file's own page stays behind, and the next fault finds it in the cache. */
static void move_page(struct space *space, pte_t *pte, vaddr_t from, vaddr_t to)
{
    struct page *page = pte_has_frame(pte) ? page_of_pte(pte) : NULL;
    bool was_present = pte_kind(pte) == PTE_PRESENT;

    if (page && page->backing != &swap)
        return;
    EVENT("move", "space=%u page=%x to=%x", space->index, from, to);
    if (page)
        page_withhold_at(page, pte, from);
    pte_copy(pte_walk(space->directory, to), pte);
    pte_set_absent(pte, from, PTE_EMPTY);
    pool_forget(space, from);
    if (page) {
        page->address = to; /* before anything looks for its mapping */
        page_change_owner(page, space, to);
    }
    if (page && was_present)
        page_map(page, area_find(space, to), to);
}

/* An area like the one at `address`, for the contents from there on. */
static struct area continuation(struct space *space, vaddr_t address, vaddr_t start, vaddr_t end)
{
    struct area model = *area_find(space, address);

    model.file_page = area_file_page(&model, address);
    model.kind = model.kind == AREA_FILE ? AREA_FILE : AREA_ANONYMOUS;
    model.start = start;
    model.end = end;
    return model;
}

static int move(struct space *space, vaddr_t start, uint32_t size, vaddr_t to, uint32_t new_size)
{
    struct area model = continuation(space, start, to, to + new_size);
    vaddr_t end = start + size;

    if (space_map(space, &model) < 0)
        return -ENOMEM;
    if (size > 0 && (!areas_split(space, start, end) || !prepare_to_move(space, start, end, to))) {
        space_unmap(space, to, to + new_size);
        return -ENOMEM;
    }
    pte_for_each (pte, address, space->directory, start, end)
        move_page(space, pte, address, to + (address - start));
    if (size > 0)
        space_unmap(space, start, end);
    return (int)to;
}

static int grow(struct space *space, vaddr_t start, uint32_t size, uint32_t new_size, bool may_move)
{
    if (size > 0 && range_is_free(start + size, new_size - size)) {
        struct area model = continuation(space, start, start + size, start + new_size);

        model.file_page += size / PAGE_SIZE;
        return space_map(space, &model) < 0 ? -ENOMEM : (int)start;
    }

    vaddr_t to = may_move ? space_find_gap(space, new_size) : 0;
    return to ? move(space, start, size, to, new_size) : -ENOMEM;
}

/* An old size of 0 asks for a second mapping of shared memory. */
static int remap(struct space *space, const uint32_t *argument)
{
    vaddr_t start = argument[0], to = argument[4];
    uint32_t size = page_round_up(argument[1]), new_size = page_round_up(argument[2]);
    uint32_t flags = argument[3], kept = min(size, new_size);
    const struct area *area = area_find(space, start);
    bool is_fixed = flags & MREMAP_FIXED;

    if ((flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED)) || flags == MREMAP_FIXED ||
        !page_aligned(start) || new_size == 0)
        return -EINVAL;
    if (!area)
        return -EFAULT;
    if (is_fixed && (!page_aligned(to) || !user_range_is_valid(to, new_size) ||
                     (to < start + size && start < to + new_size)))
        return -EINVAL;
    if (size > new_size && !user_range_is_valid(start, size))
        return -EINVAL;
    if (size == 0 && !area->is_shared)
        return -EINVAL;
    if ((is_fixed || new_size > size) && kept > area->end - start)
        return -EFAULT;
    if (is_fixed && (to < USER_START || (size == 0 && to == start)))
        return to < USER_START ? -EPERM : -EINVAL;
    if (area_file_page(area, start) > UINT32_MAX - new_size / PAGE_SIZE)
        return -EINVAL;
    if (new_size > size && space_may_grow && !space_may_grow(new_size - size, area_is_data(area)))
        return -ENOMEM;

    if (size > new_size && space_unmap(space, start + new_size, start + size) < 0)
        return -ENOMEM;
    if (is_fixed)
        return move(space, start, kept, to, new_size);
    return new_size > size ? grow(space, start, size, new_size, flags) : (int)start;
}

SYSCALL(mremap, 163)
{
    int result = remap(own_space(), argument);

    if (page_aligned(result) && (area_find(own_space(), result)->tags & TAG_LOCKED))
        space_populate(result, result + page_round_up(argument[2]));
    return result;
}
