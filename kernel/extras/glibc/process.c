/* Starting and ending. A process has one thread, whose id is the pid. */
#include "arch/segment.h"
#include "common.h"
#include "signals/signals.h"
#include "vfork/vfork.h"

enum {
    CLONE_VM = 0x100,
    CLONE_VFORK = 0x4000,
    CLONE_CHILD_CLEARTID = 0x200000, /* on exit; only another thread could see the difference */
    CLONE_CHILD_SETTID = 0x1000000,
};

SYSCALL(exit_group, 252)
{
    process_exit((int)(argument[0] & 0xff) << 8);
}

enum { THREAD_DATA = 0x33 }; /* the selector of a spare entry in the GDT */

struct addresses {
    vaddr_t thread_data; /* the base of that segment */
    vaddr_t pid_address; /* where a child of clone stores its pid */
};

PROCESS_RECORD(struct addresses, addresses_of);

ON(fork)
{
    *addresses_of(event->child) = *addresses_of(current_process());
}

static void start_child(void)
{
    vaddr_t address = addresses_of(current_process())->pid_address;

    if (address)
        user_write(address, &current_thread->id, sizeof(current_thread->id));
    prepare_to_resume();
}

/* The two forms that make a process: fork's, and posix_spawn's. */
static int clone_process(uint32_t flags, vaddr_t pid_address)
{
    addresses_of(current_process())->pid_address = flags & CLONE_CHILD_SETTID ? pid_address : 0;
    if ((flags & ~(CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID)) == SIGCHLD)
        return process_fork(start_child);
    if (flags == (CLONE_VM | CLONE_VFORK | SIGCHLD))
        return process_vfork();
    return -EINVAL;
}

SYSCALL(clone, 120)
{
    struct trap_frame *registers = current_thread->context.user;
    vaddr_t own_stack = registers->esp, child_stack = argument[1];

    /* The child starts with a copy of these registers. */
    if (child_stack)
        registers->esp = child_stack;
    int result = clone_process(argument[0], argument[4]);
    registers->esp = own_stack;
    return result;
}

SYSCALL(gettid, 224)
{
    return current_thread->id;
}

/* The address is for telling other threads of this one's exit, and there are none. */
SYSCALL(set_tid_address, 258)
{
    return current_thread->id;
}

/* A wait for one of its own children, in the form that also says what became of it. */
SYSCALL(waitid, 284)
{
    enum { P_ALL, P_PID, WNOHANG = 1, WEXITED = 4, KNOWN_OPTIONS = 0xf };
    uint32_t options = argument[3];
    int status;

    if (argument[0] > P_PID || (argument[0] == P_PID && (int)argument[1] <= 0) ||
        (options & ~KNOWN_OPTIONS) || !(options & WEXITED) || argument[4])
        return -EINVAL;

    int pid =
        process_wait(argument[0] == P_ALL ? -1 : (int)argument[1], !(options & WNOHANG), &status);
    if (pid < 0 || !argument[2])
        return pid < 0 ? pid : 0;

    struct signal_information information = {0};
    if (pid > 0)
        information = signal_describe(SIGCHLD, cause_of_exit(pid, status));
    return user_write(argument[2], &information, sizeof(information));
}

/* All processes are in the first program's group and session. */

SYSCALL(getpgrp, 65)
{
    return FIRST_PID;
}

SYSCALL(getpgid, 132)
{
    return process_named(argument[0]) ? FIRST_PID : -ESRCH;
}

SYSCALL(getsid, 147)
{
    return sys_getpgid(argument);
}

static uint32_t thread_data_is_used;

/* The way back to user mode reloads %gs, and with it this base. */
ON_IF(thread_data_is_used, context_switch)
{
    segment_describe(THREAD_DATA, TYPE_DATA, addresses_of(process_of(event->to))->thread_data);
}

/* Thread-local variables, errno among them, lie at offsets from %gs. Only the base can be set. */
SYSCALL(set_thread_area, 243)
{
    enum { ANY_ENTRY = -1, ENTRY = THREAD_DATA / 8, WHOLE_SPACE = 0xfffff };
    enum { KIND_BITS = 0x3f, WRITABLE_32_BIT_DATA_IN_PAGES = 0x11 };
    struct {
        int32_t entry;
        uint32_t base, limit, flags;
    } segment;

    if (user_read(&segment, argument[0], sizeof(segment)) < 0)
        return -EFAULT;
    if ((segment.entry != ANY_ENTRY && segment.entry != ENTRY) || segment.limit != WHOLE_SPACE ||
        (segment.flags & KIND_BITS) != WRITABLE_32_BIT_DATA_IN_PAGES)
        return -EINVAL;

    int32_t entry = ENTRY;
    if (segment.entry == ANY_ENTRY && user_write(argument[0], &entry, sizeof(entry)) < 0)
        return -EFAULT;
    addresses_of(current_process())->thread_data = segment.base;
    segment_describe(THREAD_DATA, TYPE_DATA, segment.base);
    trace_start(&thread_data_is_used);
    return 0;
}
