/*
 * differential SEED STEPS [all]: makes random calls and accesses, and prints every result. It does
 * not know the right answers: a test compares its output with what it prints on Linux.
 *
 * Without `all` it avoids what qemu-i386 does not do as Linux does: mprotect over a hole, shrinking
 * the heap or a file, moving pages, and write-only pages.
 */
#include "cases.h"
#include <files.h>
#include <handlers.h>

#define ARENA      ((char *)0x503e0000) /* it crosses from one page table to the next */
#define PAGES      64
#define HEAP_PAGES 24
#define FILE_PAGES 6
#define MAX_DEPTH  3
#define UNMAPPED   (-1)

static struct random random;
static bool everything;
static int depth, own_file, data_file, ends[2];
static char *heap;
static size_t heap_size;

/* Only so as to know which accesses are safe to try without a child. */
static int protections[PAGES];
static off_t size_needed[PAGES]; /* of the data file, for the page to be inside it */

static void take_steps(uint32_t count);

static uint32_t below(uint32_t limit)
{
    return random_below(&random, limit);
}

struct range {
    uint32_t first, count;
    char *address;
    size_t size; /* not always whole pages */
};

static struct range any_range(uint32_t most)
{
    uint32_t first = below(PAGES);
    uint32_t count = 1 + below(PAGES - first < most ? PAGES - first : most);
    size_t size = count * PAGE_SIZE - (below(4) == 0 ? below(PAGE_SIZE) : 0);

    return (struct range){first, count, page_at(ARENA, first), size};
}

static int any_protection(void)
{
    static const int choices[] = {READ_WRITE, READ_WRITE, READ_WRITE, READ_WRITE | PROT_EXEC,
                                  PROT_READ,  PROT_NONE,  PROT_WRITE};

    return choices[below(ARRAY_LENGTH(choices) - !everything)];
}

static void note(struct range range, int protection)
{
    for (uint32_t page = range.first; page < range.first + range.count; page++)
        protections[page] = protection;
}

static bool allows(uint32_t page, int rights)
{
    return protections[page] != UNMAPPED && (protections[page] & rights) &&
           size_needed[page] <= lseek(data_file, 0, SEEK_END);
}

static uint32_t hash(const void *bytes, size_t size)
{
    uint32_t sum = 0;

    for (size_t i = 0; i < size / sizeof sum; i++)
        sum = sum * 31 + ((const volatile uint32_t *)bytes)[i];
    return sum;
}

static void map(void)
{
    struct range range = any_range(FILE_PAGES);
    int protection = any_protection();
    int files[] = {-1, -1, own_file, data_file, data_file}, source = below(ARRAY_LENGTH(files));
    int file = files[source];
    int flags = MAP_FIXED | (file < 0 ? MAP_ANONYMOUS : 0) |
                (file != own_file && below(2) ? MAP_SHARED : MAP_PRIVATE);
    off_t offset = file < 0 ? 0 : below(FILE_PAGES - range.count + 1) * PAGE_SIZE;
    void *result = mmap(range.address, range.size, protection, flags, file, offset);

    printf("mmap %u+%u %d %x %d: %p\n", range.first, range.count, protection, flags, source,
           result);
    note(range, protection);
    for (uint32_t i = 0; i < range.count; i++)
        size_needed[range.first + i] = file == data_file ? offset + (i + 1) * PAGE_SIZE : 0;
}

/* One page, because what counts as one area differs. */
static void move(void)
{
    uint32_t from = below(PAGES), to = below(PAGES);

    if (!everything || protections[from] == UNMAPPED)
        return;

    void *result = mremap(page_at(ARENA, from), PAGE_SIZE, PAGE_SIZE, MREMAP_MAYMOVE | MREMAP_FIXED,
                          page_at(ARENA, to));
    printf("mremap %u %u: %ld\n", from, to, answer_of((long)result));
    if (result != MAP_FAILED) {
        protections[to] = protections[from];
        size_needed[to] = size_needed[from];
        protections[from] = UNMAPPED;
    }
}

/* Its size stays whole pages, since file systems differ in what they keep past the end. */
static void use_file(void)
{
    static uint32_t words[PAGE_WORDS];
    struct range range = any_range(8);
    off_t size = lseek(data_file, 0, SEEK_END), place = below(size - sizeof words + 1);
    size_t length = below(sizeof words);

    for (size_t i = 0; i < PAGE_WORDS; i++)
        words[i] = place + i;
    if (below(2))
        printf("pwrite %ld: %d\n", place, pwrite(data_file, words, length, place));
    else if (pread(data_file, words, length, place) >= 0)
        printf("pread %ld: %x\n", place, hash(words, sizeof words));
    if (everything && below(3) == 0)
        printf("msync %u: %ld\n", range.first,
               answer_of(msync(range.address, range.size, MS_SYNC)));
    if (everything && below(6) == 0)
        printf("ftruncate: %d\n",
               ftruncate(data_file, (FILE_PAGES - below(3) * below(3)) * PAGE_SIZE));
}

static void unmap(void)
{
    struct range range = any_range(4);

    printf("munmap %u+%u: %d\n", range.first, range.count, munmap(range.address, range.size));
    note(range, UNMAPPED);
}

