/* A signal's way from its sender to a handler. */
#include "signals/signals.h"

PROCESS_RECORD(struct signals, signals_of);

static uint32_t is_in_use;

struct signals *own_signals(void)
{
    return signals_of(current_process());
}

void signals_start(void)
{
    trace_start(&is_in_use);
}

ON_IF(is_in_use, fork)
{
    memcpy(signals_of(event->child), own_signals(), offsetof(struct signals, pending));
}

ON_IF(is_in_use, exec)
{
    own_signals()->stack = (struct alternate_stack){0};
    for (struct action *action = own_signals()->actions;
         action < own_signals()->actions + LAST_SIGNAL; action++)
        *action = (struct action){action->handler == SIG_IGN ? SIG_IGN : SIG_DFL};
}

struct alternate_stack alternate_stack_now(void)
{
    struct alternate_stack stack = own_signals()->stack;

    stack.flags = stack.size == 0                                          ? SS_DISABLE
                  : stack_holds(&stack, current_thread->context.user->esp) ? SS_ONSTACK
                                                                           : 0;
    return stack;
}

/* Sending */

static bool is_ignored(const struct signals *signals, int signal)
{
    vaddr_t handler = signals->actions[signal - 1].handler;

    return handler == SIG_IGN || (handler == SIG_DFL && signal_is_harmless(signal));
}

static uint64_t deliverable(const struct process *process)
{
    return signals_of(process)->pending & ~signals_of(process)->blocked;
}

/* A blocked signal stays pending even if it is ignored: that may change before it is unblocked. */
void signal_post(struct process *process, int signal, struct cause cause)
{
    struct signals *signals = signals_of(process);
    bool is_blocked = signals->blocked & signal_bit(signal);

    if (!is_blocked && is_ignored(signals, signal))
        return;
    if (!is_blocked && signals->actions[signal - 1].handler == SIG_DFL) {
        signal_force(process, signal);
        return;
    }
    if (!(signals->pending & signal_bit(signal)))
        signals->causes[signal - 1] = cause;
    signals->pending |= signal_bit(signal);
    if (!is_blocked)
        thread_interrupt(&process->thread);
    else if (process->thread.state == THREAD_SLEEPING) /* perhaps in sigtimedwait */
        thread_make_ready(&process->thread);
}

struct cause cause_of_exit(int pid, int wait_status)
{
    enum { CLD_EXITED = 1, CLD_KILLED };

    return wait_status & 0x7f ? (struct cause){CLD_KILLED, (int16_t)wait_status, pid}
                              : (struct cause){CLD_EXITED, (int16_t)(wait_status >> 8), pid};
}

/* A parent that wants no zombies leaves them to init. */
ON_IF(is_in_use, exit)
{
    struct process *child = event->process, *parent = child->parent;
    const struct action *action = &signals_of(parent)->actions[SIGCHLD - 1];

    if (action->handler == SIG_IGN || (action->flags & SA_NOCLDWAIT)) {
        child->parent = init_process;
        thread_wake_all(&init_process->waiting);
    }
    if (action->handler != SIG_IGN)
        signal_post(parent, SIGCHLD, cause_of_exit(child->thread.id, child->wait_status));
}

/* The x87 flags in the order in which Linux looks at them, and its code for each. */
static int16_t floating_point_code(void)
{
    static const struct {
        uint16_t flags;
        int16_t code;
    } kinds[] = {{0x01, 7}, {0x04, 3}, {0x08, 4}, {0x12, 5}, {0x20, 6}};
    uint16_t status, masked;

    __asm__ volatile("fnstsw %0; fnstcw %1" : "=m"(status), "=m"(masked));
    for (unsigned i = 0; i < ARRAY_SIZE(kinds); i++)
        if (status & ~masked & kinds[i].flags)
            return kinds[i].code;
    return SI_KERNEL;
}

static struct cause cause_of_fault(int signal, vaddr_t address)
{
    enum { SEGV_MAPERR = 1, SEGV_ACCERR = 2, BUS_ADRALN = 1, BUS_ADRERR = 2 };
    enum { FPE_INTDIV = 1, ILL_ILLOPN = 2, TRAP_TRACE = 2 };

    switch (current_thread->context.user->vector) {
    case VECTOR_PAGE_FAULT:
    case VECTOR_SYSCALL:
        if (signal == SIGBUS)
            return (struct cause){BUS_ADRERR, 0, address};
        return (struct cause){area_find(own_space(), address) ? SEGV_ACCERR : SEGV_MAPERR, 0,
                              address};
    case VECTOR_DIVIDE:
        return (struct cause){FPE_INTDIV, 0, address};
    case VECTOR_FLOATING_POINT:
        return (struct cause){floating_point_code(), 0, address};
    case VECTOR_BAD_OPCODE:
        return (struct cause){ILL_ILLOPN, 0, address};
    case VECTOR_DEBUG:
        return (struct cause){TRAP_TRACE, 0, address};
    case VECTOR_ALIGNMENT:
        return (struct cause){BUS_ADRALN};
    default:
        return (struct cause){SI_KERNEL};
    }
}

/* The instruction would only fault again, so such a signal can be neither ignored nor put off. */
static bool post_fault(int signal, struct cause cause)
{
    struct signals *signals = own_signals();

    if (signals->actions[signal - 1].handler <= SIG_IGN || (signals->blocked & signal_bit(signal)))
        return false;
    signals->causes[signal - 1] = cause;
    signals->pending |= signal_bit(signal);
    signals->from_fault = signal;
    return true;
}

