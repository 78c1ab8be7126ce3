/* Failures that the kernel causes on request. Run with --frames 32 --kernel-option inject=1. */
#include "cases.h"
#include <faultline.h>
#include <files.h>
#include <handlers.h>

#define PAGES           80
#define PAGE_TABLE_SPAN (4U << 20)
#define SPREAD          ((char *)0x50000000)
#define SPREAD_TABLES   4

/* How an attempt ends. A fault cannot be refused: the largest process is killed to serve it. */
enum outcome { UNTOUCHED = 50, REFUSED, ABSORBED, LARGEST_KILLED };

static char *pages;

/* Disarms the failure. `refused` says whether the call under test reported it. */
static _Noreturn void conclude(bool refused)
{
    int error = errno;
    bool fired = fl_inject(FL_FAIL_ALLOCATION, 0) == 0;

    EXPECT(!refused || (fired && error == ENOMEM));
    EXPECT(!pages || holds(pages, PAGES, 1));
    _exit(refused ? REFUSED : fired ? ABSORBED : UNTOUCHED);
}

/* Starts a process that holds more than any other, and sleeps. */
static pid_t start_largest(void)
{
    struct gate filled = gate_create();

    pid_t largest = must_fork();
    if (largest == 0) {
        filled_pages(PAGES / 2, 4);
        gate_open(filled);
        sleep_for_ever();
    }
    gate_wait(filled);
    close(filled.ends[0]);
    close(filled.ends[1]);
    return largest;
}

/* Runs an attempt in a child, whose allocation with this number fails. */
static enum outcome attempt_with_failure(void (*attempt)(void), unsigned allocation)
{
    pid_t largest = start_largest();

    pid_t child = must_fork();
    if (child == 0) {
        sleep_ms(100); /* until the parent waits, and cannot be the one that is hit */
        EXPECT(fl_inject(FL_FAIL_ALLOCATION, allocation) >= 0);
        attempt();
    }
    int outcome = wait_for(child);
    EXPECT_IN(outcome, UNTOUCHED, ABSORBED);
    kill(largest, SIGTERM);
    if (wait_for(largest) != KILLED_BY(SIGKILL))
        return outcome;
    EXPECT_EQUAL(outcome, ABSORBED);
    return LARGEST_KILLED;
}

/*
 * Fails the first allocation of an attempt, then the second, and so on until it needs no more.
 * Returns how many attempts ended with `expected`.
 */
static unsigned fail_each_allocation(void (*attempt)(void), enum outcome expected)
{
    unsigned count = 0;

    /* Pages in swap and in memory, under several page tables. */
    pages = filled_pages(PAGES, 1);
    EXPECT(mmap(SPREAD, 2 * SPREAD_TABLES * PAGE_TABLE_SPAN, READ_WRITE, ANONYMOUS | MAP_FIXED, -1,
                0) == SPREAD);
    for (size_t table = 0; table < SPREAD_TABLES; table++)
        fill(SPREAD + table * PAGE_TABLE_SPAN, 1, 2);

    for (unsigned allocation = 1;; allocation++) {
        enum outcome outcome = attempt_with_failure(attempt, allocation);

        EXPECT_EQUAL(fl_audit(), 0);
        EXPECT(holds(pages, PAGES, 1));
        if (outcome == UNTOUCHED)
            return count;
        count += outcome == expected;
    }
}

static void attempt_fork(void)
{
    pid_t child = fork();

    if (child == 0)
        _exit(0);
    /* There is a child to wait for only if fork said so. The bare call leaves errno alone. */
    EXPECT_EQUAL(system_call(SYS_WAITPID, -1, 0, 0), child < 0 ? -ECHILD : child);
    conclude(child < 0);
}

static void attempt_exec(void)
{
    static char long_argument[3 * PAGE_SIZE];
    char *argv[] = {"injection", "-conclude", long_argument, NULL};

    memset(long_argument, 'x', sizeof long_argument - 1);
    execve(program_name, argv, NULL);
    conclude(true);
}

/* A zero fill that needs a page table, a swap-in, a copy, and growth of the stack. */
static void attempt_faults(void)
{
    for (size_t table = 0; table < 2 * SPREAD_TABLES; table++)
        fill(SPREAD + table * PAGE_TABLE_SPAN, 1, 3);
    fill(pages, 4, 1);
    poke((char *)__builtin_frame_address(0) - PAGE_TABLE_SPAN, 1);
    conclude(false);
}

static void attempt_pipe(void)
{
    int ends[2];

    conclude(pipe(ends) < 0);
}

