/* Locks, limits, and what /proc and getrusage say. Run with at least 1,024 frames. */
#include "cases.h"

#define STATUS "/proc/self/status"

static int resident(char *pages, int count)
{
    unsigned char bits[MANY];
    int total = 0;

    EXPECT_OK(mincore(pages, count * PAGE, bits));
    for (int i = 0; i < count; i++)
        total += bits[i] & 1;
    return total;
}

static void limit(int resource, rlim_t bytes)
{
    EXPECT_OK(setrlimit(resource, &(struct rlimit){bytes, RLIM_INFINITY}));
}

static void populating_and_locking_new_memory(void)
{
    EXPECT_EQUAL(resident(map(8, RW, ANONYMOUS, -1, 0), 8), 0);
    EXPECT_EQUAL(resident(map(8, RW, ANONYMOUS | MAP_POPULATE, -1, 0), 8), 8);

    char *locked = map(8, RW, MAP_SHARED | MAP_ANONYMOUS | MAP_LOCKED, -1, 0);
    EXPECT(resident(locked, 8) == 8 && figure(STATUS, "VmLck:") == 32);
    EXPECT_STATUS(0, EXPECT_EQUAL(figure(STATUS, "VmLck:"), 0));
    EXPECT(munmap(locked, 2 * PAGE) == 0 && figure(STATUS, "VmLck:") == 24);

    char *lazy = map(8, RW, ANONYMOUS, -1, 0);
    EXPECT(mlock2(lazy, 8 * PAGE, MLOCK_ONFAULT) == 0 && resident(lazy, 8) == 0);
    EXPECT_EQUAL(figure(STATUS, "VmLck:"), 56);
}

static void mlockall_locks_now_or_later(void)
{
    char *before = map(8, RW, ANONYMOUS, -1, 0);

    map(8, PROT_NONE, ANONYMOUS, -1, 0);
    EXPECT_ERROR(mlockall(0), EINVAL);
    EXPECT_ERROR(mlockall(MCL_ONFAULT), EINVAL);
    EXPECT(mlockall(MCL_FUTURE) == 0 && resident(before, 8) == 0);
    EXPECT_EQUAL(resident(map(8, RW, ANONYMOUS, -1, 0), 8), 8);
    EXPECT_STATUS(0, EXPECT_EQUAL(resident(map(8, RW, ANONYMOUS, -1, 0), 8), 0));
    EXPECT(mlockall(MCL_CURRENT) == 0 && resident(before, 8) == 8);
    EXPECT_EQUAL(resident(map(8, RW, ANONYMOUS, -1, 0), 8), 0);
    EXPECT(figure(STATUS, "VmLck:") > 500 && munlockall() == 0 && figure(STATUS, "VmLck:") == 0);
}

static void the_limit_on_locks(void)
{
    char *pages = map(8, RW, ANONYMOUS, -1, 0);

    limit(RLIMIT_MEMLOCK, 4 * PAGE);
    EXPECT(seteuid(1) == 0 || errno == ENOSYS); /* Linux's root is above this limit */
    EXPECT(mlock(pages, 3 * PAGE) == 0 && mlock(pages, 4 * PAGE) == 0);
    EXPECT_ERROR(mlock(pages, 5 * PAGE), ENOMEM);
    EXPECT_ERROR(mlockall(MCL_CURRENT), ENOMEM);
    EXPECT_ERROR(mmap(NULL, PAGE, RW, ANONYMOUS | MAP_LOCKED, -1, 0), EAGAIN);
    limit(RLIMIT_MEMLOCK, 0);
    EXPECT_ERROR(mlock(pages, PAGE), EPERM);
}

