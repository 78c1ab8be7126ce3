/* What a program may ask about the machine and its own standing there. */
#include "common.h"
#include "dev/clock.h"
#include "lib/arithmetic.h"
#include "vm/slot.h"

/* The release is that of the oldest Linux that glibc accepts; some versions check it. */
SYSCALL(uname, 122)
{
    static const char names[6][65] = {"Faultline", "faultline", "3.2.0", "", "i686", "(none)"};

    return user_write(argument[0], names, sizeof(names));
}

/*
 * The total leaves out the frame limit on purpose. qsort picks its algorithm by this figure, and a
 * program should do the same work however many frames it is given.
 */
SYSCALL(sysinfo, 116)
{
    struct {
        uint32_t uptime, loads[3];
        uint32_t total_memory, free_memory, shared_memory, buffers, total_swap, free_swap;
        uint32_t processes, high_memory[2], unit, padding[2];
    } information = {
        .uptime = clock_now() / SECOND,
        .total_memory = frames_usable(),
        .free_memory = frames_in[FRAME_FREE],
        .total_swap = slot_count,
        .free_swap = free_slot_count,
        .unit = PAGE_SIZE,
    };

    processes_for_each (process)
        information.processes++;
    return user_write(argument[0], &information, sizeof(information));
}

/* sysconf counts processors with this. */
SYSCALL(sched_getaffinity, 242)
{
    uint32_t only_the_first = 1;

    if (argument[1] == 0 || argument[1] % sizeof(only_the_first))
        return -EINVAL;
    if (argument[0] && !process_named(argument[0]))
        return -ESRCH;
    if (user_write(argument[2], &only_the_first, sizeof(only_the_first)) < 0)
        return -EFAULT;
    return sizeof(only_the_first);
}

SYSCALL(getcpu, 318)
{
    uint32_t first = 0;

    for (int i = 0; i < 2; i++) /* the processor, and its node of memory */
        if (argument[i] && user_write(argument[i], &first, sizeof(first)) < 0)
            return -EFAULT;
    return 0;
}

/* The same bytes in every boot, so that runs repeat. They are no good for secrets. */
static int read_random(struct file *file, vaddr_t buffer, uint32_t size)
{
    static uint64_t state;
    uint32_t done = 0;

    for (; done < size && !current_process()->fatal_signal; done++) {
        state = state * 6364136223846793005ull + 1442695040888963407ull; /* Knuth's MMIX */
        if (user_write(buffer + done, &(uint8_t){state >> 56}, 1) < 0)
            return done > 0 ? (int)done : -EFAULT;
    }
    return (int)done;
}

SYSCALL(getrandom, 355)
{
    enum { KNOWN_FLAGS = 7 };

    return argument[2] & ~KNOWN_FLAGS ? -EINVAL : read_random(NULL, argument[0], argument[1]);
}

static int (*open_other)(const char *path, uint32_t flags, struct file **file);

static int open_random(const char *path, uint32_t flags, struct file **file)
{
    static const struct file_operations operations = {FILE_DEVICE, read_random};
    bool is_random = strcmp(path, "/dev/urandom") == 0 || strcmp(path, "/dev/random") == 0;
    int error = is_random && (flags & O_ACCMODE)
                    ? -EACCES
                    : open_other(is_random ? "/dev/null" : path, flags, file);

    if (is_random && !error)
        (*file)->operations = &operations;
    return error;
}

ON(configure)
{
    open_other = file_open;
    file_open = open_random;
}

/* Everyone is root. */

SYSCALL(getuid32, 199)
{
    return 0;
}

SYSCALL(getgid32, 200)
{
    return 0;
}

SYSCALL(geteuid32, 201)
{
    return 0;
}

SYSCALL(getegid32, 202)
{
    return 0;
}

SYSCALL(getgroups32, 205)
{
    return (int)argument[0] < 0 ? -EINVAL : 0;
}
