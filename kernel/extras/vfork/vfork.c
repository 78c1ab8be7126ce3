#include "vfork/vfork.h"

#include "syscall/syscall.h"
#include "vm/space.h"

/* Makes `process` the one that runs in the space. The space's time goes on from where it was. */
static void hand_over(struct space *space, struct process *process)
{
    space->earlier_ns += thread_cpu_ns(space->thread) - thread_cpu_ns(&process->thread);
    space->thread = &process->thread;
}

int process_vfork(void)
{
    struct process *self = current_process(), *child;
    int error = process_create(prepare_to_resume, &child);

    if (error)
        return error;
    if (self->fatal_signal) { /* whatever killed us while we slept would have missed the child */
        process_destroy(child);
        return -EINTR;
    }

    hand_over(self->space, child);
    int pid = process_launch(child, self->space);
    while (self->space->thread != current_thread && !self->fatal_signal)
        thread_sleep(&self->waiting);
    return pid;
}

SYSCALL(vfork, 190)
{
    return process_vfork();
}

/* The space goes back to the youngest process that waits for it. */
ON(space_left)
{
    struct process *lender = NULL;

    if (!event->space || event->space->thread != &event->process->thread)
        return;
    processes_for_each (process)
        if (process->space == event->space)
            lender = process;
    if (lender) {
        hand_over(event->space, lender);
        lender->heap_end = event->process->heap_end;
        thread_wake_all(&lender->waiting);
    }
}
