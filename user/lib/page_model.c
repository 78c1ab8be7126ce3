#include <errno.h>
#include <page_model.h>
#include <stdlib.h>
#include <unistd.h>

#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))
#define READ_WRITE (PROT_READ | PROT_WRITE)

/* Two numbers describe a whole page, so that the model is small beside what it describes. */
struct modelled_page {
    uint32_t pattern; /* word i holds pattern * (2i + 1), so 0 is a page of zeros ... */
    uint32_t mark;    /* ... except that word mark % PAGE_WORDS holds the mark, unless it is 0 */
    uint8_t protection;
    bool mapped;
};

static void require(bool succeeded, const char *call)
{
    if (!succeeded)
        die("%s failed in process %d: %s", call, getpid(), strerror(errno));
}

void *model_address(const struct page_model *model, uint32_t page)
{
    return model->memory + page * PAGE_SIZE;
}

static volatile uint32_t *word_at(const struct page_model *model, uint32_t page, uint32_t index)
{
    return (volatile uint32_t *)model_address(model, page) + index % PAGE_WORDS;
}

static uint32_t expected_word(const struct modelled_page *page, uint32_t index)
{
    index %= PAGE_WORDS;
    if (page->mark != 0 && page->mark % PAGE_WORDS == index)
        return page->mark;
    return page->pattern * (2 * index + 1);
}

static void compare(const struct page_model *model, uint32_t page, uint32_t index, uint32_t found)
{
    uint32_t expected = expected_word(&model->pages[page], index);

    if (found != expected)
        die("wrong data in process %d at %p: 0x%08x, not 0x%08x", getpid(),
            (void *)word_at(model, page, index), found, expected);
}

static void check_word(const struct page_model *model, uint32_t page, uint32_t index)
{
    compare(model, page, index, *word_at(model, page, index));
}

void model_check_page(const struct page_model *model, uint32_t page)
{
    if (model->pages[page].protection == PROT_NONE)
        return;
    for (uint32_t index = 0; index < PAGE_WORDS; index++)
        check_word(model, page, index);
}

void model_check_sample(const struct page_model *model, uint32_t page, uint32_t choice)
{
    if (model->pages[page].protection == PROT_NONE)
        return;
    check_word(model, page, model->pages[page].mark);
    check_word(model, page, 0);
    check_word(model, page, PAGE_WORDS - 1);
    check_word(model, page, choice);
}

static void make_writable(struct page_model *model, uint32_t page)
{
    if (!model->pages[page].mapped)
        model_map(model, page, 1);
    else if (model->pages[page].protection != READ_WRITE)
        model_protect(model, page, 1, READ_WRITE);
}

void model_write_page(struct page_model *model, uint32_t page, uint32_t pattern)
{
    make_writable(model, page);
    model->pages[page].pattern = pattern;
    model->pages[page].mark = 0;
    for (uint32_t index = 0; index < PAGE_WORDS; index++)
        *word_at(model, page, index) = expected_word(&model->pages[page], index);
}

void model_write_word(struct page_model *model, uint32_t page, uint32_t value)
{
    make_writable(model, page);

    uint32_t old_mark = model->pages[page].mark;
    /* A write comes first, so that write faults meet absent pages too. It changes nothing. */
    __atomic_fetch_or(word_at(model, page, old_mark), 0, __ATOMIC_RELAXED);
    check_word(model, page, old_mark);

    model->pages[page].mark = value;
    *word_at(model, page, old_mark) = expected_word(&model->pages[page], old_mark);
    *word_at(model, page, value) = expected_word(&model->pages[page], value);
}

/* Copies one word by way of a pipe. */
static void copy_through(const int ends[2], volatile uint32_t *to, const volatile uint32_t *from)
{
    require(write(ends[1], (const void *)from, sizeof *from) == sizeof *from, "write");
    require(read(ends[0], (void *)to, sizeof *to) == sizeof *to, "read");
}

void model_write_through_pipe(struct page_model *model, uint32_t page, uint32_t value)
{
    int ends[2];
    uint32_t word;

    make_writable(model, page);
    require(pipe(ends) == 0, "pipe");

    uint32_t changed[] = {model->pages[page].mark, value};
    copy_through(ends, &word, word_at(model, page, changed[0]));
    compare(model, page, changed[0], word);

    model->pages[page].mark = value;
    for (size_t i = 0; i < ARRAY_LENGTH(changed); i++) {
        word = expected_word(&model->pages[page], changed[i]);
        copy_through(ends, word_at(model, page, changed[i]), &word);
    }
    close(ends[0]);
    close(ends[1]);
}

void model_map(struct page_model *model, uint32_t first, uint32_t count)
{
    void *address = model_address(model, first);
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;

    require(mmap(address, count * PAGE_SIZE, READ_WRITE, flags, -1, 0) == address, "mmap");
    for (uint32_t page = first; page < first + count; page++)
        model->pages[page] = (struct modelled_page){.protection = READ_WRITE, .mapped = true};
}

void model_unmap(struct page_model *model, uint32_t first, uint32_t count)
{
    require(munmap(model_address(model, first), count * PAGE_SIZE) == 0, "munmap");
    for (uint32_t page = first; page < first + count; page++)
        model->pages[page] = (struct modelled_page){.protection = PROT_NONE, .mapped = false};
}

/* How many of these pages come before the first unmapped one. */
static uint32_t mapped_run(const struct page_model *model, uint32_t first, uint32_t count)
{
    uint32_t run = 0;

    while (run < count && model->pages[first + run].mapped)
        run++;
    return run;
}

void model_protect(struct page_model *model, uint32_t first, uint32_t count, int protection)
{
    count = mapped_run(model, first, count);
    if (count == 0)
        return;
    require(mprotect(model_address(model, first), count * PAGE_SIZE, protection) == 0, "mprotect");
    for (uint32_t page = first; page < first + count; page++)
        model->pages[page].protection = protection;
}

void model_advise(struct page_model *model, uint32_t first, uint32_t count, int advice)
{
    count = mapped_run(model, first, count);
    if (count == 0)
        return;

    bool is_taken = madvise(model_address(model, first), count * PAGE_SIZE, advice) == 0;
    require(is_taken || errno == ENOSYS, "madvise");
    for (uint32_t page = first; is_taken && advice == MADV_DONTNEED && page < first + count; page++)
        model->pages[page].pattern = model->pages[page].mark = 0;
}

struct page_model model_create(uint32_t count)
{
    /* Far from where the kernel puts other mappings, or they would fill the holes in this one. */
    void *memory =
        mmap((void *)0x30000000, count * PAGE_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct page_model model = {memory, calloc(count, sizeof *model.pages)};

    require(memory != MAP_FAILED, "mmap");
    require(model.pages != NULL, "calloc");
    model_map(&model, 0, count);
    return model;
}
