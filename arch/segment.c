#include "arch/segment.h"

static uint64_t gdt[8];

/* An I/O map that lies past the end allows user mode no port at all. */
struct task_state main_task = {.ss0 = KERNEL_DATA, .io_map = sizeof(struct task_state)};

void segment_describe(uint16_t selector, enum segment_type type, uint32_t base)
{
    enum { PRESENT = 0x80, IN_PAGES_AND_32_BIT = 0xc00000 };
    uint32_t ring = selector & 3;
    uint32_t limit = type == TYPE_TASK ? sizeof(struct task_state) - 1 : 0xfffff;
    uint32_t low = base << 16 | (limit & 0xffff);
    uint32_t high = (base & 0xff000000) | (limit & 0xf0000) | (PRESENT | ring << 5 | type) << 8 |
                    (base >> 16 & 0xff) | (type == TYPE_TASK ? 0 : IN_PAGES_AND_32_BIT);

    gdt[selector / 8] = (uint64_t)high << 32 | low;
}

void segments_init(void)
{
    struct table_register gdtr = {sizeof(gdt) - 1, gdt};

    segment_describe(KERNEL_CODE, TYPE_CODE, 0);
    segment_describe(KERNEL_DATA, TYPE_DATA, 0);
    segment_describe(USER_CODE, TYPE_CODE, 0);
    segment_describe(USER_DATA, TYPE_DATA, 0);
    segment_describe(MAIN_TASK, TYPE_TASK, (uint32_t)&main_task);

    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(gdtr), "i"(KERNEL_CODE) : "memory");
    __asm__ volatile("mov %0, %%ss; mov %0, %%ds; mov %0, %%es" : : "r"(KERNEL_DATA));
    __asm__ volatile("ltr %w0" : : "r"(MAIN_TASK));
    __asm__ volatile("lldt %w0" : : "r"(0)); /* since reset, there has been an LDT at address 0 */
}
