/* How long faults take, for the effective access time. */
#include "common.h"
#include "dev/clock.h"

NUMBER_OPTION(faults_are_timed, "time-faults", 0, 0, 1);
COUNTER(fault_ns, "time from the start of each fault to its end, if faults are timed");
COUNTER(fault_wait_ns, "of that, the time spent off the CPU");

/* Each process's readings at the start of its fault. cpu_ns moves only when it leaves the CPU. */
static struct {
    uint64_t time, cpu_ns, running_ns;
} starts[PROCESS_LIMIT];

ON_IF(faults_are_timed, fault)
{
    uint32_t index = current_process()->index;

    starts[index].cpu_ns = current_thread->cpu_ns;
    starts[index].running_ns = thread_cpu_ns(current_thread);
    starts[index].time = clock_now();
}

ON_IF(faults_are_timed, fault_done)
{
    uint32_t index = current_process()->index;
    uint64_t taken = clock_now() - starts[index].time;

    fault_ns.value += taken;
    if (current_thread->cpu_ns != starts[index].cpu_ns) {
        uint64_t running = thread_cpu_ns(current_thread) - starts[index].running_ns;

        fault_wait_ns.value += taken > running ? taken - running : 0;
    }
}
