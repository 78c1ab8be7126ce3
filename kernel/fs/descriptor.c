#include "proc/process.h"

struct file *descriptor_file(uint32_t descriptor)
{
    return descriptor < DESCRIPTOR_LIMIT ? current_process()->files[descriptor] : NULL;
}

int descriptor_add(uint32_t lowest, struct file *file, bool close_on_exec)
{
    for (uint32_t descriptor = lowest; descriptor < DESCRIPTOR_LIMIT; descriptor++)
        if (!descriptor_file(descriptor))
            return descriptor_set(descriptor, file, close_on_exec);
    return -EMFILE;
}

int descriptor_set(uint32_t descriptor, struct file *file, bool close_on_exec)
{
    if (descriptor >= DESCRIPTOR_LIMIT)
        return -EBADF;
    if (file)
        file->references++;
    file_release(descriptor_file(descriptor));
    current_process()->files[descriptor] = file;
    current_process()->close_on_exec[descriptor] = close_on_exec;
    return (int)descriptor;
}
