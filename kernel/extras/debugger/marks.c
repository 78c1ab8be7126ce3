/*
 * Lets `vm break --nth` pass over faults at full speed, in the kernel that is built for GDB.
 *
 * A breakpoint with a condition stops the machine every time, to ask GDB. So the Nth event of each
 * kind calls mark N of a long row, and GDB puts a breakpoint on that one mark. GDB writes nothing
 * to memory for this, so it works in a recording too.
 */
#include "seams.h"

#ifndef __OPTIMIZE__

enum { RET = 0xc3 };

/* Each byte is a whole function. QEMU is slow in a page with a breakpoint, so nothing shares it. */
static _Alignas(PAGE_SIZE) const uint8_t debugger_marks[PAGE_SIZE] = {[0 ... PAGE_SIZE - 1] = RET};

/* The core's counters have counted the event by now, since its listeners come first. */
static void pass_mark(uint32_t *count)
{
    const uint8_t *mark = &debugger_marks[++*count % sizeof(debugger_marks)];

    ((void (*)(void))mark)();
}

static uint32_t any, zero, file, swapped, cow, evicted;

/* clang-format off */
ON(fault)        { pass_mark(&any); }
ON(zero_fill)    { pass_mark(&zero); }
ON(file_read)    { pass_mark(&file); }
ON(swap_in)      { pass_mark(&swapped); }
ON(cow_copy)     { pass_mark(&cow); }
ON(cow_takeover) { pass_mark(&cow); }
ON(evict)        { pass_mark(&evicted); }
/* clang-format on */

#endif
