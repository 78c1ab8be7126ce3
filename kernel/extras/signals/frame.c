/* What the kernel puts on a program's stack for a handler, and takes back. The layout is Linux's.
 */
#include "arch/segment.h"
#include "signals/signals.h"

enum { SYS_SIGRETURN = 119, SYS_RT_SIGRETURN = 173 };
enum { EFLAGS_OF_USERS = 0x50dd5, EFLAGS_STEP_AND_DIRECTION = 0x10500 };

struct saved_registers {
    uint32_t gs, fs, es, ds, edi, esi, ebp, esp, ebx, edx, ecx, eax;
    uint32_t vector, error, eip, cs, eflags, esp_again, ss;
    vaddr_t floating_point;
    uint32_t low_mask;
    vaddr_t fault_address;
    uint64_t mask;
};

struct saved_floating_point {
    uint8_t x87[108]; /* as fnsave writes it */
    uint16_t status, magic;
    uint8_t all[512]; /* as fxsave writes it */
};

/* A handler without SA_SIGINFO gets only the end of this, after its own first two words. */
struct frame_of_handler {
    struct call {
        vaddr_t return_address;
        int signal;
    } call;
    vaddr_t information_address, context_address;
    struct signal_information information;

    uint32_t context_flags, next_context; /* from here on, it is a ucontext_t */
    struct alternate_stack stack;
    struct saved_registers registers;
    struct saved_floating_point floating_point;
    uint8_t return_code[8]; /* for a program that brings none */
};

#define OFFSET(member) offsetof(struct frame_of_handler, member)

/* Going in */

static struct saved_registers save_registers(const struct trap_frame *trap, uint64_t mask)
{
    return (struct saved_registers){
        (uint16_t)trap->gs, (uint16_t)trap->fs, (uint16_t)trap->es, (uint16_t)trap->ds,
        trap->edi,          trap->esi,          trap->ebp,          trap->esp,
        trap->ebx,          trap->edx,          trap->ecx,          trap->eax,
        trap->vector,       trap->error,        trap->eip,          USER_CODE,
        trap->eflags,       trap->esp,          USER_DATA,          .low_mask = (uint32_t)mask,
        .mask = mask};
}

/* The thread's own record is aligned as fxsave needs, and is spare while the thread runs. */
static void save_floating_point(struct saved_floating_point *saved)
{
    __asm__ volatile("fxsave %0; fnstsw %1; fnsave %2; frstor %2"
                     : "=m"(current_thread->context.floating_point), "=m"(saved->status),
                       "=m"(saved->x87));
    memcpy(saved->all, current_thread->context.floating_point, sizeof(saved->all));
}

/* Where `size` bytes go, so that the handler finds its stack aligned as a function does; or 0. */
static vaddr_t choose_place(const struct action *action, uint32_t size)
{
    const struct alternate_stack *other = &own_signals()->stack;
    vaddr_t top = current_thread->context.user->esp;

    if ((action->flags & SA_ONSTACK) && other->size > 0 && !stack_holds(other, top))
        top = other->start + other->size;

    vaddr_t place = ((top - size - 12) & ~15u) + 12;
    return stack_holds(other, top) && !stack_holds(other, place) ? 0 : place;
}

