/* Address spaces: a page directory, and the areas that say what belongs in it. */
#pragma once

#include "vm/guard.h"
#include "vm/vm.h"

struct space {
    struct directory *directory;
    uint32_t index;        /* in spaces[] */
    struct thread *thread; /* which runs in it; its pages age by that thread's running time, */
    uint64_t earlier_ns;   /* plus this */
    struct pool *pool;     /* where its pages compete for frames */
    struct guard guard;

    struct list areas;
    struct area *last_area; /* the latest found, or NULL */
    vaddr_t stack_floor;
    uint32_t area_count;
    uint32_t resident, swapped, tables; /* in pages; shared ones count in full for each sharer */
};

/* In space.c. */

/* The PTE for `address`, after making its page table if need be; NULL if that fails. May sleep. */
pte_t *space_make_entry(struct space *space, vaddr_t address);

/* Throws away the pages in [start, end), wherever they are. The areas stay. */
void space_discard(struct space *space, vaddr_t start, vaddr_t end);

/* In area.c. */

/* Declares `item` and points it at each area of `space` that overlaps [from, to). */
#define areas_for_each(item, space, from, to)                                                      \
    for (struct area *item = area_at_or_above(space, from); item && item->start < (to);            \
         item = area_next(item))

/* Each may return NULL. */
static inline struct area *area_find(struct space *space, vaddr_t address)
{
    struct area *area = area_at_or_above(space, address);

    return area && area->start <= address ? area : NULL;
}

struct area *area_next(const struct area *area);
struct area *area_grow_stack(struct space *space, vaddr_t address);

/* A copy of `model` that is not yet among the space's areas, or NULL. May sleep. */
struct area *area_create(struct space *space, const struct area *model);
void area_insert(struct area *area);
void area_destroy(struct area *area);

/* Where the first hole in [start, end) begins; `end` if there is none. */
vaddr_t areas_first_hole(struct space *space, vaddr_t start, vaddr_t end);

/* Splits areas so that none straddles `start` or `end`. False without memory. May sleep. */
bool areas_split(struct space *space, vaddr_t start, vaddr_t end);

/* Joins like neighbours in and next to [start, end). */
void areas_merge(struct space *space, vaddr_t start, vaddr_t end);

/* These page tables have no bit to forbid reading or executing a page that is there at all. */
static inline bool area_allows(const struct area *area, enum access access)
{
    return access == ACCESS_WRITE ? area->protection & PROT_WRITE : area->protection != PROT_NONE;
}

static inline uint32_t area_file_page(const struct area *area, vaddr_t address)
{
    return area->file_page + (address - area->start) / PAGE_SIZE;
}
