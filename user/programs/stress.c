/*
 * A family of processes forks, writes, unmaps, kills and exits at random. Each keeps a model of
 * what its pages should hold, which fork hands down with them, and compares as it goes. They
 * also share a file. Steps for which the kernel lacks an extra do nothing.
 */
#include <errno.h>
#include <faultline.h>
#include <files.h>
#include <handlers.h>
#include <must.h>
#include <page_model.h>
#include <process.h>
#include <random.h>
#include <shared_model.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PROCESSES   64
#define MAX_CHILD_STEPS 500
#define MAX_RANGE       6
#define MIN_FRAMES      8

struct child {
    pid_t pid;
    uint32_t allowance; /* that it took from its parent, itself included */
    uint32_t word;      /* its own in the shared file */
    bool killed;
};

static uint32_t seed = 1, steps = 20000, pages = 96, processes = 6, audit_every, switch_every;

static struct random random;
static struct page_model model;
static uint32_t steps_left;
static uint32_t allowance; /* how many more descendants this process may have at once */
static struct child children[MAX_PROCESSES];
static size_t child_count;

/*
 * Every process holds the writing end, and writes a byte if it fails. So even an orphan's failure
 * is heard of, and the end of input means that all are gone.
 */
static int failure_pipe[2];

static void run_steps(void);

static uint32_t below(uint32_t limit)
{
    return random_below(&random, limit);
}

/* Half of the choices fall on an eighth of the pages, so that a policy has something to find. */
static uint32_t any_page(void)
{
    return below(2) ? below(pages) : below((pages + 7) / 8);
}

static uint32_t any_count(uint32_t first)
{
    return 1 + below(pages - first < MAX_RANGE ? pages - first : MAX_RANGE);
}

/* Steps that use memory */

static void read_page(void)
{
    model_check_sample(&model, any_page(), random_next(&random));
}

static void read_whole_page(void)
{
    model_check_page(&model, any_page());
}

static void write_word(void)
{
    uint32_t page = any_page();

    model_write_word(&model, page, random_next(&random));
}

static void write_whole_page(void)
{
    uint32_t page = any_page();

    model_write_page(&model, page, random_next(&random));
}

static void write_through_kernel(void)
{
    uint32_t page = any_page();

    model_write_through_pipe(&model, page, random_next(&random));
}

/* A sequential run, to set off prefetching. */
static void scan(void)
{
    for (uint32_t page = any_page(), count = below(32); page < pages && count > 0; page++, count--)
        model_check_sample(&model, page, page);
}

/* Steps that change the address space */

static void unmap(void)
{
    uint32_t first = any_page();

    model_unmap(&model, first, any_count(first));
}

static void map_afresh(void)
{
    uint32_t first = any_page();

    model_map(&model, first, any_count(first));
}

static void protect(void)
{
    uint32_t first = any_page(), count = any_count(first);

    model_protect(&model, first, count, below(3) ? PROT_READ : PROT_NONE);
}

static void advise(void)
{
    uint32_t first = any_page(), count = any_count(first);

    model_advise(&model, first, count, below(MADV_DONTNEED + 1));
}

/* The kernel may refuse the lock; either way the page must keep its contents. */
static void lock_for_a_while(void)
{
    void *address = model_address(&model, any_page());

    if (mlock(address, PAGE_SIZE) == 0) {
        scan();
        munlock(address, PAGE_SIZE);
    }
}

/* Takes a page to another address and back. */
static void move_page(void)
{
    void *home = model_address(&model, any_page()), *away = map_pages(1);
    int flags = MREMAP_MAYMOVE | MREMAP_FIXED;

    if (mremap(home, PAGE_SIZE, PAGE_SIZE, flags, away) == away &&
        mremap(away, PAGE_SIZE, PAGE_SIZE, flags, home) != home)
        die("mremap failed: %s", strerror(errno));
    munmap(away, PAGE_SIZE);
}

/* Steps that use handlers */

static void allow_write(int signal, struct signal_information *fault)
{
    handle_signal(signal, NULL);
    model_protect(&model, ((char *)fault->address - model.memory) / PAGE_SIZE, 1,
                  PROT_READ | PROT_WRITE);
}

