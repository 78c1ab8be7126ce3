/* Page directories and page tables: the two levels that the MMU walks. */
#pragma once

#include <stddef.h>

#include "arch/pte.h"

struct directory {
    pte_t entries[TABLE_ENTRIES];
};

/* Maps the kernel only. Every other directory starts as a copy of it. */
extern struct directory kernel_directory;

void copy_page(void *to, const void *from);
void zero_page(void *to);

void mmu_switch(struct directory *directory);

/* Tables are pages of the direct map. Removing one gives it back. */
void directory_add_table(struct directory *directory, vaddr_t address, void *table);
void *directory_remove_table(struct directory *directory, vaddr_t address);

static inline uint32_t directory_index(vaddr_t address)
{
    return address / TABLE_SPAN;
}

static inline uint32_t table_index(vaddr_t address)
{
    return address / PAGE_SIZE % TABLE_ENTRIES;
}

/* The walk that the MMU does, for a user address that has a page table. */
static inline pte_t *pte_walk(const struct directory *directory, vaddr_t address)
{
    pte_t *table = direct_map(pte_frame(&directory->entries[directory_index(address)]));

    return &table[table_index(address)];
}

/* The same, or NULL if the address has none. */
static inline pte_t *pte_find(const struct directory *directory, vaddr_t address)
{
    return directory->entries[directory_index(address)] ? pte_walk(directory, address) : NULL;
}

/* The first entry that is not empty from *address up to `end`, or NULL. Moves *address to it. */
static inline pte_t *pte_next(const struct directory *directory, vaddr_t *address, vaddr_t end)
{
    for (vaddr_t next = *address; next < end;) {
        pte_t *pte = pte_find(directory, next);

        if (pte && *pte) {
            *address = next;
            return pte;
        }
        next += pte ? PAGE_SIZE : TABLE_SPAN - next % TABLE_SPAN;
    }
    return NULL;
}

/* Declares `pte` and `address`, and sets them to each entry in [start, end) that is not empty. */
#define pte_for_each(pte, address, directory, start, end)                                          \
    for (vaddr_t address = (start); address < (end); address = (end))                              \
        for (pte_t * pte; (pte = pte_next(directory, &address, end)); address += PAGE_SIZE)
