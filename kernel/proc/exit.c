/* The end of a process. It frees all that it can; its parent frees the stack that it stood on. */
#include "proc/process.h"

void process_exit(int wait_status)
{
    struct process *self = current_process();
    struct space *space = self->space;

    for (uint32_t descriptor = 0; descriptor < DESCRIPTOR_LIMIT; descriptor++)
        if (self->files[descriptor])
            descriptor_set(descriptor, NULL, false);
    self->wait_status = wait_status;
    self->is_zombie = true;
    process_switch_space(NULL);
    TRACE(space_left, self, space);
    process_release_space(space);

    processes_for_each (child) {
        if (child->parent == self) {
            child->parent = init_process;
            thread_wake_all(&init_process->waiting);
        }
    }
    thread_wake_all(&self->parent->waiting);
    TRACE(exit, self);
    thread_exit();
}

int process_wait(int pid, bool may_wait, int *wait_status)
{
    do {
        bool has_such_child = false;

        processes_for_each (child) {
            if (child->parent != current_process() || (pid != -1 && pid != child->thread.id))
                continue;
            if (child->is_zombie) {
                pid = child->thread.id;
                *wait_status = child->wait_status;
                TRACE(reap, child);
                process_destroy(child);
                return pid;
            }
            has_such_child = true;
        }
        if (!has_such_child)
            return -ECHILD;
    } while (may_wait && thread_wait(&current_process()->waiting));
    return may_wait ? -EINTR : 0;
}
