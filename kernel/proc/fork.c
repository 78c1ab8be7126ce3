#include "lib/string.h"
#include "proc/process.h"

int process_launch(struct process *child, struct space *space)
{
    struct process *parent = current_process();
    struct context *context = &child->thread.context;

    child->space = space;
    context->directory = space_directory(space);
    *context->user = *parent->thread.context.user;
    context->user->eax = 0; /* what the call returns in the child */

    strlcpy(child->name, parent->name, sizeof(child->name));
    child->parent = parent;
    child->program = parent->program;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->in_foreground = parent->in_foreground;
    for (uint32_t descriptor = 0; descriptor < DESCRIPTOR_LIMIT; descriptor++) {
        if (parent->files[descriptor]) {
            child->files[descriptor] = parent->files[descriptor];
            child->files[descriptor]->references++;
            child->close_on_exec[descriptor] = parent->close_on_exec[descriptor];
        }
    }

    list_append(&process_list, &child->link);
    thread_make_ready(&child->thread);
    TRACE(fork, child);
    return child->thread.id;
}

int process_fork(void (*start)(void))
{
    struct process *child;
    int error = process_create(start, &child);

    if (error)
        return error;

    /* Whatever killed us while we slept would have missed the child. */
    struct space *space = space_fork(current_process()->space, &child->thread);
    if (!space || current_process()->fatal_signal) {
        process_release_space(space);
        process_destroy(child);
        return -ENOMEM;
    }
    return process_launch(child, space);
}