static void protect(void)
{
    struct range range = any_range(8), before_hole = range;
    int protection = any_protection();

    before_hole.count = 0;
    while (before_hole.count < range.count &&
           protections[range.first + before_hole.count] != UNMAPPED)
        before_hole.count++;
    if (before_hole.count < range.count && !everything)
        return;
    printf("mprotect %u+%u %d: %ld\n", range.first, range.count, protection,
           answer_of(mprotect(range.address, range.size, protection)));
    note(before_hole, protection);
}

static void use_heap(void)
{
    size_t size = below(HEAP_PAGES * PAGE_SIZE);

    if (size > heap_size || everything) {
        printf("brk %zu: %d\n", size, brk(heap + size));
        heap_size = size;
    }
    if (heap_size > 0)
        heap[below(heap_size)] = (char)size;
    printf("heap: %x\n", hash(heap, heap_size));
}

static void read_page(void)
{
    uint32_t page = below(PAGES);

    if (allows(page, READ_WRITE))
        printf("read %u: %x\n", page, hash(page_at(ARENA, page), PAGE_SIZE));
}

static void write_words(void)
{
    for (int i = 0; i < 4; i++) {
        uint32_t page = below(PAGES), offset = below(PAGE_SIZE - 3);
        if (allows(page, PROT_WRITE))
            poke(page_at(ARENA, page) + offset, random_next(&random));
    }
}

static void tell_of_fault(int signal, struct signal_information *fault)
{
    printf("signal %d, code %d, at %p\n", signal, fault->code, fault->address);
    exit(0);
}

/* Tries any access, across a page boundary too, in a child that it may kill. */
static void try_access(void)
{
    char *address = page_at(ARENA, below(PAGES)) - 2 * below(2);
    bool writes = below(2), handles = below(2) && everything;

    pid_t child = must_fork();
    if (child == 0) {
        handle_signal(SIGSEGV, handles ? tell_of_fault : NULL);
        handle_signal(SIGBUS, handles ? tell_of_fault : NULL);
        if (writes)
            poke(address, 0x01020304);
        _exit(peek(address) % 100);
    }
    printf("access %p %d: %d\n", address, writes, wait_for(child));
}

/* Has the kernel copy from anywhere to anywhere, through the pipe. */
static void copy_through_pipe(void)
{
    static char rest[PAGE_SIZE];
    size_t size = 1 + below(PAGE_SIZE);
    char *from = ARENA + below((PAGES - 1) * PAGE_SIZE);
    char *to = page_at(ARENA, below(PAGES));

    long written = answer_of(write(ends[1], from, size));
    printf("write %p %zu: %ld\n", from, size, written);
    if (written <= 0)
        return;

    long count = answer_of(read(ends[0], to + below(PAGE_SIZE - size + 1), size));
    printf("read %p: %ld\n", to, count);
    if (count < 0)
        printf("left: %d\n", read(ends[0], rest, sizeof rest));
}

/* One of the two processes works while the other waits, so that the order of output is fixed. */
static void fork_and_take_turns(void)
{
    if (depth == MAX_DEPTH)
        return;

    struct gate turn = gate_create();
    uint32_t child_seed = random_next(&random);

    depth++;
    pid_t child = must_fork();
    if (child == 0) {
        gate_wait(turn);
        random.state = child_seed;
        take_steps(below(40));
        exit(below(100));
    }
    take_steps(below(20));
    gate_open(turn);
    printf("child: %d\n", wait_for(child));
    close(turn.ends[0]);
    close(turn.ends[1]);
    depth--;
}

static void take_steps(uint32_t count)
{
    static void (*const steps[])(void) = {
        map,
        map,
        unmap,
        move,
        use_file,
        protect,
        protect,
        use_heap,
        read_page,
        read_page,
        read_page,
        write_words,
        write_words,
        write_words,
        copy_through_pipe,
        copy_through_pipe,
    };

    for (uint32_t i = 0; i < count; i++) {
        if (below(40) == 0)
            fork_and_take_turns();
        else if (below(40) == 0)
            try_access();
        else
            steps[below(ARRAY_LENGTH(steps))]();
    }
}

int main(int argc, char **argv)
{
    uint32_t seed, steps;

    if (argc < 3 || !parse_number(argv[1], &seed) || !parse_number(argv[2], &steps))
        usage("SEED STEPS [all]");
    everything = argc > 3;
    random.state = scramble(seed);

    own_file = open(argv[0], O_RDONLY);
    EXPECT(lseek(own_file, 0, SEEK_END) >= FILE_PAGES * PAGE_SIZE);
    data_file = open("differential.data", O_RDWR | O_CREAT | O_TRUNC);
    EXPECT_EQUAL(ftruncate(data_file, FILE_PAGES * PAGE_SIZE), 0);
    EXPECT_EQUAL(pipe(ends), 0);
    heap = (char *)(((uintptr_t)sbrk(0) + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE);
    EXPECT(mmap(ARENA, PAGES * PAGE_SIZE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == ARENA);
    note((struct range){.count = PAGES}, READ_WRITE);

    take_steps(steps);
    for (uint32_t page = 0; page < PAGES; page++)
        if (allows(page, READ_WRITE))
            printf("final %u: %x\n", page, hash(page_at(ARENA, page), PAGE_SIZE));
    return 0;
}
