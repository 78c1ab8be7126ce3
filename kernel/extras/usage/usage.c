#include "usage/usage.h"

#include "common.h"
#include "dev/clock.h"
#include "vm/transfer.h"

struct usages {
    struct usage own, children;
};

PROCESS_RECORD(struct usages, usages_of);

static struct usage last_reaped;

static struct usage *own_record(const struct process *process)
{
    return &usages_of(process)->own;
}

static void note_size(const struct process *process, const struct space *space)
{
    if (space && space->resident > own_record(process)->peak_resident)
        own_record(process)->peak_resident = space->resident;
}

struct usage usage_of(const struct process *process)
{
    note_size(process, process->space);
    own_record(process)->cpu_ns = thread_cpu_ns(&process->thread);
    return *own_record(process);
}

struct usage usage_of_children(void)
{
    return usages_of(current_process())->children;
}

/* Counting */

ON(fault)
{
    own_record(current_process())->faults++;
    note_size(current_process(), event->space);
}

uint32_t usage_major_faults;

static void note_major_fault(void)
{
    own_record(current_process())->major_faults++;
    usage_major_faults++;
}

ON(file_read)
{
    note_major_fault();
}

ON(swap_request)
{
    if (event->transfer->request.direction == DISK_READ && own_space()->guard.is_up)
        note_major_fault();
}

ON(sleep)
{
    own_record(process_of(event->thread))->sleeps++;
}

ON(context_switch)
{
    if (event->from->state == THREAD_READY)
        own_record(process_of(event->from))->preemptions++;
}

ON(space_left)
{
    note_size(event->process, event->space);
}

static void add(struct usage *total, struct usage part)
{
    total->cpu_ns += part.cpu_ns;
    total->faults += part.faults;
    total->major_faults += part.major_faults;
    total->peak_resident = max(total->peak_resident, part.peak_resident);
    total->sleeps += part.sleeps;
    total->preemptions += part.preemptions;
}

ON(reap)
{
    last_reaped = usage_of(event->zombie);
    add(&last_reaped, usages_of(event->zombie)->children);
    add(&usages_of(current_process())->children, last_reaped);
}

/* The calls. All CPU time is reported as user time. */

static int put_usage(vaddr_t address, struct usage usage)
{
    struct {
        uint32_t user_seconds, user_microseconds, system_time[2], peak_kib, sizes[3];
        uint32_t minor_faults, major_faults, others[6], sleeps, preemptions;
    } linux_usage = {
        .user_seconds = usage.cpu_ns / SECOND,
        .user_microseconds = usage.cpu_ns % SECOND / MICROSECOND,
        .peak_kib = usage.peak_resident * (PAGE_SIZE / 1024),
        .minor_faults = usage.faults - min(usage.faults, usage.major_faults),
        .major_faults = usage.major_faults,
        .sleeps = usage.sleeps,
        .preemptions = usage.preemptions,
    };

    return user_write(address, &linux_usage, sizeof(linux_usage));
}

SYSCALL(getrusage, 77)
{
    enum { RUSAGE_CHILDREN = -1, RUSAGE_SELF = 0, RUSAGE_THREAD = 1 };
    int who = (int)argument[0];

    if (who == RUSAGE_CHILDREN)
        return put_usage(argument[1], usage_of_children());
    if (who != RUSAGE_SELF && who != RUSAGE_THREAD)
        return -EINVAL;
    return put_usage(argument[1], usage_of(current_process()));
}

/* The status is stored here, after last_reaped is read, because storing may sleep. */
SYSCALL(wait4, 114)
{
    enum { WNOHANG = 1, KNOWN_OPTIONS = 0xb };
    int pid = (int)argument[0], status;

    if (argument[2] & ~KNOWN_OPTIONS)
        return -EINVAL;

    int reaped = process_wait(pid == 0 ? -1 : pid, !(argument[2] & WNOHANG), &status);
    if (reaped > 0 && ((argument[3] && put_usage(argument[3], last_reaped) < 0) ||
                       (argument[1] && user_write(argument[1], &status, sizeof(status)) < 0)))
        return -EFAULT;
    return reaped;
}
