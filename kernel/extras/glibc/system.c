/* What a program may ask about the machine and its own standing there. */
#include "common.h"
#include "dev/clock.h"
#include "lib/arithmetic.h"
#include "vm/slot.h"

/* The release is that of the oldest Linux that glibc accepts; some versions check it. */
SYSCALL(uname, 122)
{
    static const char names[6][65] = {"Faultline", "faultline", "3.2.0", "", "i686", "(none)"};

    return user_write(argument[0], names, sizeof(names));
}

/*
 * The total leaves out the frame limit on purpose. qsort picks its algorithm by this figure, and a
 * program should do the same work however many frames it is given.
 */
SYSCALL(sysinfo, 116)
{
    struct {
        uint32_t uptime, loads[3];
        uint32_t total_memory, free_memory, shared_memory, buffers, total_swap, free_swap;
        uint32_t processes, high_memory[2], unit, padding[2];
    } information = {
        .uptime = clock_now() / SECOND,
        .total_memory = frames_usable(),
        .free_memory = frames_in[FRAME_FREE],
        .total_swap = slot_count,
        .free_swap = free_slot_count,
        .unit = PAGE_SIZE,
    };

    processes_for_each (process)
        information.processes++;
    return user_write(argument[0], &information, sizeof(information));
}

/* sysconf counts processors with this. */
SYSCALL(sched_getaffinity, 242)
{
    uint32_t only_the_first = 1;

    if (argument[1] == 0 || argument[1] % sizeof(only_the_first))
        return -EINVAL;
    if (argument[0] && !process_named(argument[0]))
        return -ESRCH;
    if (user_write(argument[2], &only_the_first, sizeof(only_the_first)) < 0)
        return -EFAULT;
    return sizeof(only_the_first);
}

/* The same bytes in every boot, so that runs repeat. They are no good for secrets. */
SYSCALL(getrandom, 355)
{
    enum { KNOWN_FLAGS = 7, MOST_AT_ONCE = 256 };
    static uint64_t state;
    uint8_t bytes[MOST_AT_ONCE];
    uint32_t size = min(argument[1], sizeof(bytes));

    if (argument[2] & ~KNOWN_FLAGS)
        return -EINVAL;
    for (uint32_t i = 0; i < size; i++) {
        state = state * 6364136223846793005ull + 1442695040888963407ull; /* Knuth's MMIX */
        bytes[i] = state >> 56;
    }
    return user_write(argument[0], bytes, size) < 0 ? -EFAULT : (int)size;
}

/* Everyone is root. */

SYSCALL(getuid32, 199)
{
    return 0;
}

SYSCALL(getgid32, 200)
{
    return 0;
}

SYSCALL(geteuid32, 201)
{
    return 0;
}

SYSCALL(getegid32, 202)
{
    return 0;
}

/* Limits can be read but not changed. All ones means that there is none. */

enum { RLIMIT_STACK = 3, RLIMIT_CORE = 4, RLIMIT_NPROC = 6, RLIMIT_NOFILE = 7, RESOURCES = 16 };

static uint64_t limit_of(uint32_t resource)
{
    switch (resource) {
    case RLIMIT_STACK:
        return STACK_TOP - STACK_FLOOR;
    case RLIMIT_CORE:
        return 0;
    case RLIMIT_NPROC:
        return PROCESS_LIMIT - 1;
    case RLIMIT_NOFILE:
        return DESCRIPTOR_LIMIT;
    default:
        return UINT64_MAX;
    }
}

SYSCALL(ugetrlimit, 191)
{
    uint32_t limit = (uint32_t)limit_of(argument[0]);
    uint32_t soft_and_hard[2] = {limit, limit};

    if (argument[0] >= RESOURCES)
        return -EINVAL;
    return user_write(argument[1], soft_and_hard, sizeof(soft_and_hard));
}

SYSCALL(prlimit64, 340)
{
    uint64_t limit = limit_of(argument[1]);
    uint64_t soft_and_hard[2] = {limit, limit};

    if (argument[0] && !process_named(argument[0]))
        return -ESRCH;
    if (argument[1] >= RESOURCES || argument[2])
        return -EINVAL;
    return argument[3] ? user_write(argument[3], soft_and_hard, sizeof(soft_and_hard)) : 0;
}
