/* Process 1: it runs the first program, and when that ends, ends the run. */
#include "dev/clock.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/counter.h"
#include "proc/exec.h"
#include "proc/process.h"

static bool powering_off;

static void kill_everyone(void)
{
    processes_for_each (process)
        signal_force(process, SIGKILL);
}

void init_power_off(void)
{
    powering_off = true;
    kill_everyone();
}

/* Reaps orphans until `pid` ends, or with -1 until no process is left. Returns its wait status. */
static int reap_until(int pid)
{
    int status = 0, reaped;

    do
        reaped = process_wait(-1, true, &status);
    while (reaped > 0 && reaped != pid);
    return status;
}

/* Returns its wait status. */
static int run_first_program(void)
{
    uint64_t start = clock_now(), idle_at_start = threads_idle_ns;
    struct process *first;

    if (process_create(first_program_start, &first) < 0)
        panic("no memory for the first process");
    first->parent = init_process;
    list_append(&process_list, &first->link);
    thread_make_ready(&first->thread);

    int status = reap_until(FIRST_PID);
    report_statistic("elapsed_ns", clock_now() - start);
    report_statistic("idle_ns", threads_idle_ns - idle_at_start);
    return powering_off ? 0 : status;
}

void report_machine(void)
{
    struct fl_memory memory;

    for (unsigned i = 0; i < registry_size(counters); i++)
        report_statistic(registry_items(counters)[i]->name, registry_items(counters)[i]->value);
    vm_describe(&memory);
    report_text("policy", memory.policy);
    report_statistic("frames", memory.frame_limit);
    report_statistic("slots", memory.slots);
    report_statistic("memory_bytes", (uint64_t)boot.installed_pages * PAGE_SIZE);
    report_statistic("bookkeeping_bytes", memory.bookkeeping_bytes);
}

void init_run(void)
{
    int status = run_first_program();
    bool is_sound = true;
    char outcome[16];

    TRACE(halt);
    kill_everyone();
    reap_until(-1);
    TRACE(all_ended);
    TRACE(last_check, &is_sound);

    report_machine();
    if (status & 0x7f)
        snprintf(outcome, sizeof(outcome), "signal %d", status);
    else
        snprintf(outcome, sizeof(outcome), "exit %d", status >> 8);
    report_outcome(!is_sound ? "audit" : first_program_failure ? first_program_failure : outcome);
}
