/* A process's nice value. The higher it is, the smaller its share under `priority`. */
#include "allocation/allocation.h"

static int set_nice(const struct process *process, int64_t nice)
{
    process_nice[process->index] = (int8_t)(nice < LEAST_NICE  ? LEAST_NICE
                                            : nice > MOST_NICE ? MOST_NICE
                                                               : nice);
    pools_resize();
    return 0;
}

ON(fork)
{
    set_nice(event->child, process_nice[current_process()->index]);
}

SYSCALL(nice, 34)
{
    return set_nice(current_process(),
                    (int64_t)process_nice[current_process()->index] + (int32_t)argument[0]);
}

/* glibc's nice() uses the next two. Only single processes can be named. */
enum { PRIO_PROCESS = 0 };

SYSCALL(getpriority, 96)
{
    const struct process *process = process_named(argument[1]);

    if (argument[0] != PRIO_PROCESS)
        return -EINVAL;
    return process ? MOST_NICE + 1 - process_nice[process->index] : -ESRCH; /* never negative */
}

SYSCALL(setpriority, 97)
{
    const struct process *process = process_named(argument[1]);

    if (argument[0] != PRIO_PROCESS)
        return -EINVAL;
    return process ? set_nice(process, (int32_t)argument[2]) : -ESRCH;
}
