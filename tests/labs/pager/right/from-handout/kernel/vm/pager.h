/*
 * What the files of the pager share. From the bottom up:
 *
 *     frame.c  physical memory and the frame limit
 *     swap.c   slots, and transfers to and from them
 *     page.c   pages, their sharers, and every change to a PTE
 *     evict.c  the clock
 *     area.c   the list of a space's areas
 *     space.c  creating, forking, changing and destroying spaces
 *     fault.c  page faults
 *
 * While a process sleeps, others may move its pages to or from swap, drop the clean ones, or stop
 * sharing them. They never change its areas or take away its page tables.
 */
#pragma once

#include "lib/bitmap.h"
#include "vm/vm.h"

enum { RECENT_PAGES = 6 }; /* the most that one instruction can need */

struct space {
    uint32_t id; /* its index in spaces[] */
    struct directory *directory;
    struct list areas;            /* in order of address */
    vaddr_t recent[RECENT_PAGES]; /* the pages that it last faulted on, newest first */
    bool is_faulting;             /* its process is in fault_take */
};

#define NO_SLOT UINT32_MAX

/*
 * A page has a frame, a slot or both, and keeps this one record wherever it moves. The PTE of each
 * sharer is either present, and holds the frame's number, or *parked*, and holds the record's.
 * A page that its file or plain zeros can give again needs no record: its PTEs are empty.
 */
struct page {
    vaddr_t address;                             /* the same in every sharer */
    uint32_t sharers[BITMAP_WORDS(SPACE_LIMIT)]; /* their ids */
    void *frame;                                 /* in the direct map, or NULL */
    uint32_t slot;                               /* or NO_SLOT */
    bool is_dirty, is_accessed;                  /* on top of the bits that are still in PTEs */
    bool is_moving;                              /* to or from the disk; all its PTEs are parked */
    struct list link;                            /* in resident_pages, or among unused records */
    struct list keeper_link;                     /* in swap.c's keepers, or in no list */
};

/* frame.c */

extern struct list resident_pages; /* those with a frame, in the order that the clock visits them */
extern uint32_t resident_count;

bool frame_is_available(void);        /* one is free, and the limit allows it */
void frame_attach(struct page *page); /* one must be available */
void frame_release(struct page *page);
struct page *frame_page(paddr_t frame);

/* swap.c */

extern uint32_t transfers_under_way;

void swap_init(void);
uint32_t swap_slots_used(void);
bool swap_has_room(const struct page *page);
void swap_release(struct page *page); /* frees its slot, if it has one */

/* The page must have a frame, and only parked PTEs. False if the disk fails. Both may sleep. */
bool swap_read(struct page *page);
bool swap_write(struct page *page); /* there must be room */

/* Sleeps until some transfer ends, or less. One must be under way. */
void swap_wait(void);

/* page.c. Nothing here sleeps. */

void pages_init(uint32_t count);

/* A clean page with one sharer. A frame must be available. Fill that, then call page_map. */
struct page *page_create(struct space *space, vaddr_t address);
void page_destroy(struct page *page); /* empties the PTEs of any sharers that are left */

struct page *page_of(const pte_t *pte); /* NULL if the PTE is empty */
uint32_t page_count_sharers(const struct page *page);
bool page_is_dirty(const struct page *page);
bool page_take_accessed(struct page *page); /* whether any sharer used it since the last call */

void page_map(struct page *page, const struct area *area); /* with all the rights that are safe */
void page_park(struct page *page);                         /* in every sharer */
void page_share(struct page *page, struct space *parent, struct space *child);
void page_leave(struct page *page, struct space *space); /* the last to leave destroys it */

/* evict.c */

/* Notes a fault on the page at `address`, which keeps it from eviction for a while. */
void evict_spare(struct space *space, vaddr_t address);

/*
 * Tries to free one frame, for a fault in `space`, or for the kernel if that is NULL. May sleep, so
 * true means only "look again". False means that memory is full, and comes with no sleep.
 */
bool evict_one(const struct space *space);

/* area.c */

/* Adds a copy of `model`, which overlaps no area. NULL without memory. May sleep. */
struct area *area_add(struct space *space, const struct area *model);
void area_remove(struct area *area);

/* Makes sure that no area lies across `address`. False without memory. May sleep. */
bool areas_split_at(struct space *space, vaddr_t address);

/* The area that holds `address`, or NULL. The second first grows the stack to it, if it may. */
struct area *area_holding(struct space *space, vaddr_t address);
struct area *area_reaching(struct space *space, vaddr_t address);

/* The x86 cannot allow writing or running a page without allowing reading. */
static inline bool area_allows(const struct area *area, enum access access)
{
    return area->protection & (access == ACCESS_WRITE ? PROT_WRITE : ALL_PROTECTIONS);
}

/* space.c */

extern struct space *spaces[SPACE_LIMIT];

/* Makes sure that `address` has a page table. False without memory. May sleep. */
bool space_need_table(struct space *space, vaddr_t address);

/* The page's first sharer whose id is at least `from`, or NULL. */
static inline struct space *sharer_from(const struct page *page, uint32_t from)
{
    uint32_t id = bitmap_next(page->sharers, SPACE_LIMIT, from);

    return id < SPACE_LIMIT ? spaces[id] : NULL;
}

/* Declares `sharer`, and points it at each space that has the page. */
#define sharers_for_each(sharer, page)                                                             \
    for (struct space *sharer = sharer_from(page, 0); sharer;                                      \
         sharer = sharer_from(page, sharer->id + 1))
