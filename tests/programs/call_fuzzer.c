/*
 * Workers make random system calls with wild arguments, and run random bytes as code. They may die
 * in any way. The supervisor must live on with its memory intact, and the audit must pass.
 */
#include "cases.h"
#include <faultline.h>
#include <files.h>
#include <handlers.h>

#define CALLS_PER_WORKER 50
#define SCRATCH_PAGES    24
#define CANARY_PAGES     8
#define PATIENCE         5   /* waits, of 1, 2, 4 ... milliseconds */
#define MOST_EXCUSED     400 /* waits: one that sleeps for ever may be suspended for ever too */
#define MOST_FAULTS      2000
#define HIGHEST_CALL     450
#define FINISHED         77

enum { SYS_SIGRETURN = 119, SYS_RT_SIGRETURN = 173, SYS_PRLIMIT = 340 };
enum { SYS_TKILL = 238, SYS_EXIT_GROUP = 252, SYS_TGKILL = 270 };

static uint32_t seed = 1, workers = 200;
static struct random random;
static pid_t supervisor;
static char *scratch;

/* Found by asking, so that a new call is fuzzed with no edit here. */
static long offered[HIGHEST_CALL];
static uint32_t offered_count;

static uint32_t below(uint32_t limit)
{
    return random_below(&random, limit);
}

static long any_argument(void)
{
    static const uint32_t edges[] = {
        PAGE_SIZE - 1, PAGE_SIZE,  PAGE_SIZE + 1, 0x10000,    0x400000,   0x7fffffff, 0x80000000,
        0xbffff000,    0xbffffffd, KERNEL_START,  0xc0100000, 0xfffff000, 0xffffff9c, 0xffffffff,
    };
    static const char *const texts[] = {"true",
                                        "/dev/null",
                                        "",
                                        ".",
                                        "clock",
                                        "clock:bits=9999",
                                        "wsclock:=",
                                        "lru",
                                        "data",
                                        "data",
                                        "/tmp/a",
                                        "/dev/shm/b",
                                        "/tmp",
                                        "/dev/zero",
                                        "/proc/self/maps",
                                        "/proc/self/pagemap"};
    static const char *const argv[] = {"true", NULL};

    switch (below(12)) {
    case 0:
        return edges[below(ARRAY_LENGTH(edges))];
    case 1:
        return random_next(&random);
    case 2:
        return (long)texts[below(ARRAY_LENGTH(texts))];
    case 3:
        return below(4) ? (long)(below(SCRATCH_PAGES) * PAGE_SIZE) : (long)argv;
    case 4:
    case 5:
        return (long)page_at(scratch, below(SCRATCH_PAGES));
    case 6:
        return (long)page_at(scratch, below(SCRATCH_PAGES)) - (long)below(16);
    case 7:
        return below(64);
    case 8:
        return 0;
    default:
        return below(8);
    }
}

/* Whether a call would end the experiment, rather than test the kernel. */
static bool is_off_limits(long number, long first_argument)
{
    if (number == SYS_KILL || number == SYS_TKILL || number == SYS_TGKILL)
        return first_argument <= supervisor;
    if (number == SYS_PRLIMIT)
        return first_argument == supervisor;
    return number == FL_POWEROFF || number == SYS_EXIT || number == SYS_EXIT_GROUP;
}

static long any_call(void)
{
    switch (below(16)) {
    case 0:
        return below(2) ? below(HIGHEST_CALL) : random_next(&random);
    case 1:
    case 2:
        return FL_COUNTER + below(24);
    default:
        return offered[below(offered_count)];
    }
}

static void make_call(void)
{
    long number = any_call(), arguments[6];

    for (size_t i = 0; i < ARRAY_LENGTH(arguments); i++)
        arguments[i] = any_argument();
    if (number == SYS_MMAP2 && below(2)) /* random flags would seldom get far */
        arguments[3] =
            (below(2) ? MAP_PRIVATE : MAP_SHARED) | below(2) * MAP_FIXED | below(2) * MAP_ANONYMOUS;
    if ((number == SYS_SIGRETURN || number == SYS_RT_SIGRETURN) &&
        below(8)) /* they nearly always kill */
        return;
    if (number == SYS_VFORK && vfork() == 0) /* its child cannot return through our frames */
        _exit(0);
    if (number != SYS_VFORK && !is_off_limits(number, arguments[0]))
        system_call6(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4],
                     arguments[5]);
}

static void run_random_code(void)
{
    uint32_t *code = mmap(NULL, PAGE_SIZE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);

    for (size_t i = 0; i < 16; i++)
        code[i] = random_next(&random);
    mprotect(code, PAGE_SIZE,
             PROT_READ | PROT_EXEC); /* a loop that rewrites itself takes QEMU minutes */
    ((void (*)(void))code)();
}

/* Spoils a few words of what the kernel saved for the way back. */
static void forge_frame(int signal, struct signal_information *information)
{
    (void)signal;
    for (uint32_t count = below(4); count > 0; count--)
        poke((uint32_t *)information + below(110), below(2) ? any_argument() : (long)below(0x40));
}

