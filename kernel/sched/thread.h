/*
 * Threads, scheduled round robin. The kernel is never preempted: a thread keeps the CPU until it
 * sleeps or yields, so only a function that says "may sleep" lets anything change under its caller.
 */
#pragma once

#include "arch/context.h"
#include "lib/list.h"

enum thread_state { THREAD_NEW, THREAD_READY, THREAD_RUNNING, THREAD_SLEEPING, THREAD_DEAD };

struct thread {
    struct context context;
    int id; /* its process's pid */
    enum thread_state state;
    struct list link; /* in the ready queue, or in the queue that it sleeps on */
    uint64_t cpu_ns;  /* up to the last time that it left the CPU */
    bool interrupted; /* by a signal: it should not start a wait that may be endless */
};

extern struct thread *current_thread;
extern uint64_t threads_idle_ns;

void thread_make_ready(struct thread *thread);
void thread_yield(void);
_Noreturn void thread_exit(void);

/* Sleeps until woken. That may be for another reason, so check the condition in a loop. */
void thread_sleep(struct list *queue);

/* The same, for a wait that may be endless. False, with no sleep, if the thread is interrupted. */
bool thread_wait(struct list *queue);

static inline void thread_wake_all(struct list *queue)
{
    while (!list_is_empty(queue))
        thread_make_ready(container_of(queue->next, struct thread, link));
}

/* Sets `interrupted`, and wakes the thread if it sleeps. */
void thread_interrupt(struct thread *thread);

/* Sleeps for that long, or until interrupted. */
void thread_pause(uint64_t ns);

/* Whether the running thread has had its share of the CPU. */
bool thread_slice_is_over(void);

/* Its running time up to now. */
uint64_t thread_cpu_ns(const struct thread *thread);
