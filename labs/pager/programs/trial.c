/* Short trials, each of one rule. */
#include <errno.h>

#include "trial.h"

static uint32_t key;

/* Areas that the probe cannot make */

static page *map_anywhere(uint32_t count, int file, uint32_t file_page)
{
    long address =
        system_call6(SYS_MMAP2, 0, (long)count * PAGE_SIZE, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | (file < 0 ? MAP_ANONYMOUS : 0), file, (long)file_page);

    if (address % PAGE_SIZE != 0)
        die("the kernel refused to map %u pages at an address of its choice", count);
    return (page *)address;
}

/* The file has exactly two pages. Its bytes are 1 in the first, and 2 in the second. */
static void file_end(void)
{
    int file = open("two-pages", O_RDONLY);
    page *second = map_anywhere(2, file, 1), *far = map_anywhere(1, file, 1 << 20);

    expect_word(&second[0][PAGE_WORDS - 1], 0x02020202);
    printf("next=%ld far=%ld\n", project(PROJECT_FAULT, (uint32_t)second[1], READ),
           project(PROJECT_FAULT, (uint32_t)far, READ));
}

static void heap_and_gaps(void)
{
    page *first = map_anywhere(2, -1, 0), *hole = map_anywhere(2, -1, 0);
    page *last = map_anywhere(2, -1, 0);

    munmap((void *)hole, 2 * PAGE_SIZE);
    printf("first=%u last=%u", (uint32_t)first, (uint32_t)last);
    printf(" larger=%u", (uint32_t)map_anywhere(3, -1, 0));
    printf(" huge=%lu", system_call6(SYS_MMAP2, 0, (long)(3068u << 20), PROT_READ,
                                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    printf(" fitting=%u\n", (uint32_t)map_anywhere(2, -1, 0));

    page *heap = (page *)(((uint32_t)sbrk(0) + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE);
    for (uint32_t round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < PAGES; i++) {
            if (brk((void *)heap[i + 1]) < 0)
                die("the kernel refused to extend the heap");
            expect_word(heap[i], 0);
            heap[i][0] = key + i;
        }
        for (uint32_t i = 0; i < PAGES; i++)
            expect_word(heap[i], key + i);
        brk((void *)heap);
    }
}

/* Swap */

/* The pages between the copies leave the clock in a different state each time. */
static void six_pages(void)
{
    map(pages, PAGES);
    map_six_pages(elsewhere);
    limit_frames(FEWEST_FRAMES);
    for (uint32_t round = 0; round < 2 * PAGES; round++) {
        for (uint32_t i = 0; i <= round % PAGES; i++)
            pages[i][0] = key;
        copy_with_six_pages(elsewhere, ++key);
    }
}

/* Like copy_with_six_pages, but it only reads, and its code is the program's own. */
static void compare_with_six_pages(void)
{
    volatile uint32_t *first = across(pages), *second = across(pages + 2);
    uint32_t count = 1;

    __asm__ volatile("jmp 1f; .balign 4096; .skip 4095; 1: repe cmpsl"
                     : "+S"(first), "+D"(second), "+c"(count)
                     :
                     : "memory", "cc");
}

static void fill_and_compare(void)
{
    for (uint32_t i = 0; i < TABLE_PAGES; i++) {
        elsewhere[i][0] = key;
        compare_with_six_pages();
    }
}

static void six_clean_pages(void)
{
    map(pages, PAGES);
    map(elsewhere, TABLE_PAGES);
    printf("status=%d\n", wait_for(start_child(fill_and_compare)));
}

static void read_and_fail(void)
{
    project(PROJECT_FAIL, READ, 1);
    expect(key);
}

static void read_late(void)
{
    sleep_ms(2);
    expect(key);
}

static void bad_read(void)
{
    map(pages, PAGES);
    fill(key);
    limit_frames(FEWEST_FRAMES);
    limit_frames(0);
    printf("key=%u\n", key); /* which brings back the pages of our own that the children need */

    pid_t second = start_child(read_late), first = start_child(read_and_fail);
    project(PROJECT_DELAY, READ, 5);
    printf("first=%d\n", wait_for(first));
    printf("second=%d\n", wait_for(second));
    printf("third=%d\n", wait_for(start_child(read_late)));
    map(pages, PAGES);
    expect(0);
}

enum { STREAMED = 200 };

static void stream_briefly(void)
{
    map(pages, STREAMED);
    for (uint32_t i = 0; i < STREAMED; i++) {
        (void)pages[i][0];
        sched_yield();
    }
}

static void await_writes(long count)
{
    long before = blocks_moved(WRITE);

    for (uint32_t turns = 0; turns < STREAMED && blocks_moved(WRITE) - before < count; turns++)
        sched_yield();
}

/* If a slot goes to another page during its write, that write ends last and spoils the page. */
static void slow_write(void)
{
    enum { FRAMES = 48, MOST = 80, SLOW_MS = 200 };

    limit_frames(FRAMES);
    for (uint32_t round = 0; round < 6; round++) {
        uint32_t many = MOST - 3 * round; /* enough to use every one of 64 slots */

        map(pages, MOST);
        fill(key);

        pid_t child = start_child(stream_briefly);
        await_writes((long)round + 1);
        project(PROJECT_DELAY, WRITE, SLOW_MS);
        await_writes(1);
        map(pages, many);
        for (uint32_t i = 0; i < many; i++)
            pages[i][0] = key + i;
        for (uint32_t i = 0; i < 3 * many; i++) {
            if (i == 2 * many)
                await_success(child);
            expect_word(pages[i % many], key + i % many);
        }
    }
}

/* Many sharers */

static int gate[2];

static void check_after_gate(void)
{
    char byte;

    close(gate[1]);
    read(gate[0], &byte, 1);
    expect(key);
    pages[0][0] = ~key;
}

/* More sharers than a word has bits, and in the end more spaces than SPACE_LIMIT. */
static void family(void)
{
    pid_t children[70];

    map(pages, PAGES);
    for (uint32_t round = 0; round < 2; round++) {
        fill(++key);
        must_pipe(gate);
        for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
            children[i] = start_child(check_after_gate);
        limit_frames(FEWEST_FRAMES);
        limit_frames(0);
        fill(~key);
        close(gate[0]);
        close(gate[1]);
        for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
            await_success(children[i]);
        expect(~key);
    }
}

/* Calls that run out of memory */

enum { AREAS = 44, TABLES = 4, PLENTY = 32 };

/*
 * Areas of three pages each, with a gap after each. Most are in the stack's page table, so the last
 * frame that fork takes is for objects, and no later failure hides that one.
 */
static page *area(uint32_t i)
{
    return i < TABLES ? elsewhere + i * TABLE_PAGES : (page *)0xbfc00000 + 4 * i;
}

static void check_and_change_areas(void)
{
    for (uint32_t i = 0; i < AREAS; i += 3) {
        expect_word(area(i)[0], key);
        area(i)[0][0] = key + 1;
    }
    key++;
}

/* Repeats the call with one frame more each time, so it fails at each place where it takes one. */
static long starve(enum linux_call number, const volatile void *address, long third)
{
    for (uint32_t frames = 0; frames < PLENTY; frames++) {
        project(PROJECT_STARVE, number, frames);

        long answer = system_call6(number, (long)address, PAGE_SIZE, third,
                                   MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS, -1, 0);
        check_and_change_areas();
        if (answer != -ENOMEM)
            return answer;
        if (number == SYS_MUNMAP)
            expect_word(address, 1);
    }
    die("system call %d still gave -ENOMEM with %d free frames", number, PLENTY);
}

static void starved_calls(void)
{
    page *lowest = (page *)0x10000; /* in the first page table */

    for (uint32_t i = 0; i < AREAS; i++) {
        map(area(i), 3);
        area(i)[0][0] = key;
    }

    map(lowest, 1);
    lowest[0][0] = key;

    long child = starve(SYS_FORK, NULL, 0);
    if (child == 0)
        exit(0);
    await_success((pid_t)child);
    area(0)[1][0] = 1;
    starve(SYS_MUNMAP, area(0)[1], 0);
    starve(SYS_MPROTECT, area(3)[1], PROT_READ);
    starve(SYS_MMAP2, area(6)[1], PROT_READ);
    printf("unmapped=%ld", project(PROJECT_FAULT, (uint32_t)area(0)[1], READ));
    printf(" protected=%ld", project(PROJECT_FAULT, (uint32_t)area(3)[1], WRITE));
    printf(" mapped=%ld\n", project(PROJECT_FAULT, (uint32_t)area(6)[1], WRITE));

    map(pages, PAGES);
    for (uint32_t frames = 0; frames < 2; frames++) { /* no table, and then a table but no frame */
        project(PROJECT_STARVE, FL_LAB, frames);
        printf("fault=%ld\n", project(PROJECT_FAULT, (uint32_t)pages, WRITE));
    }
    expect(0);
}

enum { FORKED_TABLES = 8, LATER_PAGES = 32 };

static void check_tables(void)
{
    for (uint32_t i = 0; i < FORKED_TABLES; i++)
        expect_word(elsewhere[i * TABLE_PAGES], key);
}

/* With the right number of frames, the child's page table takes that of the page that needs it. */
static void fork_evicts(void)
{
    map(elsewhere, FORKED_TABLES * TABLE_PAGES);
    key = 0;
    check_tables(); /* which makes our own tables */
    for (uint32_t round = 0; round < 24; round++) {
        map(pages, LATER_PAGES);
        map(elsewhere, FORKED_TABLES * TABLE_PAGES);
        key = round % 2 ? round : 0; /* dirty pages, or clean ones */
        project(PROJECT_LEAVE, 42 + round / 2, 0);
        for (uint32_t i = 0; key && i < FORKED_TABLES; i++)
            elsewhere[i * TABLE_PAGES][0] = key;
        check_tables();
        for (uint32_t i = 0; i < LATER_PAGES; i++)
            (void)pages[i][0];

        pid_t child = start_child(check_tables);
        project(PROJECT_LEAVE, 0, 0);
        await_success(child);
        check_tables();
    }
}

static void read_after_forks(void)
{
    sleep_ms(500);
    expect(key);
}

static void fill_then_fork(void)
{
    pid_t children[3];
    char byte;

    key += (uint32_t)getpid();
    map(elsewhere, 6 * PAGES);
    for (uint32_t i = 0; i < 6 * PAGES; i++)
        elsewhere[i][0] = key;
    fill(key);
    close(gate[1]);
    read(gate[0], &byte, 1);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        children[i] = start_child(read_after_forks);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        await_success(children[i]);
    expect(key);
}

/* On a slow disk each fork sleeps for every frame that it takes, and the others go on meanwhile. */
static void fork_together(void)
{
    pid_t workers[4];

    map(pages, PAGES);
    must_pipe(gate);
    project(PROJECT_LEAVE, 280, 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(workers); i++)
        workers[i] = start_child(fill_then_fork);
    sleep_ms(1000);
    close(gate[1]);
    for (unsigned i = 0; i < ARRAY_LENGTH(workers); i++)
        await_success(workers[i]);
}

int main(int argc, char **argv)
{
    static const struct trial trials[] = {{"file-end", file_end},
                                          {"heap", heap_and_gaps},
                                          {"six-pages", six_pages},
                                          {"six-clean", six_clean_pages},
                                          {"bad-read", bad_read},
                                          {"slow-write", slow_write},
                                          {"family", family},
                                          {"starve", starved_calls},
                                          {"fork-evicts", fork_evicts},
                                          {"fork-together", fork_together},
                                          {0}};

    choose_trial(argc, argv, trials, &key)->run();
    return 0;
}
