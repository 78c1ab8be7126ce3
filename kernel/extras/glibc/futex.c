/*
 * futex: sleeping on a word of memory. With no threads, the waker is another process that shares
 * the word. glibc also makes the call to wake nobody, as at the end of pthread_once.
 */
#include "signals/signals.h"

enum { FUTEX_WAIT, FUTEX_WAKE, FUTEX_WAIT_BITSET = 9, FUTEX_WAKE_BITSET };
enum { FUTEX_PRIVATE = 0x80, FUTEX_REALTIME = 0x100 };

/* A shared word is known by its place in its file, since each process has its own address for it.
 */
struct waiter {
    const void *file_or_space;
    uint32_t offset, bits;
    struct list link, sleeper;
};

static struct list waiters = LIST_INIT(waiters);

static struct waiter waiter_for(vaddr_t address, bool is_private, uint32_t bits)
{
    const struct area *area = area_find(own_space(), address);

    if (is_private || !area || !area->is_shared)
        return (struct waiter){own_space(), address, bits};
    return (struct waiter){area->file.backing,
                           area_file_page(area, address) * PAGE_SIZE + address % PAGE_SIZE, bits};
}

/* Nothing sleeps between reading the word and joining the list, so no wake-up is lost. */
static int wait(struct waiter waiter, vaddr_t address, uint32_t expected, uint64_t deadline)
{
    uint32_t value;
    int error = user_read(&value, address, sizeof(value));

    if (error || value != expected)
        return error ? error : -EAGAIN;
    list_init(&waiter.sleeper);
    list_append(&waiters, &waiter.link);
    while (!error && !list_is_empty(&waiter.link))
        error = wait_until(&waiter.sleeper, deadline);
    list_remove(&waiter.link);
    return error;
}

static int wake(struct waiter like, int most)
{
    int woken = 0;

    list_for_each_safe (struct waiter, waiter, &waiters, link) {
        if (waiter->file_or_space != like.file_or_space || waiter->offset != like.offset ||
            !(waiter->bits & like.bits))
            continue;
        list_remove(&waiter->link);
        thread_wake_all(&waiter->sleeper);
        if (++woken >= most)
            break;
    }
    return woken;
}

/* The arguments are the word, the operation, a value or a count, a timeout, nothing, and bits. */
static int futex(const uint32_t *argument, enum time_format format)
{
    uint32_t operation = argument[1] & ~(FUTEX_PRIVATE | FUTEX_REALTIME);
    bool has_bits = operation == FUTEX_WAIT_BITSET || operation == FUTEX_WAKE_BITSET;
    struct waiter waiter =
        waiter_for(argument[0], argument[1] & FUTEX_PRIVATE, has_bits ? argument[5] : ~0u);
    uint64_t deadline;

    if (operation > FUTEX_WAKE && !has_bits)
        return -ENOSYS;
    if (argument[0] % sizeof(uint32_t) || !waiter.bits)
        return -EINVAL;
    if (operation == FUTEX_WAKE || operation == FUTEX_WAKE_BITSET)
        return wake(waiter, (int)argument[2]);

    int error = has_bits && argument[3] ? duration_read(argument[3], format, &deadline) /* a date */
                                        : deadline_read(argument[3], format, &deadline);
    return error ? error : wait(waiter, argument[0], argument[2], deadline);
}

SYSCALL(futex, 240)
{
    return futex(argument, TIME_32);
}

SYSCALL(futex_time64, 422)
{
    return futex(argument, TIME_64);
}
