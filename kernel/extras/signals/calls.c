/* The calls that choose what a signal does, send one, or wait for one. */
#include "signals/signals.h"

SYSCALL(rt_sigaction, 174)
{
    int signal = (int)argument[0];
    struct action wanted;

    if (signal < 1 || signal > LAST_SIGNAL || argument[3] != sizeof(wanted.mask))
        return -EINVAL;

    struct action old = own_signals()->actions[signal - 1];
    if (argument[1]) {
        if (user_read(&wanted, argument[1], sizeof(wanted)) < 0)
            return -EFAULT;
        if (signal == SIGKILL || signal == SIGSTOP)
            return -EINVAL;
        signals_set_action(signal, &wanted);
    }
    return argument[2] ? user_write(argument[2], &old, sizeof(old)) : 0;
}

SYSCALL(sigaltstack, 186)
{
    enum { SMALLEST = 2048 };
    struct alternate_stack old = alternate_stack_now(), wanted;

    if (argument[0]) {
        if (user_read(&wanted, argument[0], sizeof(wanted)) < 0)
            return -EFAULT;
        if (old.flags == SS_ONSTACK)
            return -EPERM;
        if (wanted.flags > SS_DISABLE)
            return -EINVAL;
        if (wanted.flags != SS_DISABLE && wanted.size < SMALLEST)
            return -ENOMEM;
        signals_start();
        own_signals()->stack = wanted.flags == SS_DISABLE ? (struct alternate_stack){0} : wanted;
    }
    return argument[1] ? user_write(argument[1], &old, sizeof(old)) : 0;
}

/* Masks */

/* Changes the first `size` bytes of the mask. */
static int change_mask(const uint32_t *argument, uint32_t size)
{
    enum { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK };
    uint32_t how = argument[0];
    uint64_t old = own_signals()->blocked, given = how == SIG_SETMASK ? old : 0;

    if (argument[1]) {
        if (user_read(&given, argument[1], size) < 0)
            return -EFAULT;
        if (how > SIG_SETMASK)
            return -EINVAL;
        signals_set_blocked(how == SIG_BLOCK     ? old | given
                            : how == SIG_UNBLOCK ? old & ~given
                                                 : given);
    }
    return argument[2] ? user_write(argument[2], &old, size) : 0;
}

SYSCALL(rt_sigprocmask, 175)
{
    return argument[3] == sizeof(uint64_t) ? change_mask(argument, sizeof(uint64_t)) : -EINVAL;
}

/* The old form knows 32 signals. swapcontext uses it. */
SYSCALL(sigprocmask, 126)
{
    return change_mask(argument, sizeof(uint32_t));
}

SYSCALL(rt_sigpending, 176)
{
    uint64_t waiting = own_signals()->pending & own_signals()->blocked;

    return argument[1] > sizeof(waiting) ? -EINVAL : user_write(argument[0], &waiting, argument[1]);
}

/* Sending. A process has one thread, whose id is the pid. raise and abort use these. */

SYSCALL(tkill, 238)
{
    extern syscall_handler sys_kill;

    return (int)argument[0] <= 0 ? -EINVAL : sys_kill(argument);
}

SYSCALL(tgkill, 270)
{
    if ((int)argument[0] <= 0 || (int)argument[1] <= 0)
        return -EINVAL;
    return argument[0] == argument[1] ? sys_tkill(argument + 1) : -ESRCH;
}

/* Waiting */

SYSCALL(pause, 29)
{
    struct list nobody_wakes = LIST_INIT(nobody_wakes);

    while (thread_wait(&nobody_wakes))
        continue;
    return -EINTR;
}

SYSCALL(rt_sigsuspend, 179)
{
    int error = signals_block_for_call(argument[0], argument[1]);

    return error ? error : sys_pause(argument);
}

/* The arguments are a set, where to describe the signal, a timeout, and the set's size. */
static int wait_for_signal(const uint32_t *argument, enum time_format format)
{
    struct list sleeper = LIST_INIT(sleeper);
    uint64_t set, deadline;
    int signal = 0;
    int error = argument[3] == sizeof(set) ? user_read(&set, argument[0], sizeof(set)) : -EINVAL;

    if (!error)
        error = deadline_read(argument[2], format, &deadline);
    while (!error && !(signal = signal_take(set)))
        error = wait_until(&sleeper, deadline);
    if (error)
        return error == -ETIMEDOUT ? -EAGAIN : error;

    struct signal_information information =
        signal_describe(signal, own_signals()->causes[signal - 1]);
    return argument[1] && user_write(argument[1], &information, sizeof(information)) < 0 ? -EFAULT
                                                                                         : signal;
}

SYSCALL(rt_sigtimedwait, 177)
{
    return wait_for_signal(argument, TIME_32);
}

SYSCALL(rt_sigtimedwait_time64, 421)
{
    return wait_for_signal(argument, TIME_64);
}
