#include "sched/thread.h"

#include "arch/cpu.h"
#include "dev/clock.h"
#include "dev/terminal.h"
#include "seams.h"

#define TIME_SLICE (10 * MILLISECOND)

static struct thread boot_thread;
struct thread *current_thread = &boot_thread;

static struct list ready_queue = LIST_INIT(ready_queue);
static uint64_t slice_start;
uint64_t threads_idle_ns;

/* The idle loop borrows the stack of whichever thread ran last. */
static void idle_until_ready(void)
{
    uint64_t start = slice_start;

    while (list_is_empty(&ready_queue)) {
        if (alarms_due)
            alarms_ring();
        else
            cpu_wait_for_interrupt();
    }
    slice_start = clock_now();
    threads_idle_ns += slice_start - start;
}

/* Gives the CPU to the first ready thread. The caller has already set its own state. */
static void schedule(void)
{
    struct thread *previous = current_thread;
    uint64_t now = clock_now();

    previous->cpu_ns += now - slice_start;
    slice_start = now;
    if (list_is_empty(&ready_queue))
        idle_until_ready();

    current_thread = container_of(ready_queue.next, struct thread, link);
    list_remove(&current_thread->link);
    current_thread->state = THREAD_RUNNING;
    if (current_thread != previous) {
        TRACE(context_switch, previous, current_thread);
        context_switch(&previous->context, &current_thread->context);
    }
}

void thread_make_ready(struct thread *thread)
{
    if (thread->state == THREAD_SLEEPING)
        list_remove(&thread->link);
    thread->state = THREAD_READY;
    list_append(&ready_queue, &thread->link);
}

void thread_yield(void)
{
    thread_make_ready(current_thread);
    schedule();
}

void thread_exit(void)
{
    current_thread->state = THREAD_DEAD;
    schedule();
    panic("dead thread %d ran again", current_thread->id);
}

void thread_sleep(struct list *queue)
{
    assert(current_thread->state == THREAD_RUNNING); /* not an alarm or a handler, while idle */
    TRACE(sleep, current_thread);
    current_thread->state = THREAD_SLEEPING;
    list_append(queue, &current_thread->link);
    schedule();
}

bool thread_wait(struct list *queue)
{
    if (current_thread->interrupted)
        return false;
    thread_sleep(queue);
    return true;
}

void thread_interrupt(struct thread *thread)
{
    thread->interrupted = true;
    if (thread->state == THREAD_SLEEPING)
        thread_make_ready(thread);
}

struct pause {
    struct alarm alarm;
    struct list sleeper;
};

static void end_pause(struct alarm *alarm)
{
    thread_wake_all(&container_of(alarm, struct pause, alarm)->sleeper);
}

void thread_pause(uint64_t ns)
{
    struct pause pause = {{.ring = end_pause}, LIST_INIT(pause.sleeper)};

    alarm_set(&pause.alarm, clock_now() + ns);
    while (pause.alarm.is_set && thread_wait(&pause.sleeper))
        continue;
    alarm_cancel(&pause.alarm);
}

bool thread_slice_is_over(void)
{
    return clock_now() - slice_start >= TIME_SLICE;
}

uint64_t thread_cpu_ns(const struct thread *thread)
{
    return thread->cpu_ns + (thread->state == THREAD_RUNNING ? clock_now() - slice_start : 0);
}
