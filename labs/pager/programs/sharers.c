/*
 * Processes that share pages act on them at random, while the disk ends its requests in any order.
 * Each process has a model of what its pages should hold.
 */
#include <random.h>

#include "trial.h"

enum { FRAMES = 48, MODEL_PAGES = 24, STEPS = 10, MOST_WORKERS = 12, LAST = PAGE_WORDS - 1 };

static uint32_t key, rounds = 12, model[MODEL_PAGES];
static struct random random;
static bool forks, writes_fail, limit_moves;

/* They lie in two page tables. */
static page *place(uint32_t i)
{
    return pages + TABLE_PAGES - MODEL_PAGES / 2 + i;
}

static void check(uint32_t i)
{
    expect_word(&place(i)[0][0], model[i]);
    expect_word(&place(i)[0][LAST], model[i]);
}

/* The first access is a store, and it leaves the old contents to be checked. */
static void change(uint32_t i)
{
    place(i)[0][1] = 1;
    check(i);
    place(i)[0][0] = place(i)[0][LAST] = model[i] = random_next(&random);
}

static void take_step(void)
{
    uint32_t i = random_below(&random, MODEL_PAGES), choice = random_below(&random, 16);

    if (choice < 6) {
        check(i);
    } else if (choice < 12) {
        change(i);
    } else if (choice < 14) {
        map(place(i), 1);
        model[i] = 0;
        change(i);
    } else if (choice < 15) {
        protect(place(i), 1, PROT_NONE);
        check((i + 1) % MODEL_PAGES);
        protect(place(i), 1, PROT_READ | PROT_WRITE);
    } else {
        copy_with_six_pages(elsewhere, random_next(&random));
    }
    if (writes_fail && random_below(&random, 64) == 0)
        project(PROJECT_FAIL, WRITE, 1);
}

static void take_steps(uint32_t count)
{
    while (count-- > 0)
        take_step();
}

static void check_all(void)
{
    for (uint32_t i = 0; i < MODEL_PAGES; i++)
        check(i);
}

/* Half the children start with the parent's own steps, so both fault on the same pages at once. */
static void work_briefly(void)
{
    random.state += random.state % 2;
    take_steps(STEPS);
    check_all();
}

static void work(void)
{
    for (uint32_t round = 0; round < rounds; round++) {
        pid_t child = forks ? start_child(work_briefly) : 0;

        take_steps(STEPS);
        if (child && round % 2) {
            kill(child, KILL);
            wait_for(child);
        } else if (child) {
            await_success(child);
        }
        take_steps(STEPS);
        if (round % 4 == 0)
            printf("present=%ld\n", project(PROJECT_PRESENT, 0, 0));
    }
    check_all();
}

static void move_limit(void)
{
    for (uint32_t i = 0; i < 4; i++) {
        limit_frames(FRAMES + 12);
        sleep_ms(5);
        printf("lowered=%lu\n", project(PROJECT_LIMIT, FRAMES, 0));
    }
}

static void run_workers(uint32_t count)
{
    pid_t workers[MOST_WORKERS];

    random.state = key;
    map(place(0), MODEL_PAGES);
    map_six_pages(elsewhere);
    for (uint32_t i = 0; i < MODEL_PAGES; i++)
        change(i);
    project(PROJECT_SHUFFLE, key, 0);
    for (uint32_t i = 0; i < count; i++) {
        random.state = scramble(key + i);
        workers[i] = start_child(work);
    }
    if (!forks) /* which leaves a known number of pages */
        munmap((void *)place(0), MODEL_PAGES * PAGE_SIZE);
    if (limit_moves)
        move_limit();
    for (uint32_t i = 0; i < count; i++)
        await_success(workers[i]);
    project(PROJECT_SHUFFLE, 0, 0);
    project(PROJECT_FAIL, WRITE, 0);
    if (forks)
        check_all();
}

/* Rule 6.3 allows 8 frames for each process. These are three workers, and a child of each. */
static void with_forks(void)
{
    forks = true;
    limit_frames(FRAMES);
    run_workers(3);
}

static void as_a_pair(void)
{
    forks = true;
    limit_frames(2 * FEWEST_FRAMES);
    run_workers(1);
}

static void as_a_dozen(void)
{
    rounds = 1;
    limit_frames(12 * FEWEST_FRAMES);
    run_workers(12);
}

static void with_failures(void)
{
    writes_fail = true;
    with_forks();
}

static void with_moving_limit(void)
{
    limit_moves = true;
    rounds = 20;
    limit_frames(FRAMES);
    run_workers(4);
}

/* The check gives it too few slots for all the pages, so slots pass from page to page. */
static void with_little_swap(void)
{
    limit_frames(FRAMES);
    run_workers(4);
}

/* Page tables and objects then need evictions too, so fork and mmap sleep. */
static void with_little_memory(void)
{
    forks = true;
    project(PROJECT_LEAVE, 116, 0);
    run_workers(3);
    project(PROJECT_LEAVE, 0, 0);
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {{"forks", with_forks},
                                          {"pair", as_a_pair},
                                          {"dozen", as_a_dozen},
                                          {"failures", with_failures},
                                          {"limit", with_moving_limit},
                                          {"little-swap", with_little_swap},
                                          {"little-memory", with_little_memory},
                                          {0}};

    choose_trial(argc, argv, trials, &key)->run();
    return 0;
}
