/* Changing the size of a file. */
#include "files/names.h"

static int resize(int start, vaddr_t path, uint32_t flags, int64_t size)
{
    struct file *file = NULL;
    int error = size < 0 ? -EINVAL : file_named(start, path, flags, &file);

    if (!error && (!inode_of_file(file) || file->mode == O_RDONLY))
        error = -EINVAL;
    if (!error)
        error = size > LARGEST_FILE ? -EFBIG : inode_resize(inode_of_file(file), (uint32_t)size);
    file_release(file);
    return error;
}

SYSCALL(truncate, 92)
{
    return resize(AT_FDCWD, argument[0], O_WRONLY, (int32_t)argument[1]);
}

SYSCALL(truncate64, 193)
{
    return resize(AT_FDCWD, argument[0], O_WRONLY, join_words(argument[2], argument[1]));
}

SYSCALL(ftruncate, 93)
{
    return resize((int)argument[0], 0, AT_EMPTY_PATH, (int32_t)argument[1]);
}

SYSCALL(ftruncate64, 194)
{
    return resize((int)argument[0], 0, AT_EMPTY_PATH, join_words(argument[2], argument[1]));
}

SYSCALL(fallocate, 324)
{
    struct file *file = descriptor_file(argument[0]);
    int64_t start = join_words(argument[3], argument[2]);
    int64_t size = join_words(argument[5], argument[4]);

    if (!file || file->mode == O_RDONLY)
        return -EBADF;
    if (start < 0 || size <= 0)
        return -EINVAL;
    if (!inode_of_file(file))
        return file->pipe ? -ESPIPE : -ENODEV;
    if (argument[1] != 0)
        return -EOPNOTSUPP;
    if (size > LARGEST_FILE - start)
        return -EFBIG;
    return inode_reserve(inode_of_file(file), (uint32_t)start, (uint32_t)(start + size));
}
