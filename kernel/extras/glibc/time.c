/* Clocks. The date is guest time since boot, so each run starts on 1 January 1970 and repeats. */
#include "dev/clock.h"
#include "syscall/syscall.h"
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

static int sleep_on_clock(uint32_t clock, uint32_t flags, int64_t seconds, int32_t nanoseconds)
{
    enum { TIMER_ABSTIME = 1 };

    if (clock > LAST_CLOCK || counts_cpu_time(clock))
        return -EINVAL;
    if (!(flags & TIMER_ABSTIME))
        return syscall_sleep(seconds, nanoseconds);
    if (seconds < 0 || nanoseconds < 0 || nanoseconds >= (int64_t)SECOND)
        return -EINVAL;

    uint64_t end = (uint64_t)(seconds < INT32_MAX ? seconds : INT32_MAX) * SECOND + nanoseconds;
    uint64_t now = clock_now();
    if (end > now)
        thread_pause(end - now);
    return clock_now() < end ? -EINTR : 0;
}

SYSCALL(clock_nanosleep, 267)
{
    int32_t time[2];

    if (user_read(time, argument[2], sizeof(time)) < 0)
        return -EFAULT;
    return sleep_on_clock(argument[0], argument[1], time[0], time[1]);
}

SYSCALL(clock_nanosleep_time64, 407)
{
    struct {
        int64_t seconds;
        int32_t nanoseconds, padding;
    } time;

    if (user_read(&time, argument[2], sizeof(time)) < 0)
        return -EFAULT;
    return sleep_on_clock(argument[0], argument[1], time.seconds, time.nanoseconds);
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
