/*
 * Does to its memory what its arguments say, one step for each, and prints what it sees. It judges
 * nothing: the grader chooses the steps and the data, and checks the answers on the host.
 */
#include <faultline.h>
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <system_call.h>

#include "grader/calls.h"

enum { MOST_VALUES = 4, MOST_CHILDREN = 16, PAGE_WORDS = PAGE_SIZE / sizeof(uint32_t) };

struct step {
    int number; /* its place among the arguments, which starts each line that it prints */
    uint32_t value[MOST_VALUES];
};

/* A child waits at its gate until the parent lets it run, so that the order of events is fixed. */
static struct child {
    pid_t pid;
    int gate[2];
} children[MOST_CHILDREN];

/* A child knows its elder siblings, so its own children's places start at `first_child`. */
static unsigned child_count, first_child;
static int own_gate = -1;

static char **words;
static int next_word = 1;

/* The ends of a step's ADDRESS:PAGES. */
static volatile uint32_t *first(const struct step *step)
{
    return (uint32_t *)step->value[0];
}

static volatile uint32_t *end(const struct step *step)
{
    return first(step) + step->value[1] * PAGE_WORDS;
}

/* Children count from 1, and 0 is the process itself. */
static pid_t pid_of(uint32_t child)
{
    if (child > child_count)
        die("there is no child %u", child);
    return child ? children[child - 1].pid : 0;
}

static uint32_t machine(enum machine_request request, uint32_t a, uint32_t b)
{
    return (uint32_t)system_call(FL_MACHINE, request, (long)a, (long)b);
}

static long pager(enum pager_request request, uint32_t a, uint32_t b)
{
    return system_call(FL_PAGER, request, (long)a, (long)b);
}

static void must(bool worked, const struct step *step)
{
    if (!worked)
        die("the kernel refused %s", words[step->number]);
}

/* Areas */

static void map_from(const struct step *step, int flags, int descriptor)
{
    must(mmap((void *)step->value[0], step->value[1] * PAGE_SIZE, PROT_READ | PROT_WRITE,
              MAP_FIXED | flags, descriptor, step->value[2] * PAGE_SIZE) != MAP_FAILED,
         step);
}

static void map(const struct step *step)
{
    map_from(step, MAP_PRIVATE | MAP_ANONYMOUS, -1);
}

static void map_file(const struct step *step)
{
    map_from(step, MAP_PRIVATE, open(words[0], O_RDONLY));
}

static void map_disk(const struct step *step)
{
    map_from(step, MAP_SHARED, open("/dev/file", O_RDWR));
}

static void unmap(const struct step *step)
{
    must(munmap((void *)step->value[0], step->value[1] * PAGE_SIZE) == 0, step);
}

static void protect(const struct step *step)
{
    must(mprotect((void *)step->value[0], step->value[1] * PAGE_SIZE, (int)step->value[2]) == 0,
         step);
}

static void lock(const struct step *step)
{
    must(mlock((void *)step->value[0], step->value[1] * PAGE_SIZE) == 0, step);
}

/* With its own pages locked, the probe outlives a kernel that loses what it evicts. */
static void limit_frames(const struct step *step)
{
    volatile char stack_in_use[2 * PAGE_SIZE];
    struct fl_area area;

    stack_in_use[0] = 0;
    (void)stack_in_use;
    for (unsigned i = 0; fl_get_area(0, i, &area) == 0; i++)
        must(mlock((void *)area.start, area.end - area.start) == 0, step);
    must(fl_set_frames(fl_memory_now().resident + step->value[0]) == 0, step);
}

/* Accesses */

static void write_pages(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        for (uint32_t i = 0; i < PAGE_WORDS; i++)
            page[i] = step->value[2] + (uint32_t)page + i;
}

static void write_first_words(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        page[0] = step->value[2] + (uint32_t)page;
}

static void read_pages(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS) {
        uint32_t sum = page[1]; /* makes the weights' total odd, so every bit of a key counts */

        for (uint32_t i = 0; i < PAGE_WORDS; i++)
            sum += page[i] * (2 * i + 1);
        printf("%d page=0x%x sum=0x%x\n", step->number, (uint32_t)page, sum);
    }
}

static void touch(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        (void)page[0];
}

static uint32_t running_ms(void)
{
    struct timespec time;

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (uint32_t)(time.tv_sec * 1000 + time.tv_nsec / 1000000);
}

static void work(const struct step *step)
{
    for (uint32_t start = running_ms(); running_ms() - start < step->value[2];)
        for (unsigned round = 0; round < 100; round++)
            touch(step);
}

/* Looking */

static void look(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS) {
        struct fl_page seen;

        must(fl_get_page(pid_of(step->value[2]), page, &seen) == 0, step);
        printf("%d page=0x%x state=%u number=%u sharers=%u writable=%u dirty=%u\n", step->number,
               (uint32_t)page, seen.state, seen.number, seen.sharers, seen.writable, seen.dirty);
    }
}

