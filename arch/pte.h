/*
 * Page-table entries and the TLB. This file knows the bits of an entry, and whenever it takes a
 * right or a bit from one, it flushes the TLB's copy. That is why such functions want the address
 * that the entry maps.
 *
 *      31                   12 11   9   6   5   2   1   0
 *     [ frame or slot number  | kind |  D | A | U | W | P ]
 */
#pragma once

#include "arch/address.h"

/* Volatile, because the MMU writes to entries behind the compiler's back. */
typedef volatile uint32_t pte_t;

enum {
    BIT_PRESENT = 1 << 0,
    BIT_WRITABLE = 1 << 1,
    BIT_USER = 1 << 2,
    BIT_ACCESSED = 1 << 5,
    BIT_DIRTY = 1 << 6,
    KIND_SHIFT = 9, /* three bits that the MMU leaves to software */
    KIND_MASK = 7,
    NUMBER_SHIFT = 12,
};

/* The MMU ignores the rest of an entry that is not present, so the kernel keeps notes there. */
enum pte_kind {
    PTE_EMPTY,    /* never touched */
    PTE_SWAPPED,  /* in a swap slot */
    PTE_DROPPED,  /* evicted while still the same as its file, or still all zero */
    PTE_LOST,     /* its slot could not be read */
    PTE_PRESENT,  /* in a frame, and the MMU may use it */
    PTE_WITHHELD, /* in a frame, but the next access must fault */
};

static inline void tlb_flush(vaddr_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

/*
 * While the TLB holds a copy of an entry, the MMU does not look at the real one: it would go on
 * using a right that we took, and would never set again a bit that we cleared. The MMU sets the
 * accessed bit before it makes a copy, so an entry without that bit has none to flush. It may do
 * both at any moment, on a guess, so reading the bit and storing must be one instruction.
 */
static inline void pte_replace(pte_t *pte, vaddr_t address, uint32_t bits)
{
    if (__atomic_exchange_n(pte, bits, __ATOMIC_RELAXED) & BIT_ACCESSED)
        tlb_flush(address);
}

/* Reading an entry */

static inline enum pte_kind pte_kind(const pte_t *pte)
{
    return *pte >> KIND_SHIFT & KIND_MASK;
}

static inline bool pte_has_frame(const pte_t *pte)
{
    return *pte & PTE_PRESENT << KIND_SHIFT; /* a bit that only PTE_WITHHELD has too */
}

static inline paddr_t pte_frame(const pte_t *pte)
{
    return (paddr_t){page_round_down(*pte)};
}

static inline uint32_t pte_slot(const pte_t *pte)
{
    return *pte >> NUMBER_SHIFT;
}

static inline bool pte_writable(const pte_t *pte)
{
    return *pte & BIT_WRITABLE;
}

static inline bool pte_accessed(const pte_t *pte)
{
    return *pte & BIT_ACCESSED;
}

static inline bool pte_dirty(const pte_t *pte)
{
    return *pte & BIT_DIRTY;
}

/* Setting an entry. These overwrite it, so take its accessed and dirty bits first. */

static inline void pte_set_present(pte_t *pte, vaddr_t address, paddr_t frame, bool writable)
{
    uint32_t rights = BIT_PRESENT | BIT_USER | (writable ? BIT_WRITABLE : 0);

    pte_replace(pte, address, frame.value | PTE_PRESENT << KIND_SHIFT | rights);
}

static inline void pte_set_withheld(pte_t *pte, vaddr_t address, paddr_t frame)
{
    pte_replace(pte, address, frame.value | PTE_WITHHELD << KIND_SHIFT);
}

static inline void pte_set_swapped(pte_t *pte, vaddr_t address, uint32_t slot)
{
    pte_replace(pte, address, slot << NUMBER_SHIFT | PTE_SWAPPED << KIND_SHIFT);
}

static inline void pte_set_absent(pte_t *pte, vaddr_t address, enum pte_kind kind)
{
    pte_replace(pte, address, (uint32_t)kind << KIND_SHIFT);
}

/* Changing one bit */

/* No flush: at worst the TLB's copy causes one more fault, and a fault discards that copy. */
static inline void pte_allow_writes(pte_t *pte)
{
    *pte |= BIT_WRITABLE;
}

/* Clears the bit and returns what it was. */
static inline bool pte_take(pte_t *pte, vaddr_t address, uint32_t bit)
{
    uint32_t bits = *pte;

    if (!(bits & bit))
        return false;
    pte_replace(pte, address, bits & ~bit);
    return true;
}

static inline void pte_forbid_writes(pte_t *pte, vaddr_t address)
{
    pte_take(pte, address, BIT_WRITABLE);
}

static inline bool pte_take_accessed(pte_t *pte, vaddr_t address)
{
    return pte_take(pte, address, BIT_ACCESSED);
}

static inline bool pte_take_dirty(pte_t *pte, vaddr_t address)
{
    return pte_take(pte, address, BIT_DIRTY);
}

/* Gives the empty entry `copy` the same frame or slot, and the same rights. */
static inline void pte_copy(pte_t *copy, const pte_t *pte)
{
    *copy = *pte & ~(BIT_ACCESSED | BIT_DIRTY);
}
