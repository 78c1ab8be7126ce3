#include "arch/mmu.h"

_Alignas(PAGE_SIZE) struct directory kernel_directory;

/* Plain loops, because QEMU runs them several times as fast as x86's `rep` instructions. */
void copy_page(void *to, const void *from)
{
    for (size_t done = 0; done < PAGE_SIZE; done += 256, to += 256, from += 256)
#pragma GCC unroll 64
        for (size_t i = 0; i < 64; i++)
            ((uint32_t *)to)[i] = ((const uint32_t *)from)[i];
}

void zero_page(void *to)
{
    for (size_t done = 0; done < PAGE_SIZE; done += 256, to += 256)
#pragma GCC unroll 64
        for (size_t i = 0; i < 64; i++)
            ((uint32_t *)to)[i] = 0;
}

/* Loading CR3 also empties the TLB. */
void mmu_switch(struct directory *directory)
{
    __asm__ volatile("mov %0, %%cr3" : : "r"(physical_address(directory).value) : "memory");
}

/* The MMU grants what both levels grant, so the directory grants all and leaves it to the table. */
void directory_add_table(struct directory *directory, vaddr_t address, void *table)
{
    zero_page(table);
    directory->entries[directory_index(address)] =
        physical_address(table).value | BIT_PRESENT | BIT_WRITABLE | BIT_USER;
}

void *directory_remove_table(struct directory *directory, vaddr_t address)
{
    pte_t *table = pte_walk(directory, address - address % TABLE_SPAN);

    pte_replace(&directory->entries[directory_index(address)], address, 0);
    return (void *)table;
}
