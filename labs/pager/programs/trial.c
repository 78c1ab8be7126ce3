/*
 * The trials of the pager project that the probe cannot do. Each prints what it saw, as
 * NAME=NUMBER, and labs/pager/checks.py judges.
 */
#include <faultline.h>
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <system_call.h>

#include "grader/calls.h"

enum { PAGES = 12, ROUNDS = 12, MOST_TURNS = 5000, PAGE_WORDS = PAGE_SIZE / 4 };
enum { TABLE_SPAN = 4 << 20, LONGER_THAN_DISK_NS = 300000 };
enum { FEWEST_FRAMES = 8, READS = 0, WRITES = 1, KILL = 9, SCHED_YIELD = 158 };

typedef volatile uint32_t page[PAGE_WORDS];

static page *const pages = (page *)0x10000000, *const elsewhere = (page *)0x20000000;
static uint32_t key;
static struct timespec start;

static long machine(enum machine_request request, long argument)
{
    return system_call(FL_MACHINE, request, argument, 0);
}

static void map(page *first, uint32_t count, int file)
{
    if (mmap((void *)first, count * PAGE_SIZE, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_FIXED | (file < 0 ? MAP_ANONYMOUS : 0), file, 0) == MAP_FAILED)
        die("the kernel refused to map %u pages", count);
}

static void fill(uint32_t value)
{
    for (uint32_t i = 0; i < PAGES; i++)
        pages[i][i] = value;
}

/* Prints the first page that lacks the value, and ends the process. */
static void expect(uint32_t value)
{
    for (uint32_t i = 0; i < PAGES; i++) {
        if (pages[i][i] != value) {
            printf("page=%u wanted=%u found=%u\n", (uint32_t)pages[i], value, pages[i][i]);
            exit(0);
        }
    }
}

/* Returns the child's status. */
static int in_child(void (*work)(void))
{
    pid_t child = must_fork();

    if (child == 0) {
        work();
        exit(0);
    }
    return wait_for(child);
}

/* A file of exactly two pages */

static void read_third_page(void)
{
    (void)pages[2][0];
}

static void file_end(void)
{
    map(pages, 3, open("two-pages", O_RDONLY));
    printf("last=%u\n", pages[1][PAGE_WORDS - 1]);
    printf("status=%d\n", in_child(read_third_page));
}

/* A read that fails */

static void read_and_fail(void)
{
    machine(MACHINE_FAIL, READS);
    expect(key);
}

static void read_again(void)
{
    expect(key);
}

static void bad_read(void)
{
    map(pages, PAGES, -1);
    fill(key);
    if (fl_set_frames(FEWEST_FRAMES) < 0 || fl_set_frames(0) < 0)
        die("the kernel refused to change the frame limit");
    printf("key=%u\n", key); /* which brings back the pages of our own that the child needs */
    printf("first=%d\n", in_child(read_and_fail));
    printf("second=%d\n", in_child(read_again));
}

/* Races. Another process streams clean pages through memory, so the disk writes only ours. */

static pid_t start_stream(void)
{
    pid_t child = must_fork();

    if (child != 0)
        return child;
    map(elsewhere, 256, -1);
    for (uint32_t i = 0;; i++) {
        (void)elsewhere[i % 256][0];
        system_call(SCHED_YIELD, 0, 0, 0);
    }
}

static bool is_present(uint32_t i)
{
    return system_call(FL_MACHINE, MACHINE_ENTRY, 0, (long)pages[i]) & 1;
}

/* Returns while the disk is busy with the `nth` write from now, or when no page is left to go. */
static void await_write(uint32_t nth)
{
    long before = machine(MACHINE_TRAFFIC, WRITES);

    for (uint32_t turns = 0, gone = 0; gone < PAGES; turns++) {
        if (machine(MACHINE_TRAFFIC, WRITES) - before >= (long)nth)
            return;
        if (turns == MOST_TURNS)
            die("no page of ours was evicted while another process had %u turns", turns);
        gone += !is_present(gone);
        /* Keeps in memory the code and the data that we need next: a fault would sleep. */
        clock_gettime(CLOCK_MONOTONIC, &start);
        system_call(SCHED_YIELD, 0, 0, 0);
    }
}

static void await_disk(void)
{
    nanosleep(&(struct timespec){.tv_nsec = LONGER_THAN_DISK_NS}, NULL);
}

/* The disk has then taken its copy, but the process that waits for it has not run again yet. */
static void outlast_disk(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &start);
    do
        clock_gettime(CLOCK_MONOTONIC, &now);
    while (now.tv_sec == start.tv_sec && now.tv_nsec - start.tv_nsec < LONGER_THAN_DISK_NS);
}

static void await_race(uint32_t round)
{
    await_write(1 + round % 3);
    if (round / 3 % 2)
        outlast_disk();
}

/* Present pages come first: a fault would sleep until the write was over. */
static void store_in_write(uint32_t round)
{
    bool is_stored[PAGES];

    await_race(round);
    key++;
    for (uint32_t i = 0; i < PAGES; i++)
        if ((is_stored[i] = is_present(i)))
            pages[i][i] = key;
    for (uint32_t i = 0; i < PAGES; i++)
        if (!is_stored[i])
            pages[i][i] = key;
    await_disk();
    expect(key);
}

