/* The steps that look into the kernel, and arrange what happens there. */
#include "probe.h"

static long pager(enum pager_request request, uint32_t a, uint32_t b)
{
    return system_call(FL_PAGER, request, (long)a, (long)b);
}

/* Looking */

static void look(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS) {
        struct fl_page seen;

        must(fl_get_page(pid_of(step->value[2]), page, &seen) == 0, step);
        printf("%d page=0x%x state=%u number=%u sharers=%u writable=%u dirty=%u\n", step->number,
               (uint32_t)page, seen.state, seen.number, seen.sharers, seen.writable, seen.dirty);
    }
}

static void look_at_entries(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        printf("%d page=0x%x bits=0x%x\n", step->number, (uint32_t)page,
               machine(MACHINE_ENTRY, (uint32_t)pid_of(step->value[2]), (uint32_t)page));
}

static void traffic(const struct step *step)
{
    printf("%d reads=%u writes=%u\n", step->number, machine(MACHINE_TRAFFIC, 0, 0),
           machine(MACHINE_TRAFFIC, 1, 0));
}

static void count(const struct step *step)
{
    struct fl_memory memory = fl_memory_now();
    struct fl_counter counter;

    printf("%d resident=%u tables=%u slots=%u", step->number, memory.resident, memory.kernel_frames,
           memory.slots_used);
    for (unsigned i = 0; fl_get_counter(i, &counter) == 0; i++)
        printf(" %s=%llu", counter.name, counter.value);
    printf("\n");
}

static void audit(const struct step *step)
{
    printf("%d findings=%d\n", step->number, fl_audit());
}

/* Arranging */

static void take_step(const struct step *step, enum pager_request request)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        printf("%d page=0x%x answer=%ld\n", step->number, (uint32_t)page,
               pager(request, (uint32_t)pid_of(step->value[2]), (uint32_t)page));
}

static void evict(const struct step *step)
{
    take_step(step, PAGER_EVICT);
}

static void clean(const struct step *step)
{
    take_step(step, PAGER_CLEAN);
}

static void age(const struct step *step)
{
    take_step(step, PAGER_AGE);
}

static void fail(const struct step *step)
{
    machine(MACHINE_FAIL, step->value[0], 0);
}

static void hold(const struct step *step)
{
    machine(MACHINE_HOLD, step->value[0], 0);
}

static void release(const struct step *step)
{
    printf("%d held=%u\n", step->number, machine(MACHINE_RELEASE, step->value[0], 0));
}

static void hold_frame(const struct step *step)
{
    pager(PAGER_HOLD, step->value[0], step->value[1]);
}

static void release_frame(const struct step *step)
{
    printf("%d held=%ld\n", step->number, pager(PAGER_RELEASE, step->value[0], 0));
}

static void stop(const struct step *step)
{
    machine(MACHINE_STOP, 0, 0);
}

static void fail_allocation(const struct step *step)
{
    must(fl_inject(FL_FAIL_ALLOCATION, step->value[0]) >= 0, step);
}

static void call(const struct step *step)
{
    long answer = system_call(step->value[0], step->value[1], step->value[2], step->value[3]);

    printf("%d answer=0x%lx\n", step->number, answer);
}

const struct operation kernel_steps[] = {
    {"look", ":ADDRESS:PAGES:WHO", look, "print each state: untouched 0, resident 1, swapped 2"},
    {"entry", ":ADDRESS:PAGES:WHO", look_at_entries, "print each PTE"},
    {"traffic", "", traffic, "print how many blocks the disk has read and written"},
    {"count", "", count, "print the machine's counters"},
    {"audit", "", audit, "check the page tables against the frame table and the swap map"},
    {"evict", ":ADDRESS:PAGES:WHO", evict, "call evict: 0 false, 1 true, 2 the page has no frame"},
    {"clean", ":ADDRESS:PAGES:WHO", clean, "the same with page_write; the page stays"},
    {"age", ":ADDRESS:PAGES:WHO", age, "the same with page_take_accessed"},
    {"fail", ":WRITE", fail, "make the disk's next read (0) or write (1) fail"},
    {"hold", ":WRITE", hold, "keep the disk's next read (0) or write (1) from ending"},
    {"release", ":FAIL", release, "end that request, well (0) or badly (1)"},
    {"hold-frame", ":ADDRESS:N", hold_frame, "the Nth request for a frame in a fault there sleeps"},
    {"release-frame", ":FAIL", release_frame, "wake it, with a frame (0) or without (1)"},
    {"stop", "", stop, "call grader_stop in the kernel, for a breakpoint"},
    {"fail-frame", ":N", fail_allocation, "refuse the Nth request for a frame; needs inject=1"},
    {"call", ":NUMBER:A:B:C", call, "make a system call, and print its answer"},
    {0},
};
