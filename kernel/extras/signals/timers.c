/* alarm and setitimer. The first timer follows the clock, and the other two the process's CPU time.
 */
#include "signals/signals.h"

enum { ITIMER_REAL, ITIMER_VIRTUAL, ITIMER_PROF, TIMERS };

/* A timer that rang more often would leave no time for anything else. */
#define SHORTEST_PERIOD (100 * MICROSECOND)

struct timers {
    struct timer {
        uint64_t due, period; /* 0 if it is off, and if it rings once */
    } of[TIMERS];
    struct alarm alarm;
    struct process *process;
};

PROCESS_RECORD(struct timers, timers_of);

static uint32_t is_in_use;

static uint64_t time_of(const struct process *process, uint32_t which)
{
    return which == ITIMER_REAL ? clock_now() : thread_cpu_ns(&process->thread);
}

static void ring_if_due(struct process *process, uint32_t which)
{
    static const int signals[] = {SIGALRM, SIGVTALRM, SIGPROF};
    struct timer *timer = &timers_of(process)->of[which];

    if (!timer->due || time_of(process, which) < timer->due)
        return;

    uint64_t next = timer->due + timer->period, soonest = time_of(process, which) + SHORTEST_PERIOD;
    timer->due = !timer->period ? 0 : next > soonest ? next : soonest;
    signal_post(process, signals[which], (struct cause){SI_KERNEL});
}

static void follow_clock(struct alarm *alarm)
{
    struct timers *timers = container_of(alarm, struct timers, alarm);

    ring_if_due(timers->process, ITIMER_REAL);
    alarm_cancel(alarm);
    if (timers->of[ITIMER_REAL].due)
        alarm_set(alarm, timers->of[ITIMER_REAL].due);
}

ON_IF(is_in_use, resume)
{
    ring_if_due(event->process, ITIMER_VIRTUAL);
    ring_if_due(event->process, ITIMER_PROF);
}

ON_IF(is_in_use, exit)
{
    alarm_cancel(&timers_of(event->process)->alarm);
}

/* In these two, `due` counts from now. */

static struct timer read_timer(uint32_t which)
{
    struct timer timer = timers_of(current_process())->of[which];
    uint64_t now = time_of(current_process(), which);

    if (timer.due)
        timer.due = timer.due > now + MICROSECOND ? timer.due - now : MICROSECOND;
    return timer;
}

static void set_timer(uint32_t which, struct timer timer)
{
    struct timers *timers = timers_of(current_process());

    trace_start(&is_in_use);
    timers->of[which] =
        timer.due ? (struct timer){time_of(current_process(), which) + timer.due, timer.period}
                  : (struct timer){0};
    timers->process = current_process();
    timers->alarm.ring = follow_clock;
    follow_clock(&timers->alarm);
}

SYSCALL(alarm, 27)
{
    uint64_t left = read_timer(ITIMER_REAL).due;

    set_timer(ITIMER_REAL, (struct timer){min(argument[0], INT32_MAX) * SECOND});
    return left ? (int)max((left + SECOND / 2) / SECOND, 1) : 0;
}

/* A struct itimerval has the period first. */
enum { PERIOD = 0, DUE = 8 };

static int give_timer(vaddr_t address, struct timer timer)
{
    int error = duration_write(address + PERIOD, TIME_MICROSECONDS, timer.period);

    return error ? error : duration_write(address + DUE, TIME_MICROSECONDS, timer.due);
}

SYSCALL(getitimer, 105)
{
    return argument[0] < TIMERS ? give_timer(argument[1], read_timer(argument[0])) : -EINVAL;
}

SYSCALL(setitimer, 104)
{
    struct timer wanted = {0};
    int error =
        argument[1] ? duration_read(argument[1] + PERIOD, TIME_MICROSECONDS, &wanted.period) : 0;

    if (argument[1] && !error)
        error = duration_read(argument[1] + DUE, TIME_MICROSECONDS, &wanted.due);
    if (error || argument[0] >= TIMERS)
        return error ? error : -EINVAL;

    struct timer old = read_timer(argument[0]);
    set_timer(argument[0], wanted);
    return argument[2] ? give_timer(argument[2], old) : 0;
}
