/*
 * The tracer records the pages that the first program refers to. It keeps a small window of them
 * mapped and withholds the rest, so that a reference to any other page faults. In exact mode it
 * also single-steps, and empties the window after each instruction.
 */
#include "common.h"
#include "tracer/trace_log.h"

enum { LARGEST_WINDOW = 64, EFLAGS_SINGLE_STEP = 0x100 };
enum { TRACE_OFF, TRACE_FAST, TRACE_EXACT };

CHOICE_OPTION(trace_mode, "trace", "off", "fast", "exact");

/* A window smaller than one instruction's needs would never let that instruction finish. */
NUMBER_OPTION(window_limit, "trace-window", 8, GUARDED_PAGES, LARGEST_WINDOW);

/* A page's stay in the window. It is logged when it ends, because a write may come late in it. */
struct visit {
    vaddr_t page;
    bool written;
};

static struct visit window[LARGEST_WINDOW]; /* a ring */
static uint32_t oldest, window_size;

static struct space *traced_space;
static bool kernel_mapped_pages; /* that nobody touched, as mlock does */

/* The first process, or a vfork child while it runs in that process's space. */
static bool is_traced(const struct process *process)
{
    const struct process *first = process_named(FIRST_PID);

    return process == first || (first && process->space == first->space);
}

/* NULL unless the MMU may use the page. */
static pte_t *present_pte(vaddr_t page)
{
    pte_t *pte = pte_find(current_process()->space->directory, page);

    return pte && pte_kind(pte) == PTE_PRESENT ? pte : NULL;
}

static void withhold(vaddr_t page)
{
    pte_t *pte = present_pte(page);

    if (pte)
        page_withhold_at(page_of_pte(pte), pte, page);
}

static void withhold_all(struct space *space)
{
    pte_for_each (pte, page, space->directory, 0, USER_END)
        withhold(page);
}

/* The window */

static struct visit *visit_at(uint32_t index)
{
    return &window[(oldest + index) % LARGEST_WINDOW];
}

/* Returns the page, which is still mapped. */
static vaddr_t end_oldest_visit(void)
{
    struct visit visit = *visit_at(0);

    oldest++;
    window_size--;
    trace_log_reference(visit.page, visit.written);
    return visit.page;
}

static struct visit *find_or_begin_visit(vaddr_t page)
{
    for (uint32_t i = 0; i < window_size; i++)
        if (visit_at(i)->page == page)
            return visit_at(i);

    if (window_size == window_limit)
        withhold(end_oldest_visit());
    struct visit *visit = visit_at(window_size++);
    *visit = (struct visit){.page = page};
    return visit;
}

/* Until it is written the page is read-only, so that the first write faults too. */
static void admit(vaddr_t page, enum access access)
{
    struct visit *visit = find_or_begin_visit(page);
    pte_t *pte = present_pte(page);

    if (access == ACCESS_WRITE)
        visit->written = true;
    if (pte && !visit->written)
        pte_forbid_writes(pte, page);
}

/* Keeps only the page of the next instruction, which would otherwise fault straight back in. */
static void restart_window(vaddr_t code_page)
{
    while (window_size > 0) {
        vaddr_t page = end_oldest_visit();

        if (page != code_page)
            withhold(page);
    }
    if (present_pte(code_page))
        admit(code_page, ACCESS_READ);
}

/* A call may have replaced the space, or mapped pages. */
static void restart_after_call(struct space *space, vaddr_t code_page)
{
    restart_window(code_page);
    if (space == traced_space && !kernel_mapped_pages)
        return;

    window_size = 0;
    withhold_all(space);
    if (traced_space && space != traced_space)
        trace_log_exec();
    traced_space = space;
    kernel_mapped_pages = false;
}

/* Joining the core */

static vaddr_t faulting_eip; /* 0 if the kernel took the fault ahead of time */

ON_IF(trace_mode, fault)
{
    if (is_traced(current_process()))
        faulting_eip = event->eip;
}

ON_IF(trace_mode, fault_done)
{
    if (!is_traced(current_process()) || event->result != FAULT_RESOLVED)
        return;
    if (faulting_eip)
        admit(page_round_down(event->address), event->access);
    else
        kernel_mapped_pages = true;
}

ON_IF(trace_mode, enter_user_mode)
{
    struct process *self = event->process;
    struct trap_frame *frame = self->thread.context.user;
    bool traced = is_traced(self);

    /* Clearing it matters for a child of fork, which starts with its parent's flags. */
    if (trace_mode == TRACE_EXACT)
        frame->eflags = (frame->eflags & ~EFLAGS_SINGLE_STEP) | (traced ? EFLAGS_SINGLE_STEP : 0);
    if (!traced)
        return;

    /* After a fault or an interrupt the instruction has yet to run, and needs its window. */
    if (frame->vector == VECTOR_DEBUG)
        restart_window(page_round_down(frame->eip));
    else if (frame->vector == VECTOR_SYSCALL || self->space != traced_space)
        restart_after_call(self->space, page_round_down(frame->eip));
}

ON_IF(trace_mode, power_off)
{
    while (window_size > 0)
        end_oldest_visit();
    trace_log_flush();
}

static bool (*catch_other_signal)(struct process *process, int signal, const vaddr_t *fault);

/* Our own single step is no signal for the program. */
static bool catch_single_step(struct process *process, int signal, const vaddr_t *fault)
{
    return (fault && signal == SIGTRAP && process->thread.context.user->vector == VECTOR_DEBUG) ||
           (catch_other_signal && catch_other_signal(process, signal, fault));
}

ON_IF(trace_mode, start)
{
    catch_other_signal = signal_catch;
    if (trace_mode == TRACE_EXACT)
        signal_catch = catch_single_step;
}
