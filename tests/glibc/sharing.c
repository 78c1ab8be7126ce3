/* Shared mappings, the page cache and mremap. */
#include "cases.h"
#include <semaphore.h>

static void shared_memory_survives_fork_and_eviction(void)
{
    char *pages = map(MANY, RW, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    pages[0] = 1;
    EXPECT_STATUS(0, for (int i = 0; i < MANY; i++) pages[i * PAGE] += (char)i + 1);
    make_pressure();
    for (int i = 0; i < MANY; i++)
        EXPECT_EQUAL(pages[i * PAGE], i + 1 + (i == 0));
}

static void unrelated_processes_share_by_name(void)
{
    int file = shm_open("/sharing", O_RDWR | O_CREAT | O_EXCL, 0600);

    EXPECT_OK(ftruncate(file, 2 * PAGE));
    char *pages = map(2, RW, MAP_SHARED, file, 0);
    strcpy(pages + PAGE, "ping");
    EXPECT_STATUS(0, execl(own_path, own_path, "-answer", NULL), _exit(1));
    EXPECT_EQUAL(strcmp(pages + PAGE, "pong"), 0);
    EXPECT_ERROR(shm_open("/sharing", O_RDWR | O_CREAT | O_EXCL, 0600), EEXIST);
    EXPECT_OK(shm_unlink("/sharing"));
    EXPECT_ERROR(shm_open("/sharing", O_RDWR, 0), ENOENT);
}

static int answer(void)
{
    int file = shm_open("/sharing", O_RDWR, 0);
    char *page = mmap((void *)0x44444000, PAGE, RW, MAP_SHARED | MAP_FIXED, file, PAGE);

    EXPECT_EQUAL(strcmp(page, "ping"), 0);
    page[1] = 'o';
    return 0;
}

static void read_write_and_mappings_see_the_same_bytes(void)
{
    int file = lettered_file(MANY * PAGE);
    char *one = map(MANY, RW, MAP_SHARED, file, 0), *other = map(3, RW, MAP_SHARED, file, 2);

    poke(one + 2 * PAGE, 'X');
    EXPECT(peek(other) == 'X' && byte_at(file, 2 * PAGE) == 'X');
    EXPECT_EQUAL(pwrite(file, "YZ", 2, 4 * PAGE - 1), 2);
    EXPECT(peek(one + 4 * PAGE - 1) == 'Y' && peek(other + 2 * PAGE) == 'Z');
    for (int i = 0; i < MANY; i++)
        poke(one + i * PAGE + 9, (char)i);
    munmap(one, MANY * PAGE);
    make_pressure();
    for (int i = 0; i < MANY; i++)
        EXPECT(byte_at(file, i * PAGE + 9) == i && byte_at(file, i * PAGE + 8) == 'a' + i % 26);
}

static void a_file_can_be_read_into_its_own_mapping(void)
{
    int file = lettered_file(40 * PAGE);
    char *pages = map(40, RW, MAP_SHARED, file, 0);

    EXPECT_EQUAL(pread(file, pages + 20 * PAGE, 20 * PAGE, 0), 20 * PAGE);
    EXPECT_EQUAL(pwrite(file, pages + 21 * PAGE, 19 * PAGE, 0), 19 * PAGE);
    for (int i = 0; i < 19; i++)
        EXPECT(pages[i * PAGE] == 'b' + i && pages[(20 + i) * PAGE] == 'a' + i);
}

static void a_private_mapping_copies_on_write(void)
{
    int file = lettered_file(2 * PAGE);
    char *private = map(2, RW, MAP_PRIVATE, file, 0), *shared = map(2, RW, MAP_SHARED, file, 0);

    poke(private, 'P');
    EXPECT_EQUAL(peek(private + PAGE), 'b');
    poke(shared + 1, 'S');
    poke(shared + PAGE, 'T');
    make_pressure();
    EXPECT(private[0] == 'P' && private[1] == 'a' && private[PAGE] == 'T' && shared[0] == 'a');
    EXPECT_OK(madvise(private, PAGE, MADV_DONTNEED));
    EXPECT(peek(private) == 'a' && peek(private + 1) == 'S');
}

static void past_the_end_is_zeros_and_then_sigbus(void)
{
    int file = lettered_file(PAGE + 10);
    char *pages = map(4, RW, MAP_SHARED, file, 0);

    EXPECT(pages[PAGE + 9] == 'b' && pages[PAGE + 10] == 0);
    EXPECT_SIGNAL(SIGBUS, peek(pages + 2 * PAGE));
    EXPECT_ERROR(write(file, pages + 2 * PAGE, 1), EFAULT);
    EXPECT_OK(ftruncate(file, 3 * PAGE));
    poke(pages + 2 * PAGE, 'c');
    EXPECT_OK(ftruncate(file, 5));
    EXPECT(pages[4] == 'a' && pages[5] == 0);
    EXPECT_SIGNAL(SIGBUS, poke(pages + PAGE, 1));
    EXPECT_OK(ftruncate(file, 3 * PAGE));
    make_pressure();
    EXPECT(pages[5] == 0 && pages[PAGE] == 0 && pages[2 * PAGE] == 0);
}

static void rights_follow_the_descriptor(void)
{
    int writer = open("rights", O_WRONLY | O_CREAT, 0600), reader = open("rights", O_RDONLY),
        ends[2];

    EXPECT_EQUAL(write(writer, "x", 1), 1);
    EXPECT_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, writer, 0), EACCES);
    EXPECT_ERROR(mmap(NULL, PAGE, RW, MAP_SHARED, reader, 0), EACCES);
    EXPECT_ERROR(mprotect(map(1, PROT_READ, MAP_SHARED, reader, 0), PAGE, RW), EACCES);
    EXPECT_SIGNAL(SIGSEGV, poke(map(1, PROT_READ, MAP_SHARED, reader, 0), 1));
    poke(map(1, RW, MAP_PRIVATE, reader, 0), 'y');
    EXPECT_EQUAL(byte_at(reader, 0), 'x');
    EXPECT_OK(pipe(ends));
    EXPECT_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, ends[0], 0), ENODEV);
    EXPECT_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, 99, 0), EBADF);
    EXPECT_ERROR(mmap(NULL, 0, PROT_READ, MAP_SHARED, reader, 0), EINVAL);
    EXPECT_ERROR(mmap(NULL, PAGE, PROT_READ, 0, reader, 0), EINVAL);
    EXPECT_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED_VALIDATE | 0x400, reader, 0), EOPNOTSUPP);
    EXPECT_ERROR(mmap(map(1, RW, ANONYMOUS, -1, 0), PAGE, PROT_READ,
                      MAP_SHARED | MAP_FIXED_NOREPLACE, reader, 0),
                 EEXIST);
    EXPECT_OK(unlink("rights"));
}

