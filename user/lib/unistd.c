#include <errno.h>
#include <system_call.h>
#include <unistd.h>

/* The request that reads a terminal's settings, and the size of its answer. */
#define TCGETS       0x5401
#define TERMIOS_SIZE 36

void _exit(int status)
{
    for (;;)
        system_call(SYS_EXIT, status, 0, 0);
}

pid_t fork(void)
{
    return call_result(system_call(SYS_FORK, 0, 0, 0));
}

int execve(const char *path, char *const argv[], char *const envp[])
{
    return call_result(system_call(SYS_EXECVE, (long)path, (long)argv, (long)envp));
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    return call_result(system_call(SYS_WAITPID, pid, (long)status, options));
}

pid_t getpid(void)
{
    return call_result(system_call(SYS_GETPID, 0, 0, 0));
}

pid_t getppid(void)
{
    return call_result(system_call(SYS_GETPPID, 0, 0, 0));
}

int kill(pid_t pid, int signal)
{
    return call_result(system_call(SYS_KILL, pid, signal, 0));
}

int sched_yield(void)
{
    return call_result(system_call(SYS_SCHED_YIELD, 0, 0, 0));
}

int nice(int increment)
{
    return call_result(system_call(SYS_NICE, increment, 0, 0));
}

int open(const char *path, int flags)
{
    return call_result(system_call(SYS_OPEN, (long)path, flags, 0666));
}

int close(int descriptor)
{
    return call_result(system_call(SYS_CLOSE, descriptor, 0, 0));
}

ssize_t read(int descriptor, void *buffer, size_t size)
{
    return call_result(system_call(SYS_READ, descriptor, (long)buffer, size));
}

ssize_t write(int descriptor, const void *buffer, size_t size)
{
    return call_result(system_call(SYS_WRITE, descriptor, (long)buffer, size));
}

off_t lseek(int descriptor, off_t offset, int whence)
{
    return call_result(system_call(SYS_LSEEK, descriptor, offset, whence));
}

int pipe(int descriptors[2])
{
    return call_result(system_call(SYS_PIPE, (long)descriptors, 0, 0));
}

int dup2(int from, int to)
{
    return call_result(system_call(SYS_DUP2, from, to, 0));
}

bool isatty(int descriptor)
{
    char settings[TERMIOS_SIZE];

    return call_result(system_call(SYS_IOCTL, descriptor, TCGETS, (long)settings)) == 0;
}

ssize_t read_all(int descriptor, void *buffer, size_t size)
{
    size_t done = 0;

    while (done < size) {
        ssize_t count = read(descriptor, (char *)buffer + done, size - done);
        if (count < 0)
            return -1;
        if (count == 0)
            break;
        done += count;
    }
    return done;
}

ssize_t write_all(int descriptor, const void *buffer, size_t size)
{
    size_t done = 0;

    while (done < size) {
        ssize_t count = write(descriptor, (const char *)buffer + done, size - done);
        if (count < 0)
            return -1;
        done += count;
    }
    return done;
}

/* The kernel's brk has no error value: it answers with the break, moved or not. */
int brk(void *end)
{
    return call_result(system_call(SYS_BRK, (long)end, 0, 0) == (long)end ? 0 : -ENOMEM);
}

void *sbrk(intptr_t increment)
{
    uintptr_t old_end = system_call(SYS_BRK, 0, 0, 0);
    uintptr_t new_end;

    if (__builtin_add_overflow(old_end, increment, &new_end))
        return (void *)call_result(-ENOMEM);
    return brk((void *)new_end) < 0 ? (void *)-1 : (void *)old_end;
}

void *mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset)
{
    if (offset % PAGE_SIZE != 0)
        return (void *)call_result(-EINVAL);
    return (void *)call_result(system_call6(SYS_MMAP2, (long)address, size, protection, flags,
                                            descriptor, offset / PAGE_SIZE));
}

int munmap(void *address, size_t size)
{
    return call_result(system_call(SYS_MUNMAP, (long)address, size, 0));
}

int mprotect(void *address, size_t size, int protection)
{
    return call_result(system_call(SYS_MPROTECT, (long)address, size, protection));
}

int madvise(void *address, size_t size, int advice)
{
    return call_result(system_call(SYS_MADVISE, (long)address, size, advice));
}

int mlock(const void *address, size_t size)
{
    return call_result(system_call(SYS_MLOCK, (long)address, size, 0));
}

int munlock(const void *address, size_t size)
{
    return call_result(system_call(SYS_MUNLOCK, (long)address, size, 0));
}

int mincore(void *address, size_t size, unsigned char *resident)
{
    return call_result(system_call(SYS_MINCORE, (long)address, size, (long)resident));
}

int nanosleep(const struct timespec *duration, struct timespec *remaining)
{
    return call_result(system_call(SYS_NANOSLEEP, (long)duration, (long)remaining, 0));
}

int clock_gettime(int clock, struct timespec *time)
{
    return call_result(system_call(SYS_CLOCK_GETTIME, clock, (long)time, 0));
}

int getrusage(int who, struct rusage *usage)
{
    return call_result(system_call(SYS_GETRUSAGE, who, (long)usage, 0));
}

void sleep_ms(uint32_t milliseconds)
{
    struct timespec duration = {milliseconds / 1000, milliseconds % 1000 * 1000000};

    nanosleep(&duration, NULL);
}

uint64_t now_ns(void)
{
    struct timespec time = {0, 0};

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000ULL + time.tv_nsec;
}