static void write_with_handler(void)
{
    uint32_t page = any_page();

    model_write_word(&model, page, random_next(&random));
    if (handle_signal(SIGSEGV, allow_write) == 0) {
        model_protect(&model, page, 1, below(2) ? PROT_READ : PROT_NONE);
        __atomic_fetch_or((uint32_t *)model_address(&model, page), 0, __ATOMIC_SEQ_CST);
        model_check_sample(&model, page, page);
    }
}

static void do_nothing(int signal, struct signal_information *information)
{
    (void)signal;
    (void)information;
}

/* It interrupts whatever step comes later. */
static void set_alarm(void)
{
    if (handle_signal(SIGALRM, do_nothing) == 0)
        alarm_us(1 + below(2000));
}

static void use_shared_file(void)
{
    static void (*const ways[])(uint32_t) = {shared_store, shared_store, shared_store, shared_store,
                                             shared_load,  shared_load,  shared_load,  shared_write,
                                             shared_read,  shared_sync,  shared_copy,  shared_move};

    ways[below(ARRAY_LENGTH(ways))](random_next(&random));
}

/* Steps that make and end processes */

static void report_failure(void)
{
    write(failure_pipe[1], "!", 1);
}

/* Collects a child that has ended, or waits for one, as `options` says. */
static void collect_child(int options)
{
    int status;
    pid_t pid = waitpid(-1, &status, options);

    for (size_t i = 0; i < child_count; i++) {
        if (children[i].pid != pid)
            continue;
        if (status != 0 && !(children[i].killed && WTERMSIG(status) == SIGKILL))
            die("process %d ended with status %d", pid, shell_status(status));
        shared_free_word(children[i].word, status == 0);
        allowance += children[i].allowance;
        children[i] = children[--child_count];
        return;
    }
    if (pid != 0)
        die("waitpid gave %d, which is not a child", pid);
}

/* The child takes some of its parent's steps and allowance, so that the totals stay as asked. */
static void fork_child(void)
{
    if (child_count > 0)
        collect_child(allowance == 0 ? 0 : WNOHANG);
    if (allowance == 0)
        return;

    uint32_t child_steps =
        below(steps_left / 4 < MAX_CHILD_STEPS ? steps_left / 4 : MAX_CHILD_STEPS);
    uint32_t child_allowance = below(allowance);
    uint32_t child_seed = random_next(&random), word = shared_take_word();

    pid_t pid = fork();
    if (pid < 0 && errno == EAGAIN) /* orphans can take the family past its allowance */
        return;
    if (pid < 0)
        die("cannot fork: %s", strerror(errno));
    if (pid == 0) {
        random.state = child_seed;
        steps_left = child_steps;
        allowance = child_allowance;
        child_count = 0;
        shared_adopt_word(word);
        if (below(4) == 0)
            nice(below(5));
        run_steps();
        shared_mark_word();
        exit(0);
    }
    steps_left -= child_steps;
    allowance -= child_allowance + 1;
    children[child_count++] = (struct child){pid, child_allowance + 1, word, false};
}

/* On a slow disk the child is most likely waiting for a page. */
static void kill_child(void)
{
    if (child_count > 0) {
        struct child *child = &children[below(child_count)];
        child->killed = true;
        kill(child->pid, SIGKILL);
    }
}

static void run_other_program(void)
{
    static char *const argv[] = {"true", NULL};
    pid_t pid;

    if (below(2) || ((pid = vfork()) < 0 && errno == ENOSYS))
        pid = fork();
    if (pid == 0) {
        execve(argv[0], argv, environ);
        _exit(127);
    }
    if (pid < 0 && errno != EAGAIN)
        die("cannot fork: %s", strerror(errno));
    if (pid > 0 && wait_for(pid) != 0)
        die("`true` failed");
}

static void yield(void)
{
    sched_yield();
}

/* Steps that involve the whole machine */

static void audit(void)
{
    if (fl_audit() != 0)
        die("the audit failed");
}

