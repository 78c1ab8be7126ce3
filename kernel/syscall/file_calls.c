/* Files and pipes. */
#include "syscall/syscall.h"

SYSCALL(read, 3)
{
    return file_read(descriptor_file(argument[0]), argument[1], argument[2]);
}

SYSCALL(write, 4)
{
    return file_write(descriptor_file(argument[0]), argument[1], argument[2]);
}

SYSCALL(open, 5)
{
    char path[PATH_LIMIT];
    struct file *file = NULL;
    int result = syscall_read_path(path, argument[0]);

    if (result == 0)
        result = file_open(path, argument[1], &file);
    if (result == 0)
        result = descriptor_add(0, file, argument[1] & O_CLOEXEC);
    file_release(file);
    return result;
}

SYSCALL(close, 6)
{
    if (!descriptor_file(argument[0]))
        return -EBADF;
    descriptor_set(argument[0], NULL, false);
    return 0;
}

int syscall_pipe(vaddr_t result, bool close_on_exec)
{
    struct file *ends[2];
    int descriptors[2];
    int error = pipe_create(ends);

    if (error)
        return error;
    for (int i = 0; i < 2; i++) {
        descriptors[i] = descriptor_add(0, ends[i], close_on_exec);
        file_release(ends[i]);
    }
    error = descriptors[1] < 0 ? -EMFILE : user_write(result, descriptors, sizeof(descriptors));
    for (int i = 0; i < 2 && error; i++)
        descriptor_set((uint32_t)descriptors[i], NULL, false);
    return error;
}

SYSCALL(pipe, 42)
{
    return syscall_pipe(argument[0], false);
}

/* Knows one request: the one by which programs ask whether a file is a terminal. */
SYSCALL(ioctl, 54)
{
    enum { TCGETS = 0x5401 };
    static const char settings[36];
    struct file *file = descriptor_file(argument[0]);

    if (!file)
        return -EBADF;
    if (file->operations->type != FILE_TERMINAL || argument[1] != TCGETS)
        return -ENOTTY;
    return user_write(argument[2], settings, sizeof(settings));
}

SYSCALL(dup2, 63)
{
    struct file *file = descriptor_file(argument[0]);

    if (!file)
        return -EBADF;
    return argument[0] == argument[1] ? (int)argument[1] : descriptor_set(argument[1], file, false);
}