static void unmap_in_write(uint32_t round)
{
    await_race(round);
    map(pages, PAGES, -1);
    if (round % 2)
        fill(++key);
    await_disk();
    expect(round % 2 ? key : 0);
}

static void check_and_change(void)
{
    expect(key);
    fill(~key);
    await_disk();
    expect(~key);
}

static void fork_in_write(uint32_t round)
{
    await_race(round);
    if (in_child(check_and_change) != 0)
        die("a child that was forked during a write was killed");
    expect(key);
}

static void leave_in_write(void)
{
    fill(~key);
    await_race(key);
}

static void exit_in_write(uint32_t round)
{
    if (in_child(leave_in_write) != 0)
        die("a child was killed before it could exit");
    await_disk();
    expect(key);
}

static void race(void (*act)(uint32_t round))
{
    pid_t stream = start_stream();

    map(pages, PAGES, -1);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        fill(++key);
        act(round);
    }
    kill(stream, KILL);
    printf("stream=%d\n", wait_for(stream));
}

/* Leaks */

static int tally[2];

static void fill_memory(void)
{
    map(elsewhere, 1 << 14, -1);
    for (uint32_t i = 0;; i++) {
        elsewhere[i][0] = 1;
        write(tally[1], "", 1);
    }
}

/* How many pages a process can write before it is killed. */
static uint32_t capacity(void)
{
    uint32_t count = 0;
    char bytes[256];

    if (pipe(tally) < 0)
        die("the kernel has no memory for a pipe");
    pid_t child = must_fork();
    if (child == 0)
        fill_memory();
    close(tally[1]);
    for (long got; (got = read(tally[0], bytes, sizeof(bytes))) > 0;)
        count += (uint32_t)got;
    close(tally[0]);
    wait_for(child);
    return count;
}

static void spread_out(void)
{
    for (uint32_t i = 0; i < 64; i++) {
        page *place = elsewhere + i % 2 * (TABLE_SPAN / PAGE_SIZE) + i;

        map(place, 1, -1);
        (*place)[0] = 1;
    }
    check_and_change();
    become((char *[]){"true", NULL});
}

static void crowd_in(void)
{
    map(elsewhere, 2 * PAGES, -1);
    for (uint32_t i = 0; i < 2 * PAGES; i++)
        elsewhere[i][0] = 1;
    check_and_change();
    exit(0);
}

/* Sharers that wait for frames, and then find that another has fetched or copied the page. */
static void fault_together(void)
{
    pid_t children[3];

    fill(++key);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        if ((children[i] = must_fork()) == 0)
            crowd_in();
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        if (wait_for(children[i]) != 0)
            die("a child was killed, though swap has room");
}

static void leaks(void)
{
    printf("before=%u\n", capacity());
    fl_set_frames(32);
    race(unmap_in_write);
    race(exit_in_write);
    race(exit_in_write);
    for (uint32_t round = 0; round < 2 * ROUNDS; round++) {
        fill(++key);
        if (in_child(spread_out) != 0)
            die("a child was killed, though swap has room");
    }
    fl_set_frames(48);
    for (uint32_t round = 0; round < ROUNDS / 2; round++)
        fault_together();
    munmap((void *)pages, PAGES * PAGE_SIZE);
    fl_set_frames(0);
    printf("after=%u\n", capacity());
}

/* A fork that runs out of page tables half way */

static uint32_t tables;

static void check_tables(void)
{
    for (uint32_t i = 0; i < tables; i++)
        if (elsewhere[i * (TABLE_SPAN / PAGE_SIZE)][0] != key + i)
            die("after a fork with too little memory, the page at 0x%x is wrong",
                (uint32_t)elsewhere + i * TABLE_SPAN);
}

static void fork_with_many_tables(void)
{
    map(elsewhere, tables * (TABLE_SPAN / PAGE_SIZE), -1);
    for (uint32_t i = 0; i < tables; i++)
        elsewhere[i * (TABLE_SPAN / PAGE_SIZE)][0] = key + i;

    pid_t child = fork();
    check_tables();
    if (child > 0)
        exit(wait_for(child));
}

static void no_room(void)
{
    enum { SLOTS = 1024 };
    uint32_t before = capacity();

    printf("before=%u\n", before);
    if (before < SLOTS)
        die("only %u pages fit in memory and %u slots", before, SLOTS);
    tables = (before - SLOTS) * 11 / 20;
    if (in_child(fork_with_many_tables) != 0)
        die("the process that forked did not finish");
    printf("after=%u\n", capacity());
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*alone)(void);
        void (*in_race)(uint32_t round);
    } trials[] = {
        {"file-end", file_end},
        {"bad-read", bad_read},
        {"leaks", leaks},
        {"no-room", no_room},
        {"store", NULL, store_in_write},
        {"unmap", NULL, unmap_in_write},
        {"fork", NULL, fork_in_write},
        {"exit", NULL, exit_in_write},
    };

    for (unsigned i = 0; argc == 3 && i < ARRAY_LENGTH(trials); i++) {
        if (strcmp(argv[1], trials[i].name) != 0 || !parse_number(argv[2], &key))
            continue;
        if (trials[i].alone)
            trials[i].alone();
        else
            race(trials[i].in_race);
        return 0;
    }
    die("usage: trial file-end|bad-read|leaks|no-room|store|unmap|fork|exit KEY");
}
