/* The frame table: an entry for each frame of physical memory. Nothing here sleeps. */
#pragma once

#include "lib/bitmap.h"
#include "policy/policy.h"
#include "vm/space.h"

/* A set of spaces: those that have one page. Joining it allocates nothing. */
struct sharers {
    uint32_t bits[BITMAP_WORDS(SPACE_LIMIT)]; /* one for each of spaces[] */
    uint32_t count;
};

static inline void sharers_add(struct sharers *sharers, const struct space *space)
{
    bitmap_add(sharers->bits, space->index);
    sharers->count++;
}

static inline void sharers_remove(struct sharers *sharers, const struct space *space)
{
    bitmap_remove(sharers->bits, space->index);
    sharers->count--;
}

/* Reserved frames hold the kernel's image or the ramdisk, or are holes in memory. */
enum __attribute__((packed)) frame_use { FRAME_RESERVED, FRAME_FREE, FRAME_KERNEL, FRAME_USER };

/* The table's entry: a frame, and all that we know of the user page that it holds. */
struct page {
    struct frame frame; /* all that a policy sees; a free frame's link is in the free list */
    enum frame_use use;

    bool dirty;       /* it differs from its copy or its origin, even if no PTE says so */
    uint8_t accessed; /* the readers that have yet to see an accessed bit taken from a PTE */
    uint8_t transits; /* how many are moving it to or from the disk */
    struct sharers sharers;
    struct space *owner; /* the sharer that is charged for it; NULL if nobody wants it any more */
    vaddr_t address;     /* in the owner's space */
    policy_time_t clock_offset; /* keeps its time steady when the owner changes */
    struct pool *pool;          /* NULL on its way in or out */
    struct backing *backing;
    struct slot *slot; /* its copy in swap, or NULL */
};

extern struct page *frame_table; /* indexed by frame number */
extern uint32_t frame_table_size;
extern uint32_t frames_in[FRAME_USER + 1]; /* how many are in each use */

/* Takes over all the memory that is still free. */
void frames_init(void);

/* There must be a free one. */
struct frame *frame_take(enum frame_use use);
void frame_free(struct frame *frame);

static inline uint32_t frames_usable(void)
{
    return frame_table_size - frames_in[FRAME_RESERVED];
}

static inline struct page *page_in(const struct frame *frame)
{
    return container_of(frame, struct page, frame);
}

static inline struct page *page_of_pte(const pte_t *pte)
{
    return &frame_table[pte_frame(pte).value / PAGE_SIZE];
}

static inline uint32_t frame_number(const struct frame *frame)
{
    return (uint32_t)(page_in(frame) - frame_table);
}

static inline paddr_t frame_address(const struct frame *frame)
{
    return (paddr_t){frame_number(frame) * PAGE_SIZE};
}

static inline void *frame_memory(const struct frame *frame)
{
    return direct_map(frame_address(frame));
}