/* It may fail, if an earlier worker has filled the disk, say. */
static bool map_over_scratch(size_t page, size_t count, int flags, int file)
{
    return mmap(page_at(scratch, page), count * PAGE_SIZE, READ_WRITE, flags | MAP_FIXED, file,
                0) != MAP_FAILED;
}

/* Gives the worker a descriptor of each kind, and pages in each state, to misuse. */
static void prepare_worker(void)
{
    int null = open("/dev/null", O_RDWR);
    struct gate gate = gate_create();

    write(gate.ends[1], scratch, PAGE_SIZE / 2);
    open(program_name, O_RDONLY);

    int data = open("data", O_RDWR | O_CREAT);
    ftruncate(data, 3 * PAGE_SIZE);
    map_over_scratch(14, 4, MAP_SHARED, data);
    map_over_scratch(18, 2, MAP_PRIVATE, data);
    map_over_scratch(20, 2, MAP_SHARED | MAP_ANONYMOUS, -1);
    if (below(3) == 0) {
        handle_signal(SIGALRM, forge_frame);
        alarm_us(1 + below(300));
    }
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        dup2(null, descriptor);

    for (size_t i = 0; i < 4 * SCRATCH_PAGES; i++)
        poke(page_at(scratch, i / 8) + i % 8 * sizeof(long), any_argument());
    munmap(page_at(scratch, 4), PAGE_SIZE);
    mprotect(page_at(scratch, 8), PAGE_SIZE, PROT_READ);
    mprotect(page_at(scratch, 10), PAGE_SIZE, PROT_NONE);
}

static _Noreturn void work(uint32_t worker_seed)
{
    random.state = worker_seed;
    prepare_worker();
    for (int call = 0; call < CALLS_PER_WORKER; call++)
        make_call();
    if (below(4) == 0)
        run_random_code();
    _exit(FINISHED);
}

/* Kills the workers and all that they forked, and waits until they are gone. */
static void kill_the_rest(void)
{
    struct fl_process process;
    bool any = true;

    while (any) {
        any = false;
        for (unsigned index = 0; fl_get_process(index, &process) == 0; index++)
            if (process.pid > supervisor)
                any |= kill(process.pid, SIGKILL) == 0;
        while (waitpid(-1, NULL, WNOHANG) > 0)
            continue;
        if (any)
            sleep_ms(1);
    }
}

/* Time spent on faults does not count against a worker, up to a limit. */
static bool is_paging(pid_t child)
{
    struct fl_process process;

    for (unsigned index = 0; fl_get_process(index, &process) == 0; index++)
        if (process.pid == child)
            return process.faults < MOST_FAULTS &&
                   (process.state == FL_PAGING || process.state == FL_SUSPENDED);
    return false;
}

/* Gives a child a little time, then clears up. Returns its shell status, or 0 if it took longer. */
static int await(pid_t child)
{
    int status = 0, excused = 0;

    sched_yield();
    for (int waits = 0; waits < PATIENCE && waitpid(child, &status, WNOHANG) == 0;) {
        sleep_ms(1 << waits);
        waits += !is_paging(child) || ++excused > MOST_EXCUSED;
    }
    kill_the_rest();
    return shell_status(status);
}

/* True if the worker got through all its calls. */
static bool supervise_worker(void)
{
    uint32_t worker_seed = random_next(&random);

    pid_t worker = must_fork();
    if (worker == 0)
        work(worker_seed);
    return await(worker) == FINISHED;
}

static void find_offered_calls(void)
{
    offered[offered_count++] = SYS_VFORK;
    for (long number = 0; number < HIGHEST_CALL; number++) {
        if (number == SYS_VFORK || is_off_limits(number, INT32_MAX))
            continue;
        pid_t child = must_fork();
        if (child == 0)
            _exit(system_call6(number, INT32_MAX, -1, -1, -1, -1, -1) == -ENOSYS);

        if (await(child) != 1)
            offered[offered_count++] = number;
    }
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"SEED", "start of the random sequence", &seed, 0, UINT32_MAX},
        {"WORKERS", "workers to run, one after another", &workers, 1, UINT32_MAX},
    };
    struct fl_memory original = fl_memory_now();
    uint32_t finished = 0;

    parse_parameters(argc, argv, "Makes random system calls.", parameters,
                     ARRAY_LENGTH(parameters));
    random.state = scramble(seed);
    supervisor = getpid();
    find_offered_calls();
    scratch = map_pages(SCRATCH_PAGES);

    char *canary = filled_pages(CANARY_PAGES, 1);
    for (uint32_t worker = 0; worker < workers; worker++) {
        finished += supervise_worker();
        fl_set_frames(original.frame_limit);
        EXPECT(holds(canary, CANARY_PAGES, 1));
        EXPECT_EQUAL(fl_audit(), 0);
    }
    printf("%u calls offered; %u of %u workers made all their calls\n", offered_count, finished,
           workers);
    return 0;
}
