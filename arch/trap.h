/* Traps: exceptions, interrupts and system calls all enter the kernel the same way. */
#pragma once

#include <stddef.h>

#include "arch/address.h"

enum vector {
    VECTOR_DIVIDE = 0,
    VECTOR_DEBUG = 1,
    VECTOR_BREAKPOINT = 3,
    VECTOR_OVERFLOW = 4,
    VECTOR_BOUND = 5,
    VECTOR_BAD_OPCODE = 6,
    VECTOR_DOUBLE_FAULT = 8,
    VECTOR_BAD_TASK = 10,
    VECTOR_NO_SEGMENT = 11,
    VECTOR_STACK = 12,
    VECTOR_PROTECTION = 13,
    VECTOR_PAGE_FAULT = 14,
    VECTOR_FLOATING_POINT = 16,
    VECTOR_ALIGNMENT = 17,
    VECTOR_SIMD = 19,
    VECTOR_FIRST_IRQ = 32,
    VECTOR_LAST_IRQ = 47,
    VECTOR_SYSCALL = 0x80,
};

/* The error code of a page fault. */
enum { FAULT_WAS_PRESENT = 1, FAULT_WAS_WRITE = 2, FAULT_WAS_USER = 4 };

/* The interrupted code's registers, as they lie on the kernel stack. Returning reloads them. */
struct trap_frame {
    /* Pushed by trap_entry.S. */
    union {
        struct {
            uint32_t ebx, ecx, edx, esi, edi, ebp;
        };
        uint32_t argument[6]; /* of a system call */
    };
    uint32_t eax;
    uint32_t ds, es, fs, gs;
    uint32_t vector;

    /* Pushed by the CPU; the last two only on a trap from user mode. */
    uint32_t error;
    uint32_t eip, cs, eflags;
    uint32_t esp, ss;
};

enum { EFLAGS_INTERRUPTS = 0x200, EFLAGS_VIRTUAL_8086 = 0x20000 };

extern uint64_t idt[];

void traps_init(void);

/* Where every trap arrives, with interrupts off. The portable kernel defines it. */
void trap_handle(struct trap_frame *trap);

/* Virtual-8086 mode is user mode too, but there the low bits of %cs are not the ring. */
static inline bool trap_from_user(const struct trap_frame *trap)
{
    return (trap->cs & 3) == 3 || trap->eflags & EFLAGS_VIRTUAL_8086;
}

/* The registers with which a program starts. */
void trap_frame_init(struct trap_frame *trap, vaddr_t entry, vaddr_t stack);

/* The only kernel code that may touch user memory. False if a fault sent it to trap_copy_end. */
bool trap_copy(void *to, const void *from, size_t size);
extern const char trap_copy_may_fault[], trap_copy_end[];
