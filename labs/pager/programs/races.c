/*
 * Acts on its pages while the disk writes one of them. It needs --disk 100us. Another process
 * streams clean pages through memory, so the disk writes only ours.
 */
#include "trial.h"

enum { FRAMES = 48, ROUNDS = 12, MOST_TURNS = 5000, LONGER_THAN_DISK_NS = 300000 };

static uint32_t key, round;
static struct timespec start;

static pid_t start_stream(void)
{
    pid_t child = must_fork();

    if (child != 0)
        return child;
    map(elsewhere, 256);
    for (uint32_t i = 0;; i++) {
        (void)elsewhere[i % 256][0];
        sched_yield();
    }
}

/* Returns while the disk is busy with the `nth` write from now, or when no page is left to go. */
static void await_write(uint32_t nth)
{
    long before = blocks_moved(WRITE);

    for (uint32_t turns = 0, gone = 0; gone < PAGES; turns++) {
        if (blocks_moved(WRITE) - before >= (long)nth)
            return;
        if (turns == MOST_TURNS)
            die("no page of ours was evicted while another process had %u turns", turns);
        gone += !is_present(pages[gone]);
        /* Keeps in memory the code and the data that we need next: a fault would sleep. */
        clock_gettime(CLOCK_MONOTONIC, &start);
        sched_yield();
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

static void await_race(void)
{
    await_write(1 + round % 3);
    if (round / 3 % 2)
        outlast_disk();
}

/* Present pages come first: a fault would sleep until the write was over. */
static void store_in_write(void)
{
    bool is_stored[PAGES];

    await_race();
    key++;
    for (uint32_t i = 0; i < PAGES; i++)
        if ((is_stored[i] = is_present(pages[i])))
            pages[i][i] = key;
    for (uint32_t i = 0; i < PAGES; i++)
        if (!is_stored[i])
            pages[i][i] = key;
    await_disk();
    expect(key);
}

static void unmap_in_write(void)
{
    await_race();
    map(pages, PAGES);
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

static void fork_in_write(void)
{
    await_race();
    await_success(start_child(check_and_change));
    expect(key);
}

static void leave_in_write(void)
{
    fill(~key);
    await_race();
}

static void exit_in_write(void)
{
    await_success(start_child(leave_in_write));
    await_disk();
    expect(key);
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {{"store", store_in_write},
                                          {"unmap", unmap_in_write},
                                          {"fork", fork_in_write},
                                          {"exit", exit_in_write},
                                          {0}};
    const struct trial *trial = choose_trial(argc, argv, trials, &key);

    limit_frames(FRAMES);
    pid_t stream = start_stream();
    map(pages, PAGES);
    for (; round < ROUNDS; round++) {
        fill(++key);
        trial->run();
    }
    kill(stream, KILL);
    printf("stream=%d\n", wait_for(stream));
    return 0;
}
