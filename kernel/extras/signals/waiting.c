/* Waiting with a timeout, and the forms in which programs give one. */
#include "signals/signals.h"

struct deadline {
    struct alarm alarm;
    struct list *queue;
};

static void wake(struct alarm *alarm)
{
    thread_wake_all(container_of(alarm, struct deadline, alarm)->queue);
}

int wait_until(struct list *queue, uint64_t time)
{
    struct deadline deadline = {{.ring = wake}, queue};

    if (clock_now() >= time)
        return -ETIMEDOUT;
    if (time != NEVER)
        alarm_set(&deadline.alarm, time);

    bool has_slept = thread_wait(queue);
    alarm_cancel(&deadline.alarm);
    return has_slept ? 0 : -EINTR;
}

int duration_read(vaddr_t address, enum time_format format, uint64_t *ns)
{
    int32_t words[4];
    uint64_t unit = format == TIME_MICROSECONDS ? MICROSECOND : 1;

    *ns = 0;
    if (user_read(words, address, format == TIME_64 ? 16 : 8) < 0)
        return -EFAULT;

    int64_t seconds = format == TIME_64 ? join_words(words[1], words[0]) : words[0];
    uint64_t fraction = (uint32_t)words[format == TIME_64 ? 2 : 1] * unit;
    if (seconds < 0 || fraction >= SECOND)
        return -EINVAL;
    *ns = (seconds < INT32_MAX ? seconds : INT32_MAX) * SECOND + fraction;
    return 0;
}

int duration_write(vaddr_t address, enum time_format format, uint64_t ns)
{
    uint32_t fraction = ns % SECOND / (format == TIME_MICROSECONDS ? MICROSECOND : 1);

    if (format == TIME_64)
        return user_write(address, (uint64_t[]){ns / SECOND, fraction}, 16);
    return user_write(address, (uint32_t[]){ns / SECOND, fraction}, 8);
}

int deadline_read(vaddr_t address, enum time_format format, uint64_t *time)
{
    int error = address ? duration_read(address, format, time) : 0;

    *time = address ? clock_now() + *time : NEVER;
    return error;
}
