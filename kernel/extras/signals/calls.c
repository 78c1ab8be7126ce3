/* Ignoring, blocking and raising signals. A handler is refused, because it would never run. */
#include "syscall/syscall.h"

enum { SIG_DFL, SIG_IGN };
enum { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK };

struct __attribute__((packed)) action {
    uint32_t handler, flags, restorer;
    uint64_t mask;
};

static struct {
    uint64_t ignored, blocked, pending;
} masks[PROCESS_LIMIT];

static uint64_t signal_bit(int signal)
{
    return 1ull << (signal - 1);
}

static bool hold_back(struct process *process, int signal, const vaddr_t *fault)
{
    if (fault || (masks[process->index].ignored & signal_bit(signal)))
        return !fault;
    masks[process->index].pending |= masks[process->index].blocked & signal_bit(signal);
    return masks[process->index].blocked & signal_bit(signal);
}

ON(configure)
{
    signal_catch = hold_back;
}

ON(fork)
{
    masks[event->child->index] = masks[current_process()->index];
    masks[event->child->index].pending = 0;
}

static uint64_t unstoppable_signals(void)
{
    return signal_bit(SIGKILL) | signal_bit(SIGSTOP);
}

static int set_action(struct process *process, int signal, const struct action *action)
{
    enum { SA_NOCLDWAIT = 2 };
    uint64_t bit = signal_bit(signal);

    if (action->handler > SIG_IGN || (bit & unstoppable_signals()))
        return -EINVAL;
    /* On Linux, either of these means that children are reaped without a wait. */
    if (signal == SIGCHLD && (action->handler == SIG_IGN || (action->flags & SA_NOCLDWAIT)))
        return -EINVAL;

    if (action->handler == SIG_IGN) {
        masks[process->index].ignored |= bit;
        masks[process->index].pending &= ~bit;
    } else {
        masks[process->index].ignored &= ~bit;
    }
    return 0;
}

SYSCALL(rt_sigaction, 174)
{
    struct process *self = current_process();
    int signal = (int)argument[0];

    if (signal < 1 || signal > LAST_SIGNAL || argument[3] != sizeof(uint64_t))
        return -EINVAL;

    struct action old = {.handler =
                             masks[self->index].ignored & signal_bit(signal) ? SIG_IGN : SIG_DFL};
    if (argument[1]) {
        struct action wanted;
        int error = user_read(&wanted, argument[1], sizeof(wanted));

        if (!error)
            error = set_action(self, signal, &wanted);
        if (error)
            return error;
    }
    return argument[2] ? user_write(argument[2], &old, sizeof(old)) : 0;
}

static void set_blocked(struct process *process, uint64_t blocked)
{
    uint64_t pending = masks[process->index].pending;

    masks[process->index].blocked = blocked & ~unstoppable_signals();
    masks[process->index].pending = 0;

    /* Those that are still blocked become pending again. */
    for (int signal = 1; signal <= LAST_SIGNAL; signal++)
        if (pending & signal_bit(signal))
            signal_send(process, signal);
}

SYSCALL(rt_sigprocmask, 175)
{
    struct process *self = current_process();
    uint32_t how = argument[0];
    uint64_t old = masks[self->index].blocked, given;

    if (argument[3] != sizeof(given))
        return -EINVAL;
    if (argument[1]) {
        if (user_read(&given, argument[1], sizeof(given)) < 0)
            return -EFAULT;
        if (how > SIG_SETMASK)
            return -EINVAL;
        set_blocked(self, how == SIG_BLOCK     ? old | given
                          : how == SIG_UNBLOCK ? old & ~given
                                               : given);
    }
    return argument[2] ? user_write(argument[2], &old, sizeof(old)) : 0;
}

/* raise and abort use this. */
SYSCALL(tgkill, 270)
{
    extern syscall_handler sys_kill;
    int pid = (int)argument[0], thread = (int)argument[1];

    if (pid <= 0 || thread <= 0)
        return -EINVAL;
    return pid == thread ? sys_kill(argument + 1) : -ESRCH;
}

/* With no handlers, only a fatal signal ends this. */
SYSCALL(pause, 29)
{
    struct list nobody_wakes = LIST_INIT(nobody_wakes);

    while (!current_thread->interrupted)
        thread_sleep(&nobody_wakes);
    return -EINTR;
}
