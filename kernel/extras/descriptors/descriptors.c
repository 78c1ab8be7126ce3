/* More ways to copy, move, read and write descriptors. */
#include "common.h"

SYSCALL(dup, 41)
{
    struct file *file = descriptor_file(argument[0]);

    return file ? descriptor_add(0, file, false) : -EBADF;
}

SYSCALL(dup3, 330)
{
    struct file *file = descriptor_file(argument[0]);
    uint32_t flags = argument[2];

    if ((flags & ~O_CLOEXEC) || argument[0] == argument[1])
        return -EINVAL;
    if (!file)
        return -EBADF;
    return descriptor_set(argument[1], file, flags & O_CLOEXEC);
}

SYSCALL(pipe2, 331)
{
    uint32_t flags = argument[1];

    return flags & ~O_CLOEXEC ? -EINVAL : syscall_pipe(argument[0], flags & O_CLOEXEC);
}

SYSCALL(fcntl64, 221)
{
    enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_DUPFD_CLOEXEC = 1030 };
    enum { FD_CLOEXEC = 1, O_NONBLOCK = 0x800, O_ASYNC = 0x2000 };
    uint32_t descriptor = argument[0], command = argument[1], value = argument[2];
    struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        if (value >= DESCRIPTOR_LIMIT)
            return -EINVAL;
        return descriptor_add(value, file, command == F_DUPFD_CLOEXEC);
    case F_GETFD:
        return current_process()->close_on_exec[descriptor] ? FD_CLOEXEC : 0;
    case F_SETFD:
        current_process()->close_on_exec[descriptor] = value & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        return (int)(file->mode | file->flags);
    case F_SETFL: /* the other flags change nothing here */
        if (value & (O_NONBLOCK | O_ASYNC))
            return -EINVAL;
        file->flags = value & O_APPEND;
        return 0;
    default:
        return -EINVAL;
    }
}

/* Returns the new position, or an error. */
static int file_seek(struct file *file, int64_t offset, uint32_t whence)
{
    enum { SEEK_SET, SEEK_CUR, SEEK_END };

    if (!file)
        return -EBADF;
    if (whence > SEEK_END)
        return -EINVAL;
    if (file->operations->type == FILE_PIPE || file->operations->type == FILE_TERMINAL)
        return -ESPIPE;
    if (file->operations->type == FILE_DEVICE)
        return 0;

    uint32_t size = file_size ? file_size(file) : file->contents.size;
    int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file->position : size;
    if (offset < -base)
        return -EINVAL;
    if (offset > INT32_MAX - base)
        return -EOVERFLOW;
    file->position = (uint32_t)(base + offset);
    return (int)file->position;
}

SYSCALL(lseek, 19)
{
    return file_seek(descriptor_file(argument[0]), (int32_t)argument[1], argument[2]);
}

SYSCALL(_llseek, 140)
{
    struct file *file = descriptor_file(argument[0]);
    int64_t position = file_seek(file, join_words(argument[1], argument[2]), argument[4]);

    return position < 0 ? (int)position : user_write(argument[3], &position, sizeof(position));
}

typedef int mover(struct file *file, vaddr_t buffer, uint32_t size);

/* Moves the pieces of a vector in turn, up to the first that fails or comes short. */
static int move_pieces(struct file *file, vaddr_t vector, uint32_t count, bool writing)
{
    enum { MOST_PIECES = 1024 };
    int total = 0;

    if (!file || file->mode == (writing ? O_RDONLY : O_WRONLY))
        return -EBADF;
    if (count > MOST_PIECES)
        return -EINVAL;

    for (uint32_t i = 0; i < count; i++) {
        struct {
            vaddr_t start;
            uint32_t size;
        } piece;
        int done = user_read(&piece, vector + i * sizeof(piece), sizeof(piece));

        if (done == 0 && piece.size > (uint32_t)(INT32_MAX - total))
            done = -EINVAL;
        if (done == 0)
            done = writing ? file_write(file, piece.start, piece.size)
                           : file_read(file, piece.start, piece.size);
        if (done < 0)
            return total > 0 ? total : done;
        total += done;

        /* A stream that has given something must not be waited on for more. */
        bool might_wait = !writing && total > 0 && file->operations->type != FILE_REGULAR &&
                          !(file->pipe && file->pipe->bytes_written != file->pipe->bytes_read);
        if ((uint32_t)done < piece.size || might_wait)
            break;
    }
    return total;
}

static int read_pieces(struct file *file, vaddr_t vector, uint32_t count)
{
    return move_pieces(file, vector, count, false);
}

static int write_pieces(struct file *file, vaddr_t vector, uint32_t count)
{
    return move_pieces(file, vector, count, true);
}

SYSCALL(readv, 145)
{
    return read_pieces(descriptor_file(argument[0]), argument[1], argument[2]);
}

SYSCALL(writev, 146)
{
    return write_pieces(descriptor_file(argument[0]), argument[1], argument[2]);
}

/* Goes through a private copy of the file, so that its sharers never see the position move. */
static int move_at(const uint32_t *argument, mover *move, int result_if_far_out)
{
    if (!descriptor_file(argument[0]))
        return -EBADF;

    struct file copy = *descriptor_file(argument[0]);
    copy.is_busy = false;
    list_init(&copy.waiters);

    int position = file_seek(&copy, join_words(argument[4], argument[3]), 0);
    if (position == -EOVERFLOW)
        return result_if_far_out;
    return position < 0 ? position : move(&copy, argument[1], argument[2]);
}

SYSCALL(pread64, 180)
{
    return move_at(argument, file_read, 0);
}

SYSCALL(pwrite64, 181)
{
    return move_at(argument, file_write, -EFBIG);
}

SYSCALL(preadv, 333)
{
    return move_at(argument, read_pieces, 0);
}

SYSCALL(pwritev, 334)
{
    return move_at(argument, write_pieces, -EFBIG);
}
