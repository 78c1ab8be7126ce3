/* Writing files, and more about mapping them. Each call behaves as its manual page says. */
#pragma once

#include <system_call.h>
#include <unistd.h>

enum { O_CREAT = 0x40, O_EXCL = 0x80, O_TRUNC = 0x200, O_APPEND = 0x400 };
enum { MS_ASYNC = 1, MS_INVALIDATE = 2, MS_SYNC = 4 };
enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2 };

static inline int unlink(const char *path)
{
    return call_result(system_call(10, (long)path, 0, 0));
}

static inline int rename(const char *old, const char *new)
{
    return call_result(system_call(38, (long)old, (long)new, 0));
}

static inline int ftruncate(int descriptor, off_t size)
{
    return call_result(system_call(93, descriptor, size, 0));
}

static inline int fsync(int descriptor)
{
    return call_result(system_call(118, descriptor, 0, 0));
}

static inline ssize_t pread(int descriptor, void *buffer, size_t size, off_t offset)
{
    return call_result(system_call6(180, descriptor, (long)buffer, (long)size, offset, 0, 0));
}

static inline ssize_t pwrite(int descriptor, const void *buffer, size_t size, off_t offset)
{
    return call_result(system_call6(181, descriptor, (long)buffer, (long)size, offset, 0, 0));
}

static inline int msync(void *address, size_t size, int flags)
{
    return call_result(system_call(144, (long)address, (long)size, flags));
}

static inline void *mremap(void *address, size_t size, size_t new_size, int flags, void *place)
{
    return (void *)call_result(
        system_call6(163, (long)address, (long)size, (long)new_size, flags, (long)place, 0));
}

/* An empty file with no name, which goes when nobody has it open or mapped. -1 on failure. */
static inline int open_temporary(void)
{
    return call_result(system_call(356, (long)"temporary", 0, 0)); /* memfd_create */
}
