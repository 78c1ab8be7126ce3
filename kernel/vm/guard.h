/*
 * Making sure that every instruction completes. One instruction can need six pages at once, and a
 * policy such as MRU would evict each of them to bring in the next, for ever.
 *
 * So while a process is in a fault, the last six pages that it faulted on are guarded: they are not
 * evictable. Six faults in a row then bring in all that any instruction needs. Between its faults
 * the process runs, and nobody else can evict anything.
 */
#pragma once

#include "arch/address.h"

/* The fewest frames are those six, one to copy a page into, and one to spare. */
enum { GUARDED_PAGES = 6, FEWEST_FRAMES = 8 };

struct guard {
    vaddr_t pages[GUARDED_PAGES];
    uint32_t latest; /* index into `pages`, which is a ring */
    bool is_up;
};

static inline void guard_raise(struct guard *guard, vaddr_t page)
{
    /* A read and then a write of one page are two faults, but must take only one place. */
    if (guard->pages[guard->latest] != page)
        guard->latest = (guard->latest + 1) % GUARDED_PAGES;
    guard->pages[guard->latest] = page;
    guard->is_up = true;
}

static inline bool guard_covers(const struct guard *guard, vaddr_t page)
{
    bool is_recent = false;

    for (unsigned i = 0; i < GUARDED_PAGES; i++)
        is_recent |= guard->pages[i] == page;
    return is_recent && guard->is_up;
}
