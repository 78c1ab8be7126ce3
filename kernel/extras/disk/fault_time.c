/* How long faults take, for the effective access time. */
#include "common.h"
#include "dev/clock.h"

NUMBER_OPTION(faults_are_timed, "time-faults", 0, 0, 1);
COUNTER(fault_ns, "time from the start of each fault to its end, if faults are timed");
COUNTER(fault_wait_ns, "of that, the time spent off the CPU");

/* Each process's readings at the start of its fault. cpu_ns moves only when it leaves the CPU. */
struct start {
    uint64_t time, cpu_ns, running_ns;
};

PROCESS_RECORD(struct start, start_of);

ON_IF(faults_are_timed, fault)
{
    struct start *start = start_of(current_process());

    start->cpu_ns = current_thread->cpu_ns;
    start->running_ns = thread_cpu_ns(current_thread);
    start->time = clock_now();
}

ON_IF(faults_are_timed, fault_done)
{
    struct start *start = start_of(current_process());
    uint64_t taken = clock_now() - start->time;

    fault_ns.value += taken;
    if (current_thread->cpu_ns != start->cpu_ns) {
        uint64_t running = thread_cpu_ns(current_thread) - start->running_ns;

        fault_wait_ns.value += taken > running ? taken - running : 0;
    }
}
