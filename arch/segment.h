/* Segments. Ours span the 4 GiB, and only tell ring 0 from ring 3. */
#pragma once

/* A selector is 8 times an index into the GDT, plus the ring. The last two entries are spare. */
#define KERNEL_CODE 0x08
#define KERNEL_DATA 0x10
#define USER_CODE   0x1b
#define USER_DATA   0x23
#define MAIN_TASK   0x28

#ifndef __ASSEMBLER__

#include <stdint.h>

/* The operand of lgdt and lidt. */
struct __attribute__((packed)) table_register {
    uint16_t limit;
    const void *base;
};

/* A task-state segment. On a trap from user mode, the CPU takes its stack from ss0 and esp0. */
struct task_state {
    uint32_t previous_task, esp0, ss0, unused_rings[4], cr3;
    uint32_t eip, eflags, eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, ldt;
    uint16_t debug, io_map;
};

enum segment_type { TYPE_CODE = 0x1a, TYPE_DATA = 0x12, TYPE_TASK = 0x09 };

extern struct task_state main_task;

void segments_init(void);
void segment_describe(uint16_t selector, enum segment_type type, uint32_t base);

#endif