static void look_at_entries(const struct step *step)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        printf("%d page=0x%x bits=0x%x\n", step->number, (uint32_t)page,
               machine(MACHINE_ENTRY, (uint32_t)pid_of(step->value[2]), (uint32_t)page));
}

static void traffic(const struct step *step)
{
    printf("%d reads=%u writes=%u\n", step->number, machine(MACHINE_TRAFFIC, 0, 0),
           machine(MACHINE_TRAFFIC, 1, 0));
}

static void count(const struct step *step)
{
    struct fl_memory memory = fl_memory_now();
    struct fl_counter counter;

    printf("%d resident=%u tables=%u slots=%u", step->number, memory.resident, memory.kernel_frames,
           memory.slots_used);
    for (unsigned i = 0; fl_get_counter(i, &counter) == 0; i++)
        printf(" %s=%llu", counter.name, counter.value);
    printf("\n");
}

static void audit(const struct step *step)
{
    printf("%d findings=%d\n", step->number, fl_audit());
}

/* Arranging */

static void take_step(const struct step *step, enum pager_request request)
{
    for (volatile uint32_t *page = first(step); page != end(step); page += PAGE_WORDS)
        printf("%d page=0x%x answer=%ld\n", step->number, (uint32_t)page,
               pager(request, (uint32_t)pid_of(step->value[2]), (uint32_t)page));
}

static void evict(const struct step *step)
{
    take_step(step, PAGER_EVICT);
}

static void clean(const struct step *step)
{
    take_step(step, PAGER_CLEAN);
}

static void age(const struct step *step)
{
    take_step(step, PAGER_AGE);
}

static void fail(const struct step *step)
{
    machine(MACHINE_FAIL, step->value[0], 0);
}

static void hold(const struct step *step)
{
    machine(MACHINE_HOLD, step->value[0], 0);
}

static void release(const struct step *step)
{
    printf("%d held=%u\n", step->number, machine(MACHINE_RELEASE, step->value[0], 0));
}

static void hold_frame(const struct step *step)
{
    pager(PAGER_HOLD, step->value[0], step->value[1]);
}

static void release_frame(const struct step *step)
{
    printf("%d held=%ld\n", step->number, pager(PAGER_RELEASE, step->value[0], 0));
}

static void stop(const struct step *step)
{
    machine(MACHINE_STOP, 0, 0);
}

static void fail_allocation(const struct step *step)
{
    must(fl_inject(FL_FAIL_ALLOCATION, step->value[0]) >= 0, step);
}

static void call(const struct step *step)
{
    long answer = system_call(step->value[0], step->value[1], step->value[2], step->value[3]);

    printf("%d answer=0x%lx\n", step->number, answer);
}

/* Processes */

static void skip_past_exit(void)
{
    for (int depth = 1; depth > 0 && words[next_word]; next_word++)
        depth += (strcmp(words[next_word], "fork") == 0) - (strcmp(words[next_word], "exit") == 0);
}

/* A byte lets the child go on to its next pause, and a byte that is not 0 to its end. */
static void pause_child(const struct step *step)
{
    char is_free = 0;

    if (own_gate >= 0 && read(own_gate, &is_free, 1) == 1 && is_free)
        own_gate = -1;
}

/* The parent keeps both ends of a gate, so that writing to that of a dead child does no harm. */
static void fork_child(const struct step *step)
{
    int gate[2];

    must(child_count < MOST_CHILDREN && pipe(gate) == 0, step);
    pid_t pid = must_fork();
    if (pid == 0) {
        first_child = child_count;
        own_gate = gate[0];
        pause_child(step);
    } else {
        children[child_count++] = (struct child){pid, {gate[0], gate[1]}};
        skip_past_exit();
    }
}

static void go(const struct step *step)
{
    if (pid_of(step->value[0]))
        write(children[step->value[0] - 1].gate[1], "", 1);
    machine(MACHINE_SETTLE, 0, 0);
}

static void kill_child(const struct step *step)
{
    enum { KILL = 9 };

    must(step->value[0] != 0 && kill(pid_of(step->value[0]), KILL) == 0, step);
    machine(MACHINE_SETTLE, 0, 0);
}

static void exit_child(const struct step *step)
{
    (void)step;
    exit(0);
}

static void wait_for_children(const struct step *step)
{
    for (unsigned i = first_child; i < child_count; i++)
        write(children[i].gate[1], "!", 1);
    for (unsigned i = first_child; i < child_count; i++) {
        printf("%d pid=%d status=%d\n", step->number, children[i].pid, wait_for(children[i].pid));
        close(children[i].gate[0]);
        close(children[i].gate[1]);
    }
    child_count = first_child;
}