static void attempt_open(void)
{
    conclude(open(program_name, O_RDONLY) < 0);
}

/* Each of these has to split an area. If it is refused, the pages must still be there. */
static void attempt_munmap(void)
{
    bool refused = munmap(page_at(pages, 10), PAGE_SIZE) < 0;

    if (!refused)
        pages = NULL;
    conclude(refused);
}

static void attempt_mmap(void)
{
    bool refused =
        mmap(page_at(pages, 10), PAGE_SIZE, PROT_READ, ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED;

    if (!refused)
        pages = NULL;
    conclude(refused);
}

static void attempt_mprotect(void)
{
    conclude(mprotect(page_at(pages, 10), PAGE_SIZE, PROT_NONE) < 0 ||
             mprotect(page_at(pages, 10), PAGE_SIZE, PROT_READ) < 0);
}

/* Every step of a file's life. One that is refused ends the attempt. */
static void attempt_files(void)
{
    int file = open("/tmp/new", O_RDWR | O_CREAT | O_TRUNC);
    char *shared = MAP_FAILED, byte = 0;

    if (file < 0 || pwrite(file, "x", 1, 3 * PAGE_TABLE_SPAN) < 0 ||
        rename("/tmp/new", "/tmp/old") < 0 ||
        (shared = mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED, file, 3 * PAGE_TABLE_SPAN)) ==
            MAP_FAILED)
        conclude(true);
    EXPECT_EQUAL((*shared)++, 'x');
    if (msync(shared, PAGE_SIZE, MS_SYNC) < 0 || pread(file, &byte, 1, 3 * PAGE_TABLE_SPAN) < 0)
        conclude(true);
    EXPECT_EQUAL(byte, 'y');
    conclude(unlink("/tmp/old") < 0 || open("/proc/self/maps", O_RDONLY) < 0 ||
             mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) == MAP_FAILED);
}

/* The pages are whole at one place or the other. */
static void attempt_mremap(void)
{
    char *away = SPREAD - PAGE_TABLE_SPAN;
    int flags = MREMAP_MAYMOVE | MREMAP_FIXED;

    if (mremap(page_at(pages, 10), 4 * PAGE_SIZE, 4 * PAGE_SIZE, flags, away) != away)
        conclude(true);
    EXPECT_EQUAL(peek(away), (uintptr_t)page_at(pages, 10) * 3);
    pages = NULL;
    conclude(false);
}

static void conclude_in_handler(int signal, struct signal_information *fault)
{
    EXPECT(signal == SIGSEGV && !fault->address);
    conclude(false);
}

/* The kernel needs a frame and a page table for what it puts on the stack. */
static void attempt_handler(void)
{
    handle_signal(SIGSEGV, conclude_in_handler);
    __asm__ volatile("sub %0, %%esp; movl $1, 0" : : "i"(PAGE_TABLE_SPAN) : "memory");
}

static bool is_swapped(const void *address)
{
    struct fl_page page;

    return fl_get_page(0, address, &page) == 0 && page.state == FL_PAGE_SWAPPED;
}

/* Makes the read of this very page fail. */
static void read_with_failure(const void *address)
{
    EXPECT(is_swapped(address));
    fl_inject(FL_FAIL_SWAP_READ, 0); /* brings in what the next line needs */
    fl_inject(FL_FAIL_SWAP_READ, 1);
    peek(address);
}

/* Cases */

static void fork_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_fork, REFUSED) > SPREAD_TABLES);
}

static void exec_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_exec, REFUSED) > 2);
}

static void a_fault_that_cannot_be_served_kills_one_process(void)
{
    EXPECT(fail_each_allocation(attempt_faults, LARGEST_KILLED) >= SPREAD_TABLES);
}

static void pipe_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_pipe, REFUSED) > 0);
}

static void open_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_open, REFUSED) > 0);
}

static void munmap_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_munmap, REFUSED) > 0);
}

static void mmap_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_mmap, REFUSED) > 0);
}

static void mprotect_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_mprotect, REFUSED) > 0);
}

static void the_calls_on_files_fail_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_files, REFUSED) > 5);
}

static void mremap_fails_cleanly(void)
{
    EXPECT(fail_each_allocation(attempt_mremap, REFUSED) > 2);
}

static void a_handler_waits_for_memory(void)
{
    EXPECT(fail_each_allocation(attempt_handler, LARGEST_KILLED) >= 2);
}

