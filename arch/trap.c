/* The interrupt descriptor table, and trap frames. */
#include "arch/trap.h"

#include "arch/segment.h"

/* In trap_entry.S. */
extern const uint32_t trap_stubs[VECTOR_LAST_IRQ + 1];
extern const char trap_stub_syscall[];

uint64_t idt[VECTOR_SYSCALL + 1];

/* `ring` is the least privileged one whose `int` instruction may use the gate. */
static void set_gate(unsigned vector, uint32_t handler, uint32_t ring)
{
    enum { PRESENT = 0x80, TURNS_INTERRUPTS_OFF = 0xe };
    uint32_t low = KERNEL_CODE << 16 | (handler & 0xffff);
    uint32_t high = (handler & 0xffff0000) | (PRESENT | ring << 5 | TURNS_INTERRUPTS_OFF) << 8;

    idt[vector] = (uint64_t)high << 32 | low;
}

void traps_init(void)
{
    struct table_register idtr = {sizeof(idt) - 1, idt};

    for (unsigned vector = 0; vector <= VECTOR_LAST_IRQ; vector++) {
        bool open_to_users = vector == VECTOR_BREAKPOINT || vector == VECTOR_OVERFLOW;

        set_gate(vector, trap_stubs[vector], open_to_users ? 3 : 0);
    }
    set_gate(VECTOR_SYSCALL, (uint32_t)trap_stub_syscall, 3);
    __asm__ volatile("lidt %0" : : "m"(idtr) : "memory");
}

void trap_frame_init(struct trap_frame *trap, vaddr_t entry, vaddr_t stack)
{
    *trap = (struct trap_frame){.eip = entry, .esp = stack, .eflags = EFLAGS_INTERRUPTS};
    trap->cs = USER_CODE;
    trap->ss = trap->ds = trap->es = USER_DATA;
}

bool trap_copy(void *to, const void *from, size_t size)
{
    __asm__ volatile(".globl trap_copy_may_fault, trap_copy_end\n"
                     "trap_copy_may_fault: rep movsb; trap_copy_end:"
                     : "+D"(to), "+S"(from), "+c"(size)
                     :
                     : "memory");
    return size == 0; /* the instruction counts it down */
}
