/* Lists the processes and the memory that each has, in pages. */
#include <faultline.h>
#include <must.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const state_names[] = {
    [FL_RUNNING] = "running", [FL_READY] = "ready",         [FL_SLEEPING] = "sleeping",
    [FL_PAGING] = "paging",   [FL_SUSPENDED] = "suspended", [FL_ZOMBIE] = "zombie",
};

int main(int argc, char **argv)
{
    struct fl_process process;

    parse_parameters(argc, argv, "Lists the processes. Memory is in pages.", NULL, 0);
    must(fl_get_process(0, &process), "cannot list the processes");

    printf("%4s %4s %-9s %2s %6s %6s %6s %5s %7s %6s %6s %s\n", "PID", "PPID", "STATE", "NI",
           "FRAMES", "SHARED", "SWAP", "QUOTA", "FAULTS", "MAJOR", "CPU-MS", "NAME");
    for (unsigned index = 0; fl_get_process(index, &process) == 0; index++)
        printf("%4d %4d %-9s %2d %6u %6u %6u %5u %7u %6u %6llu %s\n", process.pid, process.parent,
               state_names[process.state], process.nice, process.resident, process.shared,
               process.swapped, process.share, process.faults, process.major_faults,
               process.cpu_ns / 1000000, process.name);
    return 0;
}
