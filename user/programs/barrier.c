/*
 * A write barrier. To keep a copy of its heap up to date, the program makes the heap read-only, and
 * learns from the faults which pages change. Garbage collectors and live migration do the same.
 */
#include <handlers.h>
#include <must.h>
#include <random.h>
#include <stdio.h>

enum { MOST_PAGES = 4096 };

static uint32_t pages = 64, rounds = 5, writes = 12;

static char *heap, *copy;
static volatile bool has_changed[MOST_PAGES];

/* Only a page's first write in a round costs a fault. */
static void on_write(int signal, struct signal_information *fault)
{
    uint32_t page = ((uintptr_t)fault->address - (uintptr_t)heap) / PAGE_SIZE;

    if (page >= pages) {
        handle_signal(signal, NULL); /* a real bug, so let it kill us */
        return;
    }
    has_changed[page] = true;
    must(mprotect(heap + page * PAGE_SIZE, PAGE_SIZE, PROT_READ | PROT_WRITE), "mprotect");
}

/* Returns how many pages it copied. */
static uint32_t update_copy(void)
{
    uint32_t copied = 0;

    for (uint32_t page = 0; page < pages; page++) {
        if (has_changed[page]) {
            memcpy(copy + page * PAGE_SIZE, heap + page * PAGE_SIZE, PAGE_SIZE);
            has_changed[page] = false;
            copied++;
        }
    }
    must(mprotect(heap, pages * PAGE_SIZE, PROT_READ), "mprotect");
    return copied;
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"PAGES", "pages of the heap", &pages, 1, MOST_PAGES},
        {"ROUNDS", "times to update the copy", &rounds, 1, UINT32_MAX},
        {"WRITES", "random writes in each round", &writes, 0, UINT32_MAX},
    };
    struct random random = {1};

    parse_parameters(argc, argv, "Finds the pages that it writes, by making them read-only.",
                     parameters, ARRAY_LENGTH(parameters));
    heap = map_pages(pages);
    copy = map_pages(pages);
    must(handle_signal(SIGSEGV, on_write), "cannot handle SIGSEGV");
    update_copy();

    for (uint32_t round = 1; round <= rounds; round++) {
        for (uint32_t i = 0; i < writes; i++)
            ((volatile char *)heap)[random_below(&random, pages * PAGE_SIZE)]++;
        printf("round %u: copied %u of %u pages\n", round, update_copy(), pages);
    }
    if (memcmp(heap, copy, pages * PAGE_SIZE) != 0)
        die("the copy differs from the heap");
    printf("barrier: verified\n");
    return 0;
}
