/*
 * A pager in user space. It does with mprotect, a file and a handler for SIGSEGV what the kernel
 * does with PTEs, swap and its fault handler. A program cannot see the dirty bit, so a page comes
 * in read-only, and a second fault tells of the first write.
 */
#include <files.h>
#include <handlers.h>
#include <must.h>
#include <random.h>
#include <stdio.h>

enum state { ABSENT, CLEAN, DIRTY };

static uint32_t pages = 32, frames = 8, references = 200;

static char *memory;
static int swap_file;
static uint8_t *states;       /* of each page */
static uint32_t *frame_holds; /* a ring, in order of arrival */
static uint32_t page_ins, first_writes, page_outs;

static char *address_of(uint32_t page)
{
    return memory + page * PAGE_SIZE;
}

static void set_state(uint32_t page, enum state state)
{
    static const int rights[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE};

    must(mprotect(address_of(page), PAGE_SIZE, rights[state]), "mprotect");
    states[page] = state;
}

static void evict(uint32_t page)
{
    if (states[page] == DIRTY) {
        must(pwrite(swap_file, address_of(page), PAGE_SIZE, page * PAGE_SIZE), "pwrite");
        page_outs++;
    }
    must(madvise(address_of(page), PAGE_SIZE, MADV_DONTNEED), "madvise"); /* frees the real frame */
    set_state(page, ABSENT);
}

/* The policy is FIFO. */
static void bring_in(uint32_t page)
{
    if (page_ins >= frames)
        evict(frame_holds[page_ins % frames]);
    frame_holds[page_ins++ % frames] = page;

    set_state(page, DIRTY); /* so that the kernel may write to it */
    must(pread(swap_file, address_of(page), PAGE_SIZE, page * PAGE_SIZE), "pread");
    set_state(page, CLEAN);
}

/* Returning runs the instruction again. */
static void on_fault(int signal, struct signal_information *fault)
{
    uint32_t page = ((uintptr_t)fault->address - (uintptr_t)memory) / PAGE_SIZE;

    if (page >= pages) {
        handle_signal(signal, NULL); /* a real bug, so let it kill us */
    } else if (states[page] == ABSENT) {
        bring_in(page);
    } else {
        set_state(page, DIRTY);
        first_writes++;
    }
}

/* Knows nothing of the above. Half of its references add 1 to a page's first word. */
static void work(void)
{
    struct random random = {1};
    uint32_t added = 0, found = 0;

    for (uint32_t i = 0; i < references; i++) {
        volatile uint32_t *word = (uint32_t *)address_of(random_below(&random, pages));
        uint32_t value = *word;

        if (random_below(&random, 2)) {
            *word = value + 1;
            added++;
        }
    }
    for (uint32_t page = 0; page < pages; page++)
        found += *(volatile uint32_t *)address_of(page);
    if (found != added)
        die("%u writes were made, but %u were found", added, found);
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"PAGES", "pages to manage", &pages, 1, 4096},
        {"FRAMES", "how many of them may be present", &frames, 1, 4096},
        {"REFERENCES", "random references to make", &references, 0, UINT32_MAX},
    };

    parse_parameters(argc, argv, "Pages its own memory, with a handler for SIGSEGV.", parameters,
                     ARRAY_LENGTH(parameters));
    memory = map_pages(pages);
    states = map_pages(1);
    frame_holds = map_pages(sizeof(*frame_holds));
    swap_file = must(open_temporary(), "cannot make a file");
    must(mprotect(memory, pages * PAGE_SIZE, PROT_NONE), "mprotect");
    must(handle_signal(SIGSEGV, on_fault), "cannot handle SIGSEGV");

    work();
    __asm__ volatile("" ::: "memory"); /* the compiler does not know that a handler has run */
    printf("userpager: page_ins=%u first_writes=%u page_outs=%u, verified\n", page_ins,
           first_writes, page_outs);
    return 0;
}
