#include "proc/process.h"

#include "dev/clock.h"

struct process *init_process;
struct list process_list = LIST_INIT(process_list);

static bool index_is_taken[PROCESS_LIMIT];

int process_create(void (*start)(void), struct process **result)
{
    static int last_pid;
    struct process *process = kernel_page_get();

    if (!process)
        return -ENOMEM;
    zero_page(process); /* extras keep their records in the rest of it */
    while (process->index < PROCESS_LIMIT && index_is_taken[process->index])
        process->index++;
    if (process->index == PROCESS_LIMIT) {
        kernel_page_free(process);
        return -EAGAIN;
    }
    index_is_taken[process->index] = true;
    list_init(&process->link);
    list_init(&process->waiting);

    for (unsigned i = 0; i < STACK_PAGES; i++) {
        process->stack_pages[i] = kernel_page_get();
        if (!process->stack_pages[i]) {
            process_destroy(process);
            return -ENOMEM;
        }
    }
    context_create(&process->thread.context, process->index, process->stack_pages, start);
    process->thread.id = ++last_pid;
    *result = process;
    return 0;
}

void process_destroy(struct process *process)
{
    list_remove(&process->link);
    index_is_taken[process->index] = false;
    for (unsigned i = 0; i < STACK_PAGES; i++)
        kernel_page_free(process->stack_pages[i]);
    kernel_page_free(process);
}

void process_switch_space(struct space *space)
{
    current_process()->space = space;
    current_thread->context.directory = space ? space_directory(space) : &kernel_directory;
    mmu_switch(current_thread->context.directory);
}

void process_release_space(struct space *space)
{
    processes_for_each (process)
        if (process->space == space || process->old_space == space)
            return;
    if (space)
        space_destroy(space);
}

void prepare_to_resume(void)
{
    static struct alarm next_tick; /* only this sets it, so an idle machine does not tick */
    struct process *self = current_process();

    if (alarms_due)
        alarms_ring();
    while (!self->fatal_signal) {
        TRACE(resume, self);
        if (next_tick.is_set)
            break;
        alarm_set(&next_tick, clock_now() + MILLISECOND);
        space_tick(self->space);
        if (thread_slice_is_over())
            thread_yield();
    }
    if (self->fatal_signal)
        process_exit(self->fatal_signal);
    TRACE(enter_user_mode, self);
}