bool handler_enter(int signal, const struct action *action, uint64_t mask_to_restore)
{
    struct trap_frame *trap = current_thread->context.user;
    bool is_full = action->flags & SA_SIGINFO;
    uint32_t left_out = is_full ? 0 : OFFSET(registers) - sizeof(struct call);
    vaddr_t place = choose_place(action, sizeof(struct frame_of_handler) - left_out);
    vaddr_t base = place - left_out; /* where the whole frame would start */

    struct frame_of_handler frame = {
        .information_address = base + OFFSET(information),
        .context_address = base + OFFSET(context_flags),
        .information = signal_describe(signal, own_signals()->causes[signal - 1]),
        .stack = alternate_stack_now(),
        .registers = save_registers(trap, mask_to_restore),
        /* pop %eax or nop; mov $NUMBER, %eax; int $0x80 */
        .return_code = {is_full ? 0x90 : 0x58, 0xb8, is_full ? SYS_RT_SIGRETURN : SYS_SIGRETURN, 0,
                        0, 0, 0xcd, 0x80},
    };
    struct call *call = (struct call *)((char *)&frame + left_out);
    *call = (struct call){action->flags & SA_RESTORER ? action->restorer
                                                      : base + OFFSET(return_code) + is_full,
                          signal};
    frame.registers.floating_point = base + OFFSET(floating_point);
    frame.registers.fault_address =
        trap->vector == VECTOR_PAGE_FAULT ? frame.information.pid_or_address : 0;
    save_floating_point(&frame.floating_point);
    if (!place || user_write(place, call, sizeof(frame) - left_out) < 0)
        return false;

    context_reset_floating_point();
    trap->eip = action->handler;
    trap->esp = place;
    trap->eax = signal;
    trap->edx = is_full ? frame.information_address : 0;
    trap->ecx = is_full ? frame.context_address : 0;
    trap->ds = trap->es = trap->ss = USER_DATA;
    trap->eflags &= ~EFLAGS_STEP_AND_DIRECTION;
    return true;
}

/* Coming back. The program may have changed any of it, so nothing here is trusted. */

/* Loading a selector that ring 3 may not use would fault in the kernel. That one becomes null. */
static uint32_t usable_selector(uint16_t selector)
{
    bool is_readable;

    selector |= 3;
    __asm__("verr %1; setz %0" : "=q"(is_readable) : "r"(selector) : "cc");
    return is_readable ? selector : 0;
}

static bool load_floating_point(vaddr_t address)
{
    enum { MXCSR = 24, MXCSR_OF_EVERY_CPU = 0xffbf }; /* any other bit makes fxrstor fault */
    uint8_t *aligned = current_thread->context.floating_point;
    struct saved_floating_point saved;

    if (user_read(&saved, address, sizeof(saved)) < 0)
        return false;
    memcpy(aligned, saved.all, sizeof(saved.all));
    *(uint32_t *)(aligned + MXCSR) &= MXCSR_OF_EVERY_CPU;
    __asm__ volatile("fxrstor (%0); fnclex; frstor %1" : : "r"(aligned), "m"(saved.x87) : "memory");
    return true;
}

static int handler_leave(vaddr_t address)
{
    struct trap_frame *trap = current_thread->context.user;
    struct saved_registers saved;

    context_reset_floating_point();
    if (user_read(&saved, address, sizeof(saved)) < 0 || (uint16_t)(saved.cs | 3) != USER_CODE ||
        (uint16_t)(saved.ss | 3) != USER_DATA ||
        (saved.floating_point && !load_floating_point(saved.floating_point))) {
        if (!current_process()->fatal_signal)
            signal_force_and_say(
                current_process(), SIGSEGV,
                "the registers to go back to after a handler, at 0x%x, are missing or damaged",
                address);
        return 0;
    }

    *trap = (struct trap_frame){
        {{saved.ebx, saved.ecx, saved.edx, saved.esi, saved.edi, saved.ebp}},
        .ds = usable_selector(saved.ds),
        .es = usable_selector(saved.es),
        .fs = usable_selector(saved.fs),
        .gs = usable_selector(saved.gs),
        .vector = trap->vector,
        .eip = saved.eip,
        .cs = USER_CODE,
        .eflags = (saved.eflags & EFLAGS_OF_USERS) | EFLAGS_INTERRUPTS,
        .esp = saved.esp,
        .ss = USER_DATA,
    };
    signals_set_blocked(saved.mask);
    return (int)saved.eax;
}

/* The handler's return has taken one word off the stack, and the code of this call a second. */
SYSCALL(sigreturn, SYS_SIGRETURN)
{
    return handler_leave(current_thread->context.user->esp);
}

SYSCALL(rt_sigreturn, SYS_RT_SIGRETURN)
{
    return handler_leave(current_thread->context.user->esp - sizeof(vaddr_t) + OFFSET(registers));
}
