/*
 * Pipes. Each end is one file, so there is one reader and one writer at a time, and neither
 * disturbs the other by sleeping in a fault halfway through a copy.
 */
#include "lib/kmalloc.h"
#include "proc/process.h"

enum { CAPACITY = PAGE_SIZE };

static uint32_t bytes_held(const struct pipe *pipe)
{
    return pipe->bytes_written - pipe->bytes_read;
}

static int pipe_read(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct pipe *pipe = file->pipe;

    while (bytes_held(pipe) == 0 && pipe->open_ends == 2)
        if (!thread_wait(&pipe->waiters))
            return -EINTR;

    uint32_t length = min(size, bytes_held(pipe));
    uint32_t start = pipe->bytes_read % CAPACITY;
    uint32_t before_wrap = min(length, CAPACITY - start);
    if (user_write(buffer, pipe->ring + start, before_wrap) < 0 ||
        user_write(buffer + before_wrap, pipe->ring, length - before_wrap) < 0)
        return -EFAULT;
    pipe->bytes_read += length;
    thread_wake_all(&pipe->waiters);
    return (int)length;
}

/* Waits until it all fits, so that a write of up to CAPACITY bytes arrives whole or not at all. */
static int write_piece(struct pipe *pipe, vaddr_t buffer, uint32_t length)
{
    while (CAPACITY - bytes_held(pipe) < length && pipe->open_ends == 2)
        if (!thread_wait(&pipe->waiters))
            return -EINTR;
    if (pipe->open_ends < 2)
        return -EPIPE;

    uint32_t start = pipe->bytes_written % CAPACITY;
    uint32_t before_wrap = min(length, CAPACITY - start);
    if (user_read(pipe->ring + start, buffer, before_wrap) < 0 ||
        user_read(pipe->ring, buffer + before_wrap, length - before_wrap) < 0)
        return -EFAULT;
    pipe->bytes_written += length;
    thread_wake_all(&pipe->waiters);
    return 0;
}

static int pipe_write(struct file *file, vaddr_t buffer, uint32_t size)
{
    for (uint32_t done = 0; done < size; done += CAPACITY) {
        int error = write_piece(file->pipe, buffer + done, min(size - done, CAPACITY));

        if (error == -EPIPE)
            signal_send(current_process(), SIGPIPE);
        if (error)
            return done > 0 ? (int)done : error;
    }
    return (int)size;
}

static void pipe_close(struct file *file)
{
    struct pipe *pipe = file->pipe;

    if (!pipe)
        return;
    thread_wake_all(&pipe->waiters);
    if (--pipe->open_ends == 0) {
        kernel_page_free(pipe->ring);
        kfree(pipe);
    }
}

int pipe_create(struct file *ends[2])
{
    static const struct file_operations operations = {FILE_PIPE, pipe_read, pipe_write, pipe_close};
    struct pipe *pipe = kmalloc(sizeof(*pipe));
    char *ring = kernel_page_get();

    ends[0] = file_create(&operations, O_RDONLY);
    ends[1] = file_create(&operations, O_WRONLY);
    if (!pipe || !ring || !ends[0] || !ends[1]) {
        file_release(ends[0]);
        file_release(ends[1]);
        kernel_page_free(ring);
        kfree(pipe);
        return -ENOMEM;
    }
    *pipe = (struct pipe){.ring = ring, .open_ends = 2, .waiters = LIST_INIT(pipe->waiters)};
    ends[0]->pipe = ends[1]->pipe = pipe;
    return 0;
}