static const struct operation {
    const char *name, *values;
    void (*run)(const struct step *step);
    const char *meaning;
} operations[] = {
    {"map", ":ADDRESS:PAGES", map, "map anonymous memory"},
    {"map-file", ":ADDRESS:PAGES", map_file, "map this program's file, privately"},
    {"map-disk", ":ADDRESS:PAGES:FIRST", map_disk, "map the mmap lab's file from page FIRST on"},
    {"unmap", ":ADDRESS:PAGES", unmap, "unmap pages"},
    {"protect", ":ADDRESS:PAGES:RIGHTS", protect, "allow nothing (0), reading (1) or both (3)"},
    {"lock", ":ADDRESS:PAGES", lock, "lock pages in memory"},
    {"frames", ":COUNT", limit_frames, "lock the probe in memory, and leave COUNT more frames"},
    {"write", ":ADDRESS:PAGES:KEY", write_pages, "fill pages with data made from KEY"},
    {"poke", ":ADDRESS:PAGES:KEY", write_first_words, "the same for each page's first word only"},
    {"read", ":ADDRESS:PAGES", read_pages, "print a checksum of each page"},
    {"touch", ":ADDRESS:PAGES", touch, "read a word of each page"},
    {"work", ":ADDRESS:PAGES:MS", work, "read the pages in turn for MS ms of running time"},
    {"look", ":ADDRESS:PAGES:WHO", look, "print each state: untouched 0, resident 1, swapped 2"},
    {"entry", ":ADDRESS:PAGES:WHO", look_at_entries, "print each PTE"},
    {"traffic", "", traffic, "print how many blocks the disk has read and written"},
    {"count", "", count, "print the machine's counters"},
    {"audit", "", audit, "check the page tables against the frame table and the swap map"},
    {"evict", ":ADDRESS:PAGES:WHO", evict, "call evict: 0 false, 1 true, 2 the page has no frame"},
    {"clean", ":ADDRESS:PAGES:WHO", clean, "the same with page_write; the page stays"},
    {"age", ":ADDRESS:PAGES:WHO", age, "the same with page_take_accessed"},
    {"fail", ":WRITE", fail, "make the disk's next read (0) or write (1) fail"},
    {"hold", ":WRITE", hold, "keep the disk's next read (0) or write (1) from ending"},
    {"release", ":FAIL", release, "end that request, well (0) or badly (1)"},
    {"hold-frame", ":ADDRESS:N", hold_frame, "the Nth request for a frame in a fault there sleeps"},
    {"release-frame", ":FAIL", release_frame, "wake it, with a frame (0) or without (1)"},
    {"stop", "", stop, "call grader_stop in the kernel, for a breakpoint"},
    {"fail-frame", ":N", fail_allocation, "refuse the Nth request for a frame; needs inject=1"},
    {"call", ":NUMBER:A:B:C", call, "make a system call, and print its answer"},
    {"fork", "", fork_child, "leave the steps up to `exit` to a child, which starts paused"},
    {"pause", "", pause_child, "in a child: wait for `go` or `wait`"},
    {"go", ":WHO", go, "let that child run, and wait until all the others sleep"},
    {"kill", ":WHO", kill_child, "kill a child"},
    {"exit", "", exit_child, "end a child"},
    {"wait", "", wait_for_children, "let the children run, and print how each one ended"},
};

static unsigned count_colons(const char *text)
{
    unsigned colons = 0;

    for (; *text; text++)
        colons += *text == ':';
    return colons;
}

/* Cuts the field up to the next colon off *rest. */
static char *next_field(char **rest)
{
    char *field = *rest, *colon = strchr(field, ':');

    *rest = colon ? colon + 1 : field + strlen(field);
    if (colon)
        *colon = '\0';
    return field;
}

static const struct operation *parse(struct step *step)
{
    const char *word = words[step->number];
    char copy[64], *rest = copy;

    strlcpy(copy, word, sizeof(copy));
    const char *name = next_field(&rest);
    for (const struct operation *found = operations; found < operations + ARRAY_LENGTH(operations);
         found++) {
        if (strcmp(name, found->name) != 0)
            continue;

        bool valid = count_colons(word) == count_colons(found->values);
        for (unsigned i = 0; valid && i < count_colons(word); i++)
            valid = parse_number(next_field(&rest), &step->value[i]);
        if (!valid)
            die("'%s' is not %s%s", word, found->name, found->values);
        return found;
    }
    die("there is no step '%s'; --help lists them", name);
}

static void describe(void)
{
    printf(
        "usage: probe STEP...\n\nWHO is 0 for the process itself, or N for its Nth child. A child "
        "knows its elder siblings by\nthe same numbers.\n\n");
    for (unsigned i = 0; i < ARRAY_LENGTH(operations); i++)
        printf("  %s%-*s %s\n", operations[i].name, (int)(29 - strlen(operations[i].name)),
               operations[i].values, operations[i].meaning);
}

int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "--help") == 0) {
        describe();
        return argc < 2 ? 2 : 0;
    }
    for (words = argv; words[next_word];) {
        struct step step = {.number = next_word++};

        parse(&step)->run(&step);
    }
    return 0;
}