static void switch_policy_and_frames(void)
{
    struct fl_policy policy;
    unsigned count = 0;

    while (fl_get_policy(count, &policy) == 0)
        count++;
    /* OPT needs the future, so only a replay can have it. */
    if (fl_get_policy(below(count), &policy) == 0 && strcmp(policy.name, "opt") != 0 &&
        fl_set_policy(policy.name) < 0)
        die("cannot switch to %s", policy.name);
    /* Locked and buffered pages raise the least limit that the kernel accepts. */
    if (fl_set_frames(MIN_FRAMES + below(pages)) < 0 && errno != ENOMEM && errno != EINVAL)
        die("cannot change the limit of frames: %s", strerror(errno));
}

/* Each kind of step, and how many of every WEIGHT_TOTAL are of that kind. The rest are reads. */
#define WEIGHT_TOTAL 2000
static const struct {
    void (*take)(void);
    uint32_t weight;
} kinds[] = {
    {write_word, 600},
    {use_shared_file, 150},
    {write_through_kernel, 30},
    {read_whole_page, 20},
    {write_whole_page, 20},
    {scan, 20},
    {fork_child, 16},
    {unmap, 6},
    {map_afresh, 4},
    {protect, 6},
    {advise, 6},
    {yield, 6},
    {move_page, 6},
    {write_with_handler, 6},
    {set_alarm, 6},
    {lock_for_a_while, 2},
    {kill_child, 3},
    {run_other_program, 1},
};

static void take_step(void)
{
    uint32_t choice = below(WEIGHT_TOTAL);

    for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
        if (choice < kinds[i].weight) {
            kinds[i].take();
            return;
        }
        choice -= kinds[i].weight;
    }
    read_page();
}

static void run_steps(void)
{
    while (steps_left > 0) {
        steps_left--;
        take_step();
        if (audit_every > 0 && below(audit_every) == 0)
            audit();
        if (switch_every > 0 && below(switch_every) == 0)
            switch_policy_and_frames();
    }
    for (uint32_t page = 0; page < pages; page++)
        if (below(8) == 0)
            model_check_page(&model, page);
        else
            model_check_sample(&model, page, page);
    while (child_count > 0)
        collect_child(0);
}

/* Runs the whole family. False if any of it failed. */
static bool run_family(void)
{
    char failure;

    if (pipe(failure_pipe) < 0)
        die("cannot make a pipe: %s", strerror(errno));

    pid_t founder = must_fork();
    if (founder == 0) {
        on_die = report_failure;
        random.state = scramble(seed);
        model = model_create(pages);
        shared_create((pages + 3) / 4);
        steps_left = steps;
        allowance = processes - 1;
        run_steps();
        exit(0);
    }
    close(failure_pipe[1]);
    return wait_for(founder) == 0 && read(failure_pipe[0], &failure, 1) == 0;
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"SEED", "start of the random sequence", &seed, 0, UINT32_MAX},
        {"STEPS", "steps of all the processes together", &steps, 0, UINT32_MAX},
        {"PAGES", "pages of each process", &pages, 1, 1 << 16},
        {"PROCESSES", "processes at once", &processes, 1, MAX_PROCESSES},
        {"AUDIT", "steps between audits, or 0", &audit_every, 0, UINT32_MAX},
        {"SWITCH", "steps between changes of policy and frames, or 0", &switch_every, 0,
         UINT32_MAX},
    };
    struct fl_memory original = {0};

    parse_parameters(argc, argv, "Forks, writes, unmaps and exits at random, checked by a model.",
                     parameters, ARRAY_LENGTH(parameters));
    if (audit_every > 0)
        must(fl_audit(), "cannot audit");
    if (switch_every > 0)
        original = fl_memory_now();

    bool passed = run_family();
    if (switch_every > 0) {
        fl_set_policy(original.policy);
        fl_set_frames(original.frame_limit);
    }
    if (!passed)
        die("seed %u failed", seed);
    printf("stress: seed %u, %u steps, verified\n", seed, steps);
    return 0;
}
