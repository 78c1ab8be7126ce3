/* Measures all that the pager has to give, before and after another program runs. */
#include "trial.h"

enum { FRAMES = 32, SCRATCH_PAGES = 8 };

#define STACK_TOP 0xc0000000u

extern const char program_start[] __asm__("__ehdr_start"); /* from the linker */

static char **command;

static void touch(uint32_t start, uint32_t end)
{
    for (; start < end; start += PAGE_SIZE)
        (void)*(volatile char *)start;
}

static void fill_swap(void)
{
    map(elsewhere, TABLE_PAGES);
    for (uint32_t i = 0; i < TABLE_PAGES; i++) {
        elsewhere[i][0] = 1;
        if (i == 4 * FRAMES)
            printf("present=%ld\n", project(PROJECT_PRESENT, 0, 0));
    }
}

/* A slot that is not lost is used here: by a child that fills swap, or by a page of our own. */
static long count_slots(void)
{
    project(PROJECT_BLOCKS, 0, 0);
    project(PROJECT_ROOM, 0, 0);
    limit_frames(FRAMES);
    if (wait_for(start_child(fill_swap)) != KILLED)
        die("a child that wrote more pages than fit in memory and swap was not killed");
    limit_frames(0);
    touch((uint32_t)program_start, (uint32_t)sbrk(0));
    touch(STACK_TOP - 3 * PAGE_SIZE, STACK_TOP);
    return project(PROJECT_BLOCKS, 0, 0);
}

/* A pager may spare the pages of the latest faults, so those are the same each time. */
static long measure_room(void)
{
    project(PROJECT_ROOM, 0, 0);
    map(pages, SCRATCH_PAGES);
    touch((uint32_t)pages, (uint32_t)pages[SCRATCH_PAGES]);
    return project(PROJECT_ROOM, 0, 0);
}

static void measure(void)
{
    printf("slots=%ld\n", count_slots());
    printf("room=%ld\n", measure_room());
}

static void run_command(void)
{
    become(command);
}

int main(int argc, char **argv)
{
    if (argc < 2)
        die("usage: leaks PROGRAM ARGUMENT...");
    command = argv + 1;
    printf("measuring\n"); /* so that printing changes no page of ours for the first time later */
    measure_room();
    measure();
    await_success(start_child(run_command));
    measure();
    return 0;
}
