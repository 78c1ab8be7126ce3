/* What a panic shows beyond its reason: the registers, and the calls that led there. */
#include "arch/context.h"
#include "arch/cpu.h"
#include "arch/segment.h"
#include "dev/terminal.h"
#include "seams.h"

enum { BACKTRACE_DEPTH = 24, DOUBLE_FAULT_TASK = 0x38 };

/* What each function pushes first; %ebp points at it. */
struct call_record {
    const struct call_record *caller;
    uint32_t return_address;
};

static bool is_below_a_stack(vaddr_t address)
{
    return directory_index(address) == directory_index(KERNEL_STACKS) &&
           address % STACK_SPAN < STACK_SPAN - KERNEL_STACK_SIZE;
}

static bool is_readable(vaddr_t address)
{
    if (address < KERNEL_STACKS)
        return address >= KERNEL_BASE;
    return pte_find(&kernel_directory, address) && *pte_find(&kernel_directory, address);
}

static void print_callers(const struct call_record *record)
{
    for (int depth = 0; depth < BACKTRACE_DEPTH; depth++, record = record->caller) {
        if (!is_readable((vaddr_t)record) || !is_readable((vaddr_t)(record + 1) - 1))
            return;
        /* One byte back is still inside the call, so the driver finds the call's own line. */
        print("  [<%08x>]\n", record->return_address - 1);
    }
}

static void print_trap(const struct trap_frame *trap)
{
    bool esp_is_saved = trap_from_user(trap) || trap->vector == VECTOR_DOUBLE_FAULT;

    if (trap->vector == VECTOR_PAGE_FAULT && is_below_a_stack(cpu_fault_address()))
        print("  that is a kernel stack overflow\n");
    print("  eax %08x  ebx %08x  ecx %08x  edx %08x\n", trap->eax, trap->ebx, trap->ecx, trap->edx);
    print("  esi %08x  edi %08x  ebp %08x  esp %08x\n", trap->esi, trap->edi, trap->ebp,
          esp_is_saved ? trap->esp : (uint32_t)&trap->esp);
    print("  eip %08x  eflags %08x  cr2 %08x\n", trap->eip, trap->eflags, cpu_fault_address());
    print("backtrace:\n  [<%08x>]\n", trap->eip);
    print_callers((const struct call_record *)trap->ebp);
}

ON(panic)
{
    const struct call_record *own = __builtin_frame_address(0);

    if (event->trap) {
        print_trap(event->trap);
    } else {
        print("backtrace:\n");
        print_callers(own->caller); /* past panic_at itself */
    }
}

/*
 * When a trap cannot be delivered, say because the kernel stack is full, the CPU switches to this
 * task and its fresh stack. It leaves the registers of the code that failed in main_task.
 */
static void double_fault(void)
{
    const struct task_state *old = &main_task;
    struct trap_frame trap = {
        .argument = {old->ebx, old->ecx, old->edx, old->esi, old->edi, old->ebp},
        .eax = old->eax,
        .vector = VECTOR_DOUBLE_FAULT,
        .eip = old->eip,
        .cs = old->cs,
        .eflags = old->eflags,
        .esp = old->esp,
    };

    panic_at(&trap, "%s: a double fault, after a page fault at 0x%x",
             is_below_a_stack(cpu_fault_address()) ? "kernel stack overflow"
                                                   : "a trap could not be delivered",
             cpu_fault_address());
}

ON(early_boot)
{
    enum { PRESENT_TASK_GATE = 0x85 };
    static _Alignas(16) char stack[PAGE_SIZE];
    static struct task_state task = {
        .cs = KERNEL_CODE, .ss = KERNEL_DATA, .ds = KERNEL_DATA, .es = KERNEL_DATA};

    task.cr3 = physical_address(&kernel_directory).value;
    task.eip = (uint32_t)double_fault;
    task.esp = (uint32_t)stack + sizeof(stack);
    segment_describe(DOUBLE_FAULT_TASK, TYPE_TASK, (uint32_t)&task);
    idt[VECTOR_DOUBLE_FAULT] = (uint64_t)PRESENT_TASK_GATE << 40 | DOUBLE_FAULT_TASK << 16;
}
