/* What each process has used. */
#pragma once

#include "proc/process.h"

struct usage {
    uint64_t cpu_ns;
    uint32_t faults, major_faults; /* a major fault read from swap or from a file */
    uint32_t peak_resident;
    uint32_t sleeps, preemptions; /* the two ways to lose the CPU */
};

extern uint32_t usage_major_faults; /* of all processes */

struct usage usage_of(const struct process *process);

/* Of all those that the running process has reaped, and theirs. */
struct usage usage_of_children(void);
