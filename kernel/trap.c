/* Where every trap arrives, and what becomes of a process whose trap cannot be put right. */
#include "arch/cpu.h"
#include "arch/interrupt.h"
#include "dev/terminal.h"
#include "syscall/syscall.h"

static void page_fault(struct trap_frame *trap);
static void exception(struct trap_frame *trap);

void trap_handle(struct trap_frame *trap)
{
    if (trap->vector == VECTOR_SYSCALL)
        syscall_handle(trap);
    else if (trap->vector == VECTOR_PAGE_FAULT)
        page_fault(trap);
    else if (trap->vector >= VECTOR_FIRST_IRQ)
        interrupt_handle(trap->vector);
    else
        exception(trap);

    /* Some emulators let a program into that mode, whose trap frames we have no room for. */
    if (trap->eflags & EFLAGS_VIRTUAL_8086)
        signal_force(current_process(), SIGSEGV);
    if (trap_from_user(trap))
        prepare_to_resume();
}

static const char *access_name(const struct trap_frame *trap, vaddr_t address)
{
    return trap->error & FAULT_WAS_WRITE ? "write to"
           : address == trap->eip        ? "jump to"
                                         : "read of";
}

static const char *why_refused(enum fault_result result, vaddr_t address)
{
    if (result == FAULT_UNREADABLE)
        return "whose page could not be read from swap";
    if (result == FAULT_PAST_FILE)
        return "which is past the end of the mapped file";
    if (result == FAULT_FORBIDDEN)
        return area_at_or_above(own_space(), address)->protection ? "which is read-only"
                                                                  : "which allows no access";
    if (address >= USER_END)
        return "which belongs to the kernel";
    if (address < STACK_FLOOR && address >= MAPPINGS_TOP)
        return "which is past the stack's limit of 8 MiB";
    return "which is not mapped";
}

/* Whether the program needs no killing: it is dying already, or it handles the signal itself. */
static bool is_spared(int signal, vaddr_t address)
{
    return current_process()->fatal_signal ||
           (signal_catch && signal_catch(current_process(), signal, &address));
}

static void refuse_access(struct trap_frame *trap, vaddr_t address, enum fault_result result)
{
    int signal = result == FAULT_UNMAPPED || result == FAULT_FORBIDDEN ? SIGSEGV : SIGBUS;

    if ((trap_from_user(trap) || result == FAULT_UNREADABLE) && !is_spared(signal, address))
        signal_force_and_say(current_process(), signal, "%s 0x%x, %s, at eip 0x%x",
                             access_name(trap, address), address, why_refused(result, address),
                             current_thread->context.user->eip);
    if (!trap_from_user(trap))
        trap->eip = (vaddr_t)trap_copy_end; /* the system call fails with EFAULT */
}

/* Returning restarts the instruction that faulted. */
static void page_fault(struct trap_frame *trap)
{
    vaddr_t address = cpu_fault_address();
    enum access access = trap->error & FAULT_WAS_WRITE ? ACCESS_WRITE : ACCESS_READ;

    if (!trap_from_user(trap) && (trap->eip != (vaddr_t)trap_copy_may_fault || address >= USER_END))
        panic_at(trap, "page fault in the kernel: %s 0x%x", access_name(trap, address), address);

    enum fault_result result = fault_take(own_space(), address, access, trap->eip);
    if (result == FAULT_NO_MEMORY && !current_process()->fatal_signal)
        out_of_memory();
    else if (result != FAULT_RESOLVED)
        refuse_access(trap, address, result);
}

static void exception(struct trap_frame *trap)
{
    static const struct {
        int signal;
        const char *name;
    } exceptions[VECTOR_FIRST_IRQ] = {
        [VECTOR_DIVIDE] = {SIGFPE, "division by zero, or a quotient too large"},
        [VECTOR_DEBUG] = {SIGTRAP, "debug trap"},
        [VECTOR_BREAKPOINT] = {SIGTRAP, "breakpoint"},
        [VECTOR_OVERFLOW] = {SIGSEGV, "overflow trap"},
        [VECTOR_BOUND] = {SIGSEGV, "index out of bounds"},
        [VECTOR_BAD_OPCODE] = {SIGILL, "illegal instruction"},
        [VECTOR_BAD_TASK] = {SIGSEGV, "invalid task switch"},
        [VECTOR_NO_SEGMENT] = {SIGBUS, "segment not present"},
        [VECTOR_STACK] = {SIGBUS, "stack segment fault"},
        [VECTOR_PROTECTION] = {SIGSEGV, "general protection fault"},
        [VECTOR_FLOATING_POINT] = {SIGFPE, "floating-point exception"},
        [VECTOR_ALIGNMENT] = {SIGBUS, "misaligned access"},
        [VECTOR_SIMD] = {SIGFPE, "floating-point exception"},
    };
    int signal = exceptions[trap->vector].signal ? exceptions[trap->vector].signal : SIGSEGV;
    const char *name = exceptions[trap->vector].name ? exceptions[trap->vector].name : "exception";

    if (trap_from_user(trap) && !is_spared(signal, trap->eip))
        signal_force_and_say(current_process(), signal, "%s at eip 0x%x", name, trap->eip);
    if (!trap_from_user(trap) && trap->vector != VECTOR_DEBUG) /* a single step can follow us in */
        panic_at(trap, "%s in the kernel (vector %u, error code 0x%x)", name, trap->vector,
                 trap->error);
}
