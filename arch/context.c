#include "arch/context.h"

#include <cpuid.h>

#include "arch/segment.h"

/* In switch.S and trap_entry.S. */
void stack_switch(uint32_t **save, uint32_t *load);
void trap_return(void);

static _Alignas(PAGE_SIZE) pte_t stack_table[TABLE_ENTRIES]; /* all directories share it */
static _Alignas(16) uint8_t clean_floating_point[512];

void contexts_init(void)
{
    enum { CR0_MP = 0x2, CR0_EM = 0x4, CR0_NE = 0x20, CR4_OSFXSR = 0x200, CR4_OSXMMEXCPT = 0x400 };
    uint32_t cr0, cr4, features, unused;

    kernel_directory.entries[0] = 0; /* the entry code is done with it */
    directory_add_table(&kernel_directory, KERNEL_STACKS, (void *)stack_table);
    mmu_switch(&kernel_directory);

    /* Let programs use the FPU, and SSE if there is one. Without SSE, its bit in CR4 faults. */
    __cpuid(1, unused, unused, unused, features);
    __asm__ volatile("mov %%cr0, %0; mov %%cr4, %1" : "=r"(cr0), "=r"(cr4));
    cr0 = (cr0 & ~CR0_EM) | CR0_MP | CR0_NE;
    cr4 |= CR4_OSFXSR | (features & bit_SSE ? CR4_OSXMMEXCPT : 0);
    __asm__ volatile("mov %0, %%cr0; mov %1, %%cr4" : : "r"(cr0), "r"(cr4));
    __asm__ volatile("fninit; fxsave %0" : "=m"(clean_floating_point));
}

void context_create(struct context *context, unsigned index, void *const pages[STACK_PAGES],
                    void (*start)(void))
{
    vaddr_t top = KERNEL_STACKS + (index + 1) * STACK_SPAN, address = top - KERNEL_STACK_SIZE;

    for (unsigned i = 0; i < STACK_PAGES; i++, address += PAGE_SIZE)
        pte_replace(&stack_table[table_index(address)], address,
                    physical_address(pages[i]).value | BIT_PRESENT | BIT_WRITABLE);
    context->user = (struct trap_frame *)top - 1;
    context->directory = &kernel_directory;
    __asm__ volatile("fxsave %0" : "=m"(context->floating_point));

    /* Look as if stack_switch had been called from `start`, and that from trap_return. */
    uint32_t *stack = (uint32_t *)context->user;
    *--stack = (uint32_t)trap_return;
    *--stack = (uint32_t)start;
    for (unsigned saved_registers = 0; saved_registers < 4; saved_registers++)
        *--stack = 0;
    context->stack_pointer = stack;
}

void context_switch(struct context *from, struct context *to)
{
    __asm__ volatile("fxsave %0" : "=m"(from->floating_point));
    __asm__ volatile("fxrstor %0" : : "m"(to->floating_point));
    main_task.esp0 = (uint32_t)(to->user + 1);
    mmu_switch(to->directory);
    stack_switch(&from->stack_pointer, to->stack_pointer);
}

void context_reset_floating_point(void)
{
    __asm__ volatile("fxrstor %0" : : "m"(clean_floating_point));
}
