/* The steps that any program could take: it maps memory and uses it. */
#include "probe.h"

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
        uint32_t sum = 2 * page[1]; /* so that the weights do not add up to a power of two */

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

const struct operation memory_steps[] = {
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
    {0},
};
