/*
 * Measures the cycle counter against the interval timer. The core takes a cycle for a nanosecond,
 * which is so only under QEMU's -icount.
 */
#include "arch/cpu.h"
#include "arch/interrupt.h"
#include "dev/clock.h"
#include "lib/arithmetic.h"
#include "seams.h"

enum { MICROSECONDS = 10000, ATTEMPTS = 3 };

/* A busy host can only make an interrupt late, so the shortest of several measurements is best. */
ON(early_boot)
{
    uint64_t fewest = UINT64_MAX;

    clock_stop();
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        uint64_t start = cpu_cycles();

        alarms_due = false;
        interrupt_after(MICROSECONDS * MICROSECOND);
        while (!alarms_due)
            cpu_wait_for_interrupt();

        uint64_t cycles = cpu_cycles() - start;
        fewest = cycles < fewest ? cycles : fewest;
    }

    uint32_t megahertz = max((fewest + MICROSECONDS / 2) / MICROSECONDS, 1);
    ns_per_cycle = (MICROSECOND << FRACTION_BITS) / megahertz;
    clock_continue();
}
