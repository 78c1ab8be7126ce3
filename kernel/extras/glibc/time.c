/* Clocks. The date is guest time since boot, so each run starts on 1 January 1970 and repeats. */
#include "dev/clock.h"
#include "signals/signals.h"
#include "usage/usage.h"

enum { CLOCK_PROCESS = 2, CLOCK_THREAD = 3, LAST_CLOCK = 7 };

static bool counts_cpu_time(uint32_t clock)
{
    return clock == CLOCK_PROCESS || clock == CLOCK_THREAD;
}

SYSCALL(time, 13)
{
    int32_t seconds = (int32_t)(clock_now() / SECOND);

    return argument[0] && user_write(argument[0], &seconds, sizeof(seconds)) < 0 ? -EFAULT
                                                                                 : seconds;
}

SYSCALL(gettimeofday, 78)
{
    static const uint32_t greenwich[2];
    uint64_t ns = clock_now();
    uint32_t time[2] = {ns / SECOND, ns % SECOND / MICROSECOND};

    if (argument[0] && user_write(argument[0], time, sizeof(time)) < 0)
        return -EFAULT;
    return argument[1] ? user_write(argument[1], greenwich, sizeof(greenwich)) : 0;
}

SYSCALL(clock_gettime64, 403)
{
    uint64_t ns;
    int error = syscall_read_clock(argument[0], &ns);

    return error ? error : user_write(argument[1], (uint64_t[]){ns / SECOND, ns % SECOND}, 16);
}

SYSCALL(clock_getres_time64, 406)
{
    static const uint64_t one_nanosecond[2] = {0, 1};

    if (argument[0] > LAST_CLOCK)
        return -EINVAL;
    return argument[1] ? user_write(argument[1], one_nanosecond, sizeof(one_nanosecond)) : 0;
}

SYSCALL(clock_getres, 266)
{
    if (argument[0] > LAST_CLOCK)
        return -EINVAL;
    return argument[1] ? duration_write(argument[1], TIME_32, 1) : 0;
}

/* The arguments are the clock, flags, the time, and where to say how much of it is left. */
static int sleep_on_clock(const uint32_t *argument, enum time_format format)
{
    enum { TIMER_ABSTIME = 1 };
    struct list nobody_wakes = LIST_INIT(nobody_wakes);
    bool is_relative = !(argument[1] & TIMER_ABSTIME);
    uint64_t end;

    if (argument[0] > LAST_CLOCK || counts_cpu_time(argument[0]))
        return -EINVAL;

    int error = duration_read(argument[2], format, &end);
    end += is_relative ? clock_now() : 0;
    while (!error)
        error = wait_until(&nobody_wakes, end);
    if (error == -EINTR && is_relative && argument[3] &&
        duration_write(argument[3], format, time_until(end)) < 0)
        return -EFAULT;
    return error == -ETIMEDOUT ? 0 : error;
}

SYSCALL(clock_nanosleep, 267)
{
    return sleep_on_clock(argument, TIME_32);
}

SYSCALL(clock_nanosleep_time64, 407)
{
    return sleep_on_clock(argument, TIME_64);
}

static int sleep_with_remainder(const uint32_t *argument)
{
    return sleep_on_clock((uint32_t[]){0, 0, argument[0], argument[1]}, TIME_32);
}

ON(configure)
{
    syscall_wrap(162, sleep_with_remainder);
}

/* All CPU time is reported as user time. */
SYSCALL(times, 43)
{
    const uint64_t tick = 10 * MILLISECOND;
    struct {
        uint32_t user, system, children_user, children_system;
    } times = {
        .user = thread_cpu_ns(current_thread) / tick,
        .children_user = usage_of_children().cpu_ns / tick,
    };

    if (argument[0] && user_write(argument[0], &times, sizeof(times)) < 0)
        return -EFAULT;
    return (int)(clock_now() / tick & INT32_MAX);
}
