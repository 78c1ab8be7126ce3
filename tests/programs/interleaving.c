/*
 * Things that go wrong only if something else happens while the kernel sleeps, or only with time.
 * test_reliability.py gives each case the machine that it needs.
 */
#include <faultline.h>

#include "cases.h"

static void touch(char *pages, size_t count)
{
    for (size_t page = 0; page < count; page++)
        poke(page_at(pages, page), 1);
}

/* From then on, every allocation of the kernel's has to wait for a write to swap. */
static void fill_memory(void)
{
    size_t count = fl_memory_now().frames + 50;

    touch(map_pages(count), count);
}

static void sleep_until(uint64_t time)
{
    uint64_t now = now_ns(), left = time > now ? time - now : 0;
    struct timespec duration = {left / 1000000000, left % 1000000000};

    nanosleep(&duration, NULL);
}

static void reap_all(void)
{
    for (int status; waitpid(-1, &status, 0) > 0;)
        EXPECT_EQUAL(status, 0);
}

/* The audit at the end of the run finds what leaks. */
static void many_grow_the_kernels_heap_at_once(void)
{
    uint64_t start = now_ns() + 5000000000;

    for (int child = 0; child < 12; child++) {
        if (must_fork() > 0)
            continue;
        sleep_until(0);
        close(open("/dev/null", O_RDONLY));
        sleep_until(start);
        for (int file = 0; file < 8; file++)
            EXPECT(open("/dev/null", O_RDONLY) >= 0);
        sleep_until(start + 2000000000);
        _exit(0);
    }
    sleep_ms(100);
    fill_memory();
    reap_all();
}

static void a_process_killed_inside_vfork_has_no_child(void)
{
    uint64_t start = now_ns() + 5000000000;
    pid_t victim = must_fork();

    if (victim == 0) {
        fill_memory();
        sleep_until(0);
        sleep_until(start);
        if (vfork() == 0)
            sleep_for_ever(); /* NOLINT(clang-analyzer-unix.Vfork) */
        _exit(0);
    }
    while (now_ns() < start - 50000000)
        sleep_ms(1);

    uint64_t forks = fl_counter_value("forks");
    sleep_until(start + 1000000);
    EXPECT_EQUAL(kill(victim, SIGKILL), 0);
    EXPECT_EQUAL(wait_for(victim), KILLED_BY(SIGKILL));
    EXPECT_EQUAL(fl_counter_value("forks"), forks);
}

static void vfork_does_not_age_the_working_set(void)
{
    char *pages = map_pages(200);

    for (uint64_t end = now_ns() + 150000000; now_ns() < end;)
        touch(pages, 200);

    uint64_t evictions = fl_counter_value("evictions");
    for (int round = 0; round < 5; round++) {
        if (vfork() == 0) {
            /* NOLINTNEXTLINE(clang-analyzer-unix.Vfork) */
            for (volatile int step = 0; step < 1000000; step++)
                continue;
            _exit(0);
        }
        reap_all();
    }
    EXPECT_IN(fl_counter_value("evictions") - evictions, 0, 20);
}

static void the_buffers_daemon_rests_when_swap_is_full(void)
{
    touch(map_pages(72), 72);

    uint64_t writes = fl_counter_value("swap_outs");
    sleep_ms(300);
    EXPECT_IN(fl_counter_value("swap_outs") - writes, 0, 100);
}

static void nearly_all_processes_exec_at_once(void)
{
    static char variable[40000];
    char *const argv[] = {"sleep", "1", NULL}, *const envp[] = {variable, NULL};
    int ends[2];
    char byte;

    memset(variable, 'A', sizeof(variable) - 1);
    EXPECT_EQUAL(pipe(ends), 0);
    for (int child = 0; child < 90; child++) {
        if (must_fork() > 0)
            continue;
        close(ends[1]);
        read(ends[0], &byte, 1);
        execve(argv[0], argv, envp);
        _exit(errno);
    }
    sleep_ms(50);
    touch(map_pages(400), 400);
    EXPECT_EQUAL(strlen(variable), sizeof(variable) - 1);
    close(ends[1]);
    reap_all();
}

static void a_failed_mlock_or_munlock_does_what_it_can(void)
{
    char *pages = map_pages(3);

    EXPECT_EQUAL(mlock(pages, PAGE_SIZE), 0);
    EXPECT_EQUAL(mprotect(page_at(pages, 1), PAGE_SIZE, PROT_NONE), 0);
    EXPECT_ERROR(mlock(pages, 2 * PAGE_SIZE), ENOMEM);
    EXPECT_ERROR(madvise(pages, PAGE_SIZE, MADV_DONTNEED), EINVAL);

    EXPECT_EQUAL(munmap(page_at(pages, 2), PAGE_SIZE), 0);
    EXPECT_ERROR(munlock(pages, 3 * PAGE_SIZE), ENOMEM);
    EXPECT_EQUAL(madvise(pages, PAGE_SIZE, MADV_DONTNEED), 0);
}