static void a_failed_write_back_is_reported_and_loses_nothing(void)
{
    int file = open_temporary();

    EXPECT_EQUAL(ftruncate(file, PAGES * PAGE_SIZE), 0);
    pages = mmap(NULL, PAGES * PAGE_SIZE, READ_WRITE, MAP_SHARED, file, 0);
    for (uint32_t round = 1; round <= 4; round++) {
        fl_inject(FL_FAIL_SWAP_WRITE, round);
        fill(pages, PAGES, round);
        EXPECT(holds(pages, PAGES, round));
    }
    EXPECT_EQUAL(msync(pages, PAGES * PAGE_SIZE, MS_SYNC), 0);
    fill(pages, 1, 9);
    fl_inject(FL_FAIL_SWAP_WRITE, 1);
    EXPECT_ERROR(msync(pages, PAGE_SIZE, MS_SYNC), EIO);
    EXPECT(holds(page_at(pages, 1), PAGES - 1, 4) && holds(pages, 1, 9));
    EXPECT_EQUAL(fl_audit(), 0);
}

static void a_failed_read_of_a_file_is_eio_or_sigbus(void)
{
    int file = open_temporary();
    uint32_t word = 0;

    pages = filled_pages(PAGES, 1);
    EXPECT_EQUAL(write(file, pages, PAGES * PAGE_SIZE), PAGES * PAGE_SIZE);
    munmap(pages, PAGES * PAGE_SIZE);

    char *mapped = mmap(NULL, PAGE_SIZE, PROT_READ, MAP_SHARED, file, 0);
    EXPECT_SIGNAL((fl_inject(FL_FAIL_SWAP_READ, 0), fl_inject(FL_FAIL_SWAP_READ, 1), peek(mapped)),
                  SIGBUS);
    fl_inject(FL_FAIL_SWAP_READ, 1);
    EXPECT_ERROR(pread(file, &word, sizeof word, 0), EIO);
    EXPECT_EQUAL(peek(mapped), (uintptr_t)pages * 3); /* the next try succeeds */
    EXPECT_EQUAL(fl_audit(), 0);
}

static void a_failed_write_keeps_the_page_and_retires_the_slot(void)
{
    enum { FAILURES = 20 };
    uint64_t retired = fl_counter_value("slots_retired");

    pages = map_pages(PAGES);
    for (uint32_t round = 1; round <= FAILURES; round++) {
        fl_inject(FL_FAIL_SWAP_WRITE, 1 + round % 3);
        fill(pages, PAGES, round);
        EXPECT_EQUAL(fl_inject(FL_FAIL_SWAP_WRITE, 0), 0);
        EXPECT(holds(pages, PAGES, round));
        EXPECT_EQUAL(fl_audit(), 0);
    }
    EXPECT(fl_counter_value("slots_retired") - retired >= FAILURES);
}

static void a_failed_read_kills_its_owner_and_nobody_else(void)
{
    pages = filled_pages(PAGES, 1);
    EXPECT_SIGNAL(read_with_failure(filled_pages(PAGES, 2)), SIGBUS);
    EXPECT(holds(pages, PAGES, 1));
    EXPECT_EQUAL(fl_audit(), 0);
}

/* Another owner may die of it too, or read the page afresh; it must never see other data. */
static void a_failed_read_gives_no_sharer_wrong_data(void)
{
    pid_t owner = must_fork();

    if (owner == 0) {
        pages = filled_pages(PAGES, 1);
        EXPECT_SIGNAL(read_with_failure(pages), SIGBUS);
        _exit(!holds(pages, PAGES, 1));
    }
    int status = wait_for(owner);
    EXPECT(status == 0 || status == KILLED_BY(SIGBUS));
    EXPECT_EQUAL(fl_audit(), 0);
}

static const struct test_case cases[] = {
    CASE(fork_fails_cleanly),
    CASE(exec_fails_cleanly),
    CASE(a_fault_that_cannot_be_served_kills_one_process),
    CASE(pipe_fails_cleanly),
    CASE(open_fails_cleanly),
    CASE(munmap_fails_cleanly),
    CASE(mmap_fails_cleanly),
    CASE(mprotect_fails_cleanly),
    CASE(the_calls_on_files_fail_cleanly),
    CASE(mremap_fails_cleanly),
    CASE(a_handler_waits_for_memory),
    CASE(a_failed_write_back_is_reported_and_loses_nothing),
    CASE(a_failed_read_of_a_file_is_eio_or_sigbus),
    CASE(a_failed_write_keeps_the_page_and_retires_the_slot),
    CASE(a_failed_read_kills_its_owner_and_nobody_else),
    CASE(a_failed_read_gives_no_sharer_wrong_data),
};

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "-conclude") == 0)
        conclude(false);
    return run_cases(cases, ARRAY_LENGTH(cases), argc, argv);
}
