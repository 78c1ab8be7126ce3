/* Single x86 instructions that C has no word for. */
#pragma once

#include <stdint.h>

#include "arch/address.h"

static inline uint8_t port_read(uint16_t port)
{
    uint8_t value;

    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void port_write(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static inline uint16_t port_read_word(uint16_t port)
{
    uint16_t value;

    __asm__ volatile("inw %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void port_write_word(uint16_t port, uint16_t value)
{
    __asm__ volatile("outw %0, %1" : : "a"(value), "Nd"(port));
}

/* The time-stamp counter. Under QEMU's -icount it counts instructions. */
static inline uint64_t cpu_cycles(void)
{
    uint64_t cycles;

    __asm__ volatile("rdtsc" : "=A"(cycles));
    return cycles;
}

/* CR2: the address that caused the latest page fault. */
static inline vaddr_t cpu_fault_address(void)
{
    vaddr_t address;

    __asm__ volatile("mov %%cr2, %0" : "=r"(address));
    return address;
}

/* The kernel runs with interrupts off, except inside these two. */
static inline void cpu_wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

static inline void cpu_take_pending_interrupts(void)
{
    __asm__ volatile("sti; nop; cli" : : : "memory");
}
