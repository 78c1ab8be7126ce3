#include <files.h>
#include <must.h>
#include <shared_model.h>

#define READ_WRITE (PROT_READ | PROT_WRITE)

enum { PAGE_WORDS = PAGE_SIZE / sizeof(uint32_t), NO_WORD = PAGE_WORDS, UNKNOWN = 0, MARK = 2 };

static int file;
static uint32_t page_count, own_word = NO_WORD;
static volatile uint32_t (*pages)[PAGE_WORDS];
static bool *word_is_taken; /* shared too */
static uint32_t *expected;  /* in each page; what we store is odd */

static void *map(size_t size, int flags, off_t offset)
{
    void *address = mmap(NULL, size, READ_WRITE, flags, file, offset);

    must(address == MAP_FAILED ? -1 : 0, "mmap");
    return address;
}

void shared_create(uint32_t count)
{
    if ((file = open_temporary()) < 0 && errno == ENOSYS)
        return;
    page_count = count;
    must(ftruncate(must(file, "cannot make a file"), count * PAGE_SIZE), "ftruncate");
    pages = map(count * PAGE_SIZE, MAP_SHARED, 0);
    word_is_taken = map(PAGE_WORDS, MAP_SHARED | MAP_ANONYMOUS, 0);
    expected = map(count * sizeof(*expected), MAP_PRIVATE | MAP_ANONYMOUS, 0);
    own_word = shared_take_word();
}

uint32_t shared_take_word(void)
{
    for (uint32_t word = 0; pages && word < PAGE_WORDS; word++)
        if (!__atomic_exchange_n(&word_is_taken[word], true, __ATOMIC_SEQ_CST))
            return word;
    return NO_WORD;
}

void shared_adopt_word(uint32_t word)
{
    own_word = word;
    for (uint32_t page = 0; page < page_count; page++)
        expected[page] = UNKNOWN;
}

void shared_mark_word(void)
{
    if (own_word != NO_WORD)
        pages[own_word % page_count][own_word] = MARK;
}

void shared_free_word(uint32_t word, bool expect_mark)
{
    if (word == NO_WORD)
        return;
    if (expect_mark && pages[word % page_count][word] != MARK)
        die("process %d does not see its child's last store to the shared file", getpid());
    pages[word % page_count][word] = UNKNOWN;
    word_is_taken[word] = false;
}

static void compare(uint32_t page, uint32_t found, const char *way)
{
    if (expected[page] != UNKNOWN && found != expected[page])
        die("wrong data in process %d, in page %u of the shared file by %s: 0x%08x, not 0x%08x",
            getpid(), page, way, found, expected[page]);
}

static off_t offset_of(uint32_t page)
{
    return page * PAGE_SIZE + own_word * sizeof(uint32_t);
}

void shared_load(uint32_t choice)
{
    if (own_word != NO_WORD)
        compare(choice % page_count, pages[choice % page_count][own_word], "a load");
}

void shared_store(uint32_t choice)
{
    if (own_word == NO_WORD)
        return;

    uint32_t page = choice % page_count;
    compare(page, __atomic_exchange_n(&pages[page][own_word], choice | 1, __ATOMIC_SEQ_CST),
            "a store");
    expected[page] = choice | 1;
}

void shared_read(uint32_t choice)
{
    uint32_t found = 0;

    if (own_word == NO_WORD)
        return;
    must(pread(file, &found, sizeof found, offset_of(choice % page_count)), "pread");
    compare(choice % page_count, found, "pread");
}

void shared_write(uint32_t choice)
{
    uint32_t value = choice | 1;

    if (own_word == NO_WORD)
        return;
    if (pwrite(file, &value, sizeof value, offset_of(choice % page_count)) == sizeof value)
        expected[choice % page_count] = value;
    else if (errno != ENOSPC)
        must(-1, "pwrite");
}

void shared_sync(uint32_t choice)
{
    if (own_word != NO_WORD && msync((void *)pages[choice % page_count], PAGE_SIZE, MS_SYNC) < 0 &&
        errno != ENOSPC)
        must(-1, "msync");
}

void shared_copy(uint32_t choice)
{
    if (own_word == NO_WORD)
        return;

    uint32_t page = choice % page_count;
    uint32_t *copy = map(PAGE_SIZE, MAP_PRIVATE, page * PAGE_SIZE);
    compare(page, __atomic_fetch_add(&copy[own_word], 1, __ATOMIC_SEQ_CST), "a private mapping");
    munmap(copy, PAGE_SIZE);
    shared_load(page);
}

/* For a while, a page is mapped twice in one process. */
void shared_move(uint32_t choice)
{
    void *old = (void *)pages;

    if (own_word == NO_WORD)
        return;
    shared_store(choice);
    pages = map(page_count * PAGE_SIZE, MAP_SHARED, 0);
    shared_load(choice);
    munmap(old, page_count * PAGE_SIZE);
}