/* The sender is a system call, whose number is still in %eax, or else the console's interrupt. */
static struct cause cause_of_sending(void)
{
    enum { TKILL = 238, TGKILL = 270 };
    const struct trap_frame *trap = current_thread->context.user;

    if (current_thread->state != THREAD_RUNNING || trap->vector != VECTOR_SYSCALL)
        return (struct cause){SI_KERNEL};
    return (struct cause){trap->eax == TKILL || trap->eax == TGKILL ? SI_TKILL : SI_USER, 0,
                          current_thread->id};
}

static bool catch_signal(struct process *process, int signal, const vaddr_t *fault)
{
    if (fault)
        return post_fault(signal, cause_of_fault(signal, *fault));
    signal_post(process, signal, cause_of_sending());
    return true;
}

ON(configure)
{
    signal_catch = catch_signal;
}

/* Holding back */

static void note_interruption(void)
{
    current_thread->interrupted = current_process()->fatal_signal || deliverable(current_process());
}

/* The out-of-memory killer pauses to let its victim go, and a pending signal would cut that short.
 */
ON_IF(is_in_use, fault_done)
{
    note_interruption();
    if (event->result == FAULT_NO_MEMORY)
        current_thread->interrupted = current_process()->fatal_signal;
}

int signal_take(uint64_t set)
{
    for (int signal = 1; signal <= LAST_SIGNAL && (own_signals()->pending & set); signal++) {
        if (own_signals()->pending & set & signal_bit(signal)) {
            own_signals()->pending &= ~signal_bit(signal);
            note_interruption();
            return signal;
        }
    }
    return 0;
}

/* What the new mask lets through is posted again, so that only signals with handlers stay. */
void signals_set_blocked(uint64_t blocked)
{
    struct signals *signals = own_signals();
    uint64_t released = signals->blocked & ~blocked;

    signals_start();
    signals->blocked = blocked & ~(signal_bit(SIGKILL) | signal_bit(SIGSTOP));
    for (int signal; (signal = signal_take(released)); released &= ~signal_bit(signal))
        signal_post(current_process(), signal, signals->causes[signal - 1]);
    note_interruption();
}

void signals_set_action(int signal, const struct action *action)
{
    signals_start();
    own_signals()->actions[signal - 1] = *action;
    if (is_ignored(own_signals(), signal))
        signal_take(signal_bit(signal));
}

int signals_block_for_call(vaddr_t address, uint32_t size)
{
    uint64_t blocked;
    int error = size == sizeof(blocked) ? user_read(&blocked, address, size) : -EINVAL;

    if (!error) {
        own_signals()->usual_mask = own_signals()->blocked;
        own_signals()->mask_is_temporary = true;
        signals_set_blocked(blocked);
    }
    return error;
}

/* Delivering */

struct signal_information signal_describe(int signal, struct cause cause)
{
    return (struct signal_information){signal, 0,           cause.code, cause.pid_or_address,
                                       0,      cause.status};
}

/* Calls that sleep for a time, or until a signal, are not started again. */
ON_IF(is_in_use, syscall)
{
    static const uint16_t restartable[] = {3, 4, 7, 114, 145, 146, 284}; /* read, write and wait */
    enum { FUTEX = 240, FUTEX_TIME64 = 422 };
    bool is_futex = event->number == FUTEX || event->number == FUTEX_TIME64;

    if ((int)event->trap->eax != -EINTR)
        return;
    for (unsigned i = 0; i < ARRAY_SIZE(restartable); i++)
        if (event->number == restartable[i] || (is_futex && !event->trap->argument[3]))
            own_signals()->interrupted_call = event->number;
}

static void restart_call(struct trap_frame *registers, uint32_t number)
{
    enum { SIZE_OF_INT_0X80 = 2 };

    registers->eax = number;
    registers->eip -= SIZE_OF_INT_0X80;
}

static void deliver(struct signals *signals, int signal)
{
    struct action action = signals->actions[signal - 1];
    uint64_t mask_to_restore = signals->mask_is_temporary ? signals->usual_mask : signals->blocked;

    if (action.handler <= SIG_IGN) { /* it came while the handler was being taken away */
        signal_post(current_process(), signal, signals->causes[signal - 1]);
        return;
    }
    if (signals->interrupted_call && (action.flags & SA_RESTART))
        restart_call(current_thread->context.user, signals->interrupted_call);
    signals->interrupted_call = 0;

    if (handler_enter(signal, &action, mask_to_restore)) {
        EVENT("handler", "signal=%u eip=%x", signal, action.handler);
        signals->mask_is_temporary = false;
        if (action.flags & SA_RESETHAND)
            signals->actions[signal - 1].handler = SIG_DFL;
        signals_set_blocked(signals->blocked | action.mask |
                            (action.flags & SA_NODEFER ? 0 : signal_bit(signal)));
    } else if (!current_process()->fatal_signal &&
               (signal == SIGSEGV || !post_fault(SIGSEGV, (struct cause){SI_KERNEL}))) {
        signal_force_and_say(current_process(), SIGSEGV,
                             "its stack, at 0x%x, has no room to call the handler of signal %d",
                             current_thread->context.user->esp, signal);
    }
}

ON_IF(is_in_use, resume)
{
    struct signals *signals = own_signals();

    while (!event->process->fatal_signal &&
           (deliverable(event->process) || signals->mask_is_temporary)) {
        int signal =
            signal_take(signals->from_fault ? signal_bit(signals->from_fault) : ~signals->blocked);

        signals->from_fault = 0;
        if (signal) {
            deliver(signals, signal);
        } else if (signals->mask_is_temporary) {
            signals->mask_is_temporary = false;
            signals_set_blocked(signals->usual_mask);
        }
    }
    signals->interrupted_call = 0;
}