static void the_limits_on_space_and_data(void)
{
    struct rlimit now;
    char *pages = map(4, PROT_READ, ANONYMOUS, -1, 0);

    limit(RLIMIT_AS, figure(STATUS, "VmSize:") * 1024 + MANY * PAGE);
    EXPECT_STATUS(0,
                  EXPECT_ERROR(mmap(NULL, 2 * MANY * PAGE, PROT_NONE, ANONYMOUS, -1, 0), ENOMEM));
    EXPECT_ERROR(mremap(pages, 4 * PAGE, 2 * MANY * PAGE, MREMAP_MAYMOVE), ENOMEM);
    EXPECT(!malloc(2 * MANY * PAGE) && map(MANY / 2, RW, ANONYMOUS, -1, 0));
    limit(RLIMIT_AS, RLIM_INFINITY);

    limit(RLIMIT_DATA, figure(STATUS, "VmData:") * 1024 + 2 * PAGE);
    EXPECT_ERROR(sbrk(MANY * PAGE), ENOMEM);
    EXPECT_ERROR(mmap(NULL, 4 * PAGE, RW, ANONYMOUS, -1, 0), ENOMEM);
    EXPECT_ERROR(mprotect(pages, 4 * PAGE, RW), ENOMEM);
    map(4, RW, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    EXPECT_ERROR(setrlimit(RLIMIT_DATA, &(struct rlimit){2, 1}), EINVAL);
    EXPECT(getrlimit(RLIMIT_AS, &now) == 0 && now.rlim_cur == RLIM_INFINITY);
}

static int use_20_mib_of_stack(void)
{
    poke((char *)__builtin_frame_address(0) - (20 << 20), 1);
    return 0;
}

static void the_limit_on_the_stack(void)
{
    EXPECT_SIGNAL(SIGSEGV, use_20_mib_of_stack());
    limit(RLIMIT_STACK, 32 << 20);
    EXPECT_STATUS(0, execl(own_path, own_path, "-deep", NULL), _exit(1));
}

static void maps_lists_every_area(void)
{
    enum { AREAS = 300 }; /* more than a page of text */
    int file = open(own_path, O_RDONLY), found = 0;
    char *pages = map(AREAS, PROT_NONE, ANONYMOUS, -1, 0), line[300], rights[5];
    uintptr_t start, end, offset;

    for (int i = 1; i < AREAS; i += 2)
        EXPECT_OK(mmap(pages + i * PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, file, 3 * PAGE));

    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(line, sizeof line, maps)) {
        /* NOLINTNEXTLINE(cert-err34-c) */
        EXPECT_EQUAL(sscanf(line, "%x-%x %4s %x", &start, &end, rights, &offset), 4);
        found += !strcmp(rights, "r--s") && offset == 3 * PAGE && strstr(line, "/accounts\n");
        if (start <= (uintptr_t)line && (uintptr_t)line < end)
            found += strstr(line, "[stack]") ? 1000 : 0;
    }
    EXPECT_EQUAL(found, 1000 + AREAS / 2);
}

static void sizes_follow_what_is_touched(void)
{
    long size = figure("/proc/self/statm", ""), faults = figure("/proc/vmstat", "pgfault ");
    long anonymous = figure(STATUS, "RssAnon:");
    char *pages = map(4 * MANY, RW, ANONYMOUS, -1, 0);
    struct rusage usage;

    EXPECT(figure("/proc/self/statm", "") - size >= 4 * MANY);
    memset(pages, 1, 4 * MANY * PAGE);
    EXPECT(labs(figure(STATUS, "RssAnon:") - anonymous - 16 * MANY) < 300); /* Linux's lags */
    EXPECT(figure("/proc/vmstat", "pgfault ") - faults >= 4 * MANY);
    munmap(pages, 4 * MANY * PAGE);
    EXPECT(figure(STATUS, "VmHWM:") > 12 * MANY && figure(STATUS, "VmRSS:") < 12 * MANY);
    EXPECT(getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss > 12 * MANY);
    EXPECT(figure("/proc/meminfo", "MemFree:") < figure("/proc/meminfo", "MemTotal:"));

    long sleeps = usage.ru_nvcsw;
    EXPECT(usleep(1000) == 0 && getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_nvcsw > sleeps);
}

static uint64_t entry_of(const char *address)
{
    int file = open("/proc/self/pagemap", O_RDONLY);
    uint64_t entry;

    EXPECT_EQUAL(pread(file, &entry, sizeof entry, (uintptr_t)address / PAGE * sizeof entry), 8);
    close(file);
    return entry;
}

static void pagemap_shows_copy_on_write(void)
{
    char *page = map(1, RW, ANONYMOUS, -1, 0),
         *shared = map(1, RW, MAP_SHARED, lettered_file(1), 0);

    EXPECT_EQUAL(entry_of(page) >> 61, 0);
    poke(page, 1);
    poke(shared, 1);
    EXPECT(entry_of(page) >> 61 == 4 && entry_of(shared) >> 61 == 5);

    uint32_t frame = (uint32_t)entry_of(page);
    EXPECT_STATUS(0, EXPECT((uint32_t)entry_of(page) == frame), poke(page, 2),
                  EXPECT((uint32_t)entry_of(page) != frame));
}

static const struct test_case cases[] = {
    CASE(populating_and_locking_new_memory),
    CASE(mlockall_locks_now_or_later),
    CASE(the_limit_on_locks),
    CASE(the_limits_on_space_and_data),
    CASE(the_limit_on_the_stack),
    CASE(maps_lists_every_area),
    CASE(sizes_follow_what_is_touched),
    CASE(pagemap_shows_copy_on_write),
};

int main(int argc, char **argv)
{
    return argc > 1 && strcmp(argv[1], "-deep") == 0 ? use_20_mib_of_stack()
                                                     : RUN_CASES(cases, argc, argv);
}