static void dev_zero_is_anonymous_memory(void)
{
    int zero = open("/dev/zero", O_RDWR);
    char *shared = map(1, RW, MAP_SHARED, zero, 0), *private = map(1, RW, MAP_PRIVATE, zero, 0);

    EXPECT_STATUS(0, shared[0] = private[0] = 1);
    EXPECT(shared[0] == 1 && private[0] == 0 && map(1, RW, MAP_SHARED, zero, 0)[0] == 0);
    EXPECT(read(zero, shared, 9) == 9 && shared[0] == 0 && write(zero, shared, 9) == 9);
}

static void msync_checks_its_arguments(void)
{
    char *pages = map(3, RW, MAP_SHARED, lettered_file(3 * PAGE), 0);

    pages[0] = 1;
    EXPECT_OK(msync(pages, 3 * PAGE, MS_SYNC | MS_INVALIDATE));
    EXPECT_OK(msync(pages, 0, MS_ASYNC));
    EXPECT_ERROR(msync(pages + 1, PAGE, MS_SYNC), EINVAL);
    EXPECT_ERROR(msync(pages, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    EXPECT_OK(mlock(pages, PAGE));
    EXPECT_ERROR(msync(pages, PAGE, MS_INVALIDATE), EBUSY);
    munmap(pages + PAGE, PAGE);
    EXPECT_ERROR(msync(pages, 3 * PAGE, MS_SYNC), ENOMEM);
}

static void mincore_knows_the_cache(void)
{
    int file = lettered_file(PAGE);
    char *page = map(1, PROT_READ, MAP_SHARED, file, 0);
    unsigned char is_resident = 0;

    EXPECT_OK(mlock(map(1, PROT_READ, MAP_SHARED, file, 0), PAGE));
    EXPECT(mincore(page, PAGE, &is_resident) == 0 && (is_resident & 1));
}

static void a_semaphore_works_between_processes(void)
{
    struct {
        sem_t turns[2];
        int count;
    } *shared = (void *)map(1, RW, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct timespec long_ago = {0};

    EXPECT(sem_init(&shared->turns[0], 1, 1) == 0 && sem_init(&shared->turns[1], 1, 0) == 0);
    pid_t child = fork();
    for (int turn = !child; turn < 20; turn += 2) {
        EXPECT_OK(sem_wait(&shared->turns[turn % 2]));
        EXPECT_EQUAL(shared->count++, turn);
        EXPECT_OK(sem_post(&shared->turns[1 - turn % 2]));
    }
    if (child) {
        EXPECT_EQUAL(wait_for(child), 0);
        EXPECT_ERROR(sem_timedwait(&shared->turns[1], &long_ago), ETIMEDOUT);
    }
}

static void mremap_moves_pages_that_are_swapped_or_forked(void)
{
    char *pages = map(MANY + 1, RW, ANONYMOUS, -1, 0);

    for (int i = 0; i < MANY; i++)
        pages[i * PAGE] = (char)i;
    EXPECT_OK(mprotect(pages + MANY * PAGE, PAGE, PROT_NONE));
    EXPECT_ERROR(mremap(pages, MANY * PAGE, 2 * MANY * PAGE, 0), ENOMEM);

    pid_t child = fork();
    char *moved = mremap(pages, MANY * PAGE, (child ? 20 : 30) * MANY * PAGE, MREMAP_MAYMOVE);
    EXPECT(moved != MAP_FAILED && moved != pages && moved[MANY * PAGE] == 0);
    for (int i = 0; i < MANY; i++)
        EXPECT_EQUAL(moved[i * PAGE]++, i);
    EXPECT_SIGNAL(SIGSEGV, peek(pages));
    EXPECT(!child || wait_for(child) == 0);
}

static void mremap_grows_shrinks_and_refuses(void)
{
    int file = lettered_file(4 * PAGE);
    char *pages = map(4, RW, MAP_SHARED, file, 0), *place = map(2, RW, ANONYMOUS, -1, 0);

    EXPECT(mremap(pages, 4 * PAGE, PAGE, 0) == pages);
    EXPECT_SIGNAL(SIGSEGV, peek(pages + PAGE));
    EXPECT(mremap(pages, PAGE, 3 * PAGE, 0) == pages && pages[2 * PAGE] == 'c');
    poke(pages + PAGE, 'B');
    EXPECT(mremap(pages + PAGE, PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, place) == place);
    EXPECT(place[0] == 'B' && place[PAGE] == 'c' && byte_at(file, PAGE) == 'B');
    EXPECT_EQUAL(*(char *)mremap(place, 0, PAGE, MREMAP_MAYMOVE), 'B');
    EXPECT_ERROR(mremap(pages + 1, PAGE, PAGE, 0), EINVAL);
    EXPECT_ERROR(mremap(pages, PAGE, 0, 0), EINVAL);
    EXPECT_ERROR(mremap(pages, PAGE, PAGE, MREMAP_FIXED, place), EINVAL);
    EXPECT_ERROR(mremap(place, 2 * PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, place + PAGE),
                 EINVAL);
    EXPECT_OK(munmap(place, 2 * PAGE));
    EXPECT_ERROR(mremap(place, PAGE, 2 * PAGE, MREMAP_MAYMOVE), EFAULT);
}

static _Noreturn void touch_for_ever(char *pages, bool writes)
{
    for (int i = 0;; i = (i + 7) % MANY) {
        if (writes)
            poke(pages + i * PAGE, 1);
        else
            peek(pages + i * PAGE);
    }
}

static void truncation_races_with_faults(void)
{
    int file = lettered_file(MANY * PAGE);
    char *pages = map(MANY, RW, MAP_SHARED, file, 0), *copies = map(MANY, RW, MAP_PRIVATE, file, 0);

    for (int round = 0; round < 12; round++) {
        for (int i = 0; i < MANY; i++) /* so that the child's faults wait for the disk */
            poke(pages + i * PAGE, 1);

        pid_t child = fork();
        if (child == 0)
            touch_for_ever(round % 2 ? pages : copies, round % 3);
        usleep(5000 + round * 1530);
        for (clock_t start = clock(); round >= 6 && clock() - start < CLOCKS_PER_SEC / 2000;)
            continue; /* the child's read ends, but the child does not run yet */
        EXPECT_OK(ftruncate(file, 0));
        EXPECT_EQUAL(wait_for(child), 128 + SIGBUS);
        EXPECT_OK(ftruncate(file, MANY * PAGE));
        for (int i = 0; i < MANY; i += 9)
            EXPECT_EQUAL(peek(pages + i * PAGE), 0);
    }
}

static const struct test_case cases[] = {
    CASE(shared_memory_survives_fork_and_eviction),
    CASE(unrelated_processes_share_by_name),
    CASE(read_write_and_mappings_see_the_same_bytes),
    CASE(a_file_can_be_read_into_its_own_mapping),
    CASE(a_private_mapping_copies_on_write),
    CASE(past_the_end_is_zeros_and_then_sigbus),
    CASE(rights_follow_the_descriptor),
    CASE(dev_zero_is_anonymous_memory),
    CASE(msync_checks_its_arguments),
    CASE(mincore_knows_the_cache),
    CASE(a_semaphore_works_between_processes),
    CASE(mremap_moves_pages_that_are_swapped_or_forked),
    CASE(mremap_grows_shrinks_and_refuses),
    CASE(truncation_races_with_faults),
};

int main(int argc, char **argv)
{
    return argc > 1 && strcmp(argv[1], "-answer") == 0 ? answer() : RUN_CASES(cases, argc, argv);
}
