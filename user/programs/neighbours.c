/*
 * A small process that works in bursts, like an editor, beside a greedy one that sweeps through
 * more pages than there are frames. How often the small one faults is up to the frame allocation.
 */
#include <faultline.h>
#include <must.h>
#include <process.h>
#include <stdio.h>
#include <workload.h>

enum { BURSTS = 20, PAUSE_MS = 50 };

static uint32_t small_pages = 24, greedy_pages = 400, greedy_nice = 0, locks = 0;

static _Noreturn void be_greedy(void)
{
    if (greedy_nice > 0)
        must(nice((int)greedy_nice), "nice");

    struct workload workload = workload_create(greedy_pages);
    for (uint32_t page = 0;; page = (page + 1) % greedy_pages)
        workload_touch(&workload, page, false);
}

static long major_faults(void)
{
    struct rusage usage;

    must(getrusage(RUSAGE_SELF, &usage), "getrusage");
    return usage.ru_majflt;
}

/* 0 under global replacement. */
static uint32_t share_of(pid_t pid)
{
    struct fl_process process;

    for (unsigned index = 0; fl_get_process(index, &process) == 0; index++)
        if (process.pid == pid)
            return process.share;
    return 0;
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"SMALL", "pages of the small process", &small_pages, 1, MAX_PAGES},
        {"GREEDY", "pages of the greedy one", &greedy_pages, 1, MAX_PAGES},
        {"NICE", "how nice the greedy one is", &greedy_nice, 0, 19},
        {"LOCK", "1 makes the small one mlock its pages", &locks, 0, 1},
    };

    parse_parameters(argc, argv, "Runs a small process beside a greedy one.", parameters,
                     ARRAY_LENGTH(parameters));

    pid_t greedy = must_fork();
    if (greedy == 0)
        be_greedy();

    struct workload workload = workload_create(small_pages);
    const char *lock = !locks                                                ? "none"
                       : mlock(workload.pages, small_pages * PAGE_SIZE) == 0 ? "held"
                                                                             : "refused";
    uint64_t working_ns = 0;
    long faults = 0;
    for (uint32_t burst = 0; burst < BURSTS; burst++) {
        sleep_ms(PAUSE_MS);
        faults -= major_faults();
        working_ns -= now_ns();
        for (uint32_t page = 0; page < small_pages; page++)
            workload_touch(&workload, page, true);
        working_ns += now_ns();
        faults += major_faults();
    }
    workload_verify(&workload);

    printf("neighbours: small_faults=%ld burst_us=%llu small_share=%u greedy_share=%u lock=%s\n",
           faults, working_ns / BURSTS / 1000, share_of(getpid()), share_of(greedy), lock);
    kill(greedy, SIGKILL);
    return wait_for(greedy) == 128 + SIGKILL ? 0 : 1;
}