/* The child runs into the limit on locks, because each page that it locks must be copied. */
static void a_failed_mlock_changes_no_lock(void)
{
    enum { LOCKED = 20 };
    char *pages = map_pages(LOCKED), *other = map_pages(8);
    struct gate tried = gate_create();
    unsigned char resident[LOCKED];

    EXPECT_EQUAL(mlock(pages, LOCKED * PAGE_SIZE), 0);
    pid_t child = must_fork();
    if (child == 0) {
        EXPECT_ERROR(mlock(pages, LOCKED * PAGE_SIZE), ENOMEM);
        gate_open(tried);
        sleep_for_ever();
    }
    gate_wait(tried);
    touch(pages, LOCKED);
    EXPECT_EQUAL(mlock(other, 8 * PAGE_SIZE), 0);
    touch(map_pages(400), 400);
    EXPECT_EQUAL(mincore(pages, LOCKED * PAGE_SIZE, resident), 0);
    for (size_t page = 0; page < LOCKED; page++)
        EXPECT(resident[page]);
    kill(child, SIGKILL);
}

static void the_stack_does_not_grow_locked(void)
{
    char buffer[2 * PAGE_SIZE] = {0};

    EXPECT_EQUAL(mlock(buffer, sizeof(buffer)), 0);

    uint64_t locked = fl_counter_value("pages_locked");
    for (size_t page = 2; page < 100; page++)
        poke(buffer - page * PAGE_SIZE, 1);
    EXPECT_EQUAL(fl_counter_value("pages_locked"), locked);
}

static void munmap_frees_page_tables(void)
{
    enum { TABLES = 200, TABLE_PAGES = 1024 };
    uint32_t before = fl_memory_now().kernel_frames;
    char *pages = map_pages(TABLES * TABLE_PAGES);

    for (size_t table = 0; table < TABLES; table++)
        poke(page_at(pages, table * TABLE_PAGES), 1);
    EXPECT_IN(fl_memory_now().kernel_frames - before, TABLES - 1, TABLES + 1);
    EXPECT_EQUAL(munmap(page_at(pages, 1), (TABLES * TABLE_PAGES - 1) * PAGE_SIZE), 0);
    EXPECT_IN(fl_memory_now().kernel_frames - before, 0, 1);
    EXPECT_EQUAL(peek(pages), 1);
}

static void compute_for(uint32_t ms)
{
    for (uint64_t end = now_ns() + ms * 1000000ULL; now_ns() < end;)
        continue;
}

/* The policy's window is 100 ms of the owner's time, and the child's clock starts at 0. */
static void an_inherited_page_keeps_its_age(void)
{
    struct gate left = gate_create();
    char *pages = map_pages(200);

    compute_for(300);
    touch(pages, 200);

    uint64_t evictions = fl_counter_value("evictions");
    if (must_fork() == 0) {
        gate_wait(left);
        EXPECT_IN(fl_counter_value("evictions") - evictions, 0, 20);
        compute_for(150);
        EXPECT_IN(fl_counter_value("evictions") - evictions, 200, 220);
        _exit(0);
    }
    EXPECT_EQUAL(munmap(pages, 200 * PAGE_SIZE), 0);
    compute_for(150);
    gate_open(left);
    reap_all();
}

static void running_out_after_vfork_spares_the_others(void)
{
    char *pages = filled_pages(20, 1);
    pid_t lender = must_fork();

    if (lender == 0) {
        if (vfork() == 0)
            for (;;)
                filled_pages(8, 2); /* NOLINT(clang-analyzer-unix.Vfork) */
        sleep_for_ever();
    }
    EXPECT_EQUAL(wait_for(lender), KILLED_BY(SIGKILL));
    EXPECT(holds(pages, 20, 1));
}

/* While it waits for the disk to make room for its arguments, its new space is the smallest. */
static void running_out_finds_the_largest_inside_exec(void)
{
    static char variable[40000];
    char *const argv[] = {"sleep", "100", NULL}, *const envp[] = {variable, NULL};
    char *pages = filled_pages(20, 2);
    struct fl_area area;
    pid_t large = must_fork();

    if (large == 0) {
        memset(variable, 'A', sizeof(variable) - 1);
        filled_pages(100, 1);
        execve(argv[0], argv, envp);
        sleep_for_ever();
    }
    while (fl_get_area(large, 0, &area) < 0 || strcmp(area.name, "sleep") != 0)
        sleep_ms(1);
    EXPECT_EQUAL(fl_inject(FL_FAIL_ALLOCATION, 1), 0);
    EXPECT(holds(pages, 20, 2));
    EXPECT_EQUAL(wait_for(large), KILLED_BY(SIGKILL));
}

static void map_populate_brings_the_pages_in(void)
{
    enum { MAP_POPULATE = 0x8000 };
    unsigned char resident[2];
    void *pages = mmap(NULL, 2 * PAGE_SIZE, READ_WRITE, ANONYMOUS | MAP_POPULATE, -1, 0);

    EXPECT_EQUAL(mincore(pages, 2 * PAGE_SIZE, resident), 0);
    EXPECT(resident[0] && resident[1]);
}

static const struct test_case cases[] = {
    CASE(many_grow_the_kernels_heap_at_once),
    CASE(a_process_killed_inside_vfork_has_no_child),
    CASE(vfork_does_not_age_the_working_set),
    CASE(the_buffers_daemon_rests_when_swap_is_full),
    CASE(nearly_all_processes_exec_at_once),
    CASE(a_failed_mlock_or_munlock_does_what_it_can),
    CASE(map_populate_brings_the_pages_in),
    CASE(a_failed_mlock_changes_no_lock),
    CASE(the_stack_does_not_grow_locked),
    CASE(munmap_frees_page_tables),
    CASE(an_inherited_page_keeps_its_age),
    CASE(running_out_after_vfork_spares_the_others),
    CASE(running_out_finds_the_largest_inside_exec),
};

int main(int argc, char **argv)
{
    return run_cases(cases, ARRAY_LENGTH(cases), argc, argv);
}
