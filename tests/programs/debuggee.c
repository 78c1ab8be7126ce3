/* Touches memory in known ways for the tests of GDB, which find each line by its comment. */
#include <process.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PAGES = 16, CHILDREN = 3 };

static _Alignas(PAGE_SIZE) volatile char pages[PAGES][PAGE_SIZE];
static volatile int identity;

/* Its name is also that of a function in the kernel. */
__attribute__((noinline)) static void evict(void)
{
    pages[0][7] = 1; /* first write */
    pages[1][7] = 2; /* second write */
    pages[2][7] = 3; /* third write */
    for (int page = 3; page < PAGES; page++)
        pages[page][7] = 4;
}

__attribute__((noinline)) static _Noreturn void run_child(int number)
{
    identity = number + 1;
    pages[PAGES - 1][7] = 5;            /* child's write */
    sleep_ms(10 * (CHILDREN - number)); /* child's sleep */
    identity = 0;                       /* child wakes */
    exit(0);
}

/* Nothing else is in its page, so its first instruction faults. */
__attribute__((noinline, aligned(PAGE_SIZE), section(".text.far"))) static void far_away(void)
{
    identity = 7; /* far write */
}
__asm__(".pushsection .text.far, 1; .balign 4096; .popsection");

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "";

    evict();
    if (strcmp(mode, "fork") == 0) {
        for (int child = 0; child < CHILDREN; child++)
            if (must_fork() == 0)
                run_child(child);
        for (int child = 0; child < CHILDREN; child++)
            wait_for(-1);
    }
    if (strcmp(mode, "read") == 0)
        read(0, (char *)pages[0], 1); /* system call */
    if (strcmp(mode, "far") == 0)
        far_away();
    if (strcmp(mode, "crash") == 0)
        *(volatile char *)main = 0; /* bad write */
    return pages[0][7];             /* read back */
}
