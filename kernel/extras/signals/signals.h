/*
 * Signals that a program ignores, blocks or handles. A handler runs on the way back to user mode:
 * the kernel saves the registers on the program's stack, and makes it look as if the handler had
 * been called. When that returns, a system call loads them again.
 */
#pragma once

#include "common.h"
#include "dev/clock.h"

enum { SIGALRM = 14, SIGVTALRM = 26, SIGPROF = 27 };
enum { SIG_DFL, SIG_IGN };
enum { SA_NOCLDWAIT = 2, SA_SIGINFO = 4, SA_RESTORER = 0x4000000, SA_ONSTACK = 0x8000000 };
enum { SA_RESTART = 0x10000000, SA_NODEFER = 0x40000000, SA_RESETHAND = 0x80000000 };
enum { SI_USER = 0, SI_KERNEL = 0x80, SI_TKILL = -6 };
enum { SS_ONSTACK = 1, SS_DISABLE = 2 };

/* These three are laid out as programs know them. */

struct action {
    vaddr_t handler;
    uint32_t flags;
    vaddr_t restorer;
    uint64_t mask;
};

struct alternate_stack {
    vaddr_t start;
    uint32_t flags, size;
};

struct signal_information {
    int signal, error, code;
    uint32_t pid_or_address, user, status, others[26];
};

/* Why a signal is pending. */
struct cause {
    int16_t code, status;
    uint32_t pid_or_address;
};

/* What a process keeps. A set has a bit for each signal, and an array has it at `signal - 1`. */
struct signals {
    struct action actions[LAST_SIGNAL];
    struct alternate_stack stack;
    uint64_t blocked;

    uint64_t pending; /* a signal that is sent twice is pending once */
    struct cause causes[LAST_SIGNAL];
    int from_fault;            /* a pending signal that goes before the others, or 0 */
    uint32_t interrupted_call; /* the number of one that SA_RESTART would start again, or 0 */
    bool mask_is_temporary;    /* for one call, after which the next is in force */
    uint64_t usual_mask;
};

static inline uint64_t signal_bit(int signal)
{
    return 1ull << (signal - 1);
}

static inline bool stack_holds(const struct alternate_stack *stack, vaddr_t pointer)
{
    return pointer > stack->start && pointer - stack->start <= stack->size;
}

/* In signals.c. */

struct signals *own_signals(void);
struct alternate_stack alternate_stack_now(void); /* with flags that say whether it is in use */

/* Call this before a process changes its `struct signals`. Until then, no trap pays for them. */
void signals_start(void);

void signal_post(struct process *process, int signal, struct cause cause);
void signals_set_blocked(uint64_t blocked);
void signals_set_action(int signal, const struct action *action);

/* Blocks the set at `address`, until the running call has returned. 0 or an error. May sleep. */
int signals_block_for_call(vaddr_t address, uint32_t size);

/* Takes the first pending signal of the set, or gives 0. */
int signal_take(uint64_t set);

struct cause cause_of_exit(int pid, int wait_status);
struct signal_information signal_describe(int signal, struct cause cause);

/* In frame.c. */

/* Makes the running process go on in the handler. False if its stack has no room. May sleep. */
bool handler_enter(int signal, const struct action *action, uint64_t mask_to_restore);

/* In waiting.c. */

#define NEVER UINT64_MAX

/* Sleeps once, as thread_wait does. Returns 0, -EINTR, or -ETIMEDOUT if `time` has come. */
int wait_until(struct list *queue, uint64_t time);

static inline uint64_t time_until(uint64_t time)
{
    uint64_t now = clock_now();

    return time > now ? time - now : 0;
}

/* Seconds and nanoseconds, of 32 or 64 bits each; or seconds and microseconds. */
enum time_format { TIME_32, TIME_64, TIME_MICROSECONDS };

/* These return 0 or an error, and may sleep. */
int duration_read(vaddr_t address, enum time_format format, uint64_t *ns);
int duration_write(vaddr_t address, enum time_format format, uint64_t ns);

/* The time at which a timeout ends. With no address, that is NEVER. */
int deadline_read(vaddr_t address, enum time_format format, uint64_t *time);
