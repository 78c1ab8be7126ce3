#include "fs/file.h"

#include "lib/kmalloc.h"
#include "sched/thread.h"

struct file *file_create(const struct file_operations *operations, uint32_t mode)
{
    struct file *file = kmalloc(sizeof(*file));

    if (file) {
        file->operations = operations;
        file->mode = mode;
        file->references = 1;
        list_init(&file->waiters);
    }
    return file;
}

void file_release(struct file *file)
{
    if (!file || --file->references > 0)
        return;
    if (file->operations->close)
        file->operations->close(file);
    kfree(file);
}

/* Runs one read or write with the file to itself. */
static int take_turn(struct file *file, int (*operation)(struct file *, vaddr_t, uint32_t),
                     vaddr_t buffer, uint32_t size)
{
    if (!user_range_is_valid(buffer, size))
        return -EFAULT;
    if (size == 0)
        return 0;
    while (file->is_busy)
        if (!thread_wait(&file->waiters))
            return -EINTR;

    file->is_busy = true;
    int result = operation(file, buffer, min(size, INT32_MAX));
    file->is_busy = false;
    thread_wake_all(&file->waiters);
    return result;
}

int file_read(struct file *file, vaddr_t buffer, uint32_t size)
{
    if (!file || file->mode == O_WRONLY)
        return -EBADF;
    return take_turn(file, file->operations->read, buffer, size);
}

int file_write(struct file *file, vaddr_t buffer, uint32_t size)
{
    if (!file || file->mode == O_RDONLY)
        return -EBADF;
    return take_turn(file, file->operations->write, buffer, size);
}

int file_write_pieces(struct file *file, vaddr_t buffer, uint32_t size,
                      void (*sink)(struct file *file, const char *piece, uint32_t size))
{
    char piece[256];
    uint32_t done = 0;

    while (done < size && (done == 0 || !current_thread->interrupted)) {
        uint32_t length = min(size - done, sizeof(piece) - (buffer + done) % sizeof(piece));

        if (user_read(piece, buffer + done, length) < 0)
            return done > 0 ? (int)done : -EFAULT;
        sink(file, piece, length);
        done += length;
    }
    return (int)done;
}
