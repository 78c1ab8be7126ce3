/* poll and select. A thread sleeps on one queue only, so these look again every millisecond. */
#include "signals/signals.h"

enum { POLLIN = 1, POLLOUT = 4, POLLERR = 8, POLLHUP = 0x10, POLLNVAL = 0x20 };
enum { POLLRDNORM = 0x40, POLLWRNORM = 0x100, ALWAYS_REPORTED = POLLERR | POLLHUP | POLLNVAL };

/* The console and the driver's input cannot tell without reading, so they are always ready. */
static uint32_t readiness(const struct file *file)
{
    uint32_t readable = POLLIN | POLLRDNORM, writable = POLLOUT | POLLWRNORM;

    if (!file || !file->pipe)
        return file ? readable | writable : POLLNVAL;

    bool is_empty = file->pipe->bytes_written == file->pipe->bytes_read;
    bool is_alone = file->pipe->open_ends < 2;
    if (file->mode == O_RDONLY)
        return (is_empty ? 0 : readable) | (is_alone ? POLLHUP : 0);
    return (is_empty ? writable : 0) | (is_alone ? POLLERR : 0); /* then PIPE_BUF bytes fit */
}

/* Calls `look` until it returns other than 0, or the deadline comes. */
static int keep_looking(int (*look)(const uint32_t *argument), const uint32_t *argument,
                        bool has_descriptors, uint64_t deadline)
{
    struct list nobody_wakes = LIST_INIT(nobody_wakes);
    int result;

    while ((result = look(argument)) == 0 && time_until(deadline) > 0) {
        bool is_last = !has_descriptors || time_until(deadline) < MILLISECOND;

        if (wait_until(&nobody_wakes, is_last ? deadline : clock_now() + MILLISECOND) == -EINTR)
            return -EINTR;
    }
    return result;
}

/* poll */

static int look_at_list(const uint32_t *argument)
{
    struct {
        int32_t descriptor;
        uint16_t wanted, happened;
    } request;
    int ready = 0;

    if (argument[1] > DESCRIPTOR_LIMIT)
        return -EINVAL;
    for (uint32_t i = 0; i < argument[1]; i++) {
        vaddr_t address = argument[0] + i * sizeof(request);

        if (user_read(&request, address, sizeof(request)) < 0)
            return -EFAULT;
        request.happened = request.descriptor < 0 ? 0
                                                  : readiness(descriptor_file(request.descriptor)) &
                                                        (request.wanted | ALWAYS_REPORTED);
        ready += request.happened != 0;
        if (user_write(address, &request, sizeof(request)) < 0)
            return -EFAULT;
    }
    return ready;
}

SYSCALL(poll, 168)
{
    uint64_t deadline = (int)argument[2] < 0 ? NEVER : clock_now() + argument[2] * MILLISECOND;

    return keep_looking(look_at_list, argument, argument[1] > 0, deadline);
}

SYSCALL(ppoll, 309)
{
    uint64_t deadline;
    int error = deadline_read(argument[2], TIME_32, &deadline);

    if (!error && argument[3])
        error = signals_block_for_call(argument[3], argument[4]);
    return error ? error : keep_looking(look_at_list, argument, argument[1] > 0, deadline);
}

/* select. Its arguments are a count, and sets to read from, to write to, and of exceptions. */

enum { SETS = 3 };

/* Leaves the sets alone while none is ready, unless it is the last look. */
static int update_sets(const uint32_t *argument, bool is_last)
{
    static const uint32_t meanings[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, 0};
    uint32_t sets[SETS][BITMAP_WORDS(DESCRIPTOR_LIMIT)] = {0};
    uint32_t count = min(argument[0], DESCRIPTOR_LIMIT),
             size = BITMAP_WORDS(count) * sizeof(uint32_t);
    int ready = 0;

    for (int set = 0; set < SETS; set++) {
        if (argument[1 + set] && user_read(sets[set], argument[1 + set], size) < 0)
            return -EFAULT;
        for (uint32_t descriptor = 0; descriptor < DESCRIPTOR_LIMIT; descriptor++) {
            bool is_asked = descriptor < count && bitmap_has(sets[set], descriptor);

            if (is_asked && !descriptor_file(descriptor))
                return -EBADF;
            if (is_asked && (readiness(descriptor_file(descriptor)) & meanings[set]))
                ready++;
            else
                bitmap_remove(sets[set], descriptor);
        }
    }
    for (int set = 0; set < SETS && (ready > 0 || is_last); set++)
        if (argument[1 + set] && user_write(argument[1 + set], sets[set], size) < 0)
            return -EFAULT;
    return ready;
}

static int look_at_sets(const uint32_t *argument)
{
    return update_sets(argument, false);
}

/* `mask` is the address and the size of a set of signals. */
static int select(const uint32_t *argument, enum time_format format, const uint32_t mask[2])
{
    uint64_t deadline;
    int result = (int)argument[0] < 0 ? -EINVAL : deadline_read(argument[4], format, &deadline);

    if (result < 0 || (mask[0] && (result = signals_block_for_call(mask[0], mask[1]))))
        return result;
    result = keep_looking(look_at_sets, argument, argument[0] > 0, deadline);
    if (argument[4])
        duration_write(argument[4], format, time_until(deadline));
    return result == 0 ? update_sets(argument, true) : result;
}

SYSCALL(_newselect, 142)
{
    return select(argument, TIME_MICROSECONDS, (uint32_t[]){0, 0});
}

SYSCALL(pselect6, 308)
{
    uint32_t mask[2] = {0};

    return argument[5] && user_read(mask, argument[5], sizeof(mask)) < 0
               ? -EFAULT
               : select(argument, TIME_32, mask);
}
