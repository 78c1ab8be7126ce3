/* Crashes on request, to show how each kind is diagnosed. */
#include "arch/segment.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "seams.h"

enum crash { NO_CRASH, CRASH_PANIC, CRASH_FAULT, CRASH_STACK, CRASH_TRIPLE };

CHOICE_OPTION(crash, "crash", "none", "panic", "fault", "stack", "triple");

/* NOLINTNEXTLINE(misc-no-recursion) */
static __attribute__((noinline)) uint32_t overflow_stack(uint32_t depth)
{
    volatile uint32_t ballast[32] = {depth};

    return depth == UINT32_MAX ? 0 : overflow_stack(depth + 1) + ballast[0];
}

static __attribute__((noinline)) void crash_if_asked(void)
{
    static uint32_t *volatile nowhere;

    if (crash == CRASH_PANIC)
        panic("crash=panic asked for this");
    if (crash == CRASH_FAULT)
        *nowhere = 1; /* NOLINT(clang-analyzer-core.NullDereference) */
    if (crash == CRASH_STACK)
        print("%u\n", overflow_stack(0));
    if (crash == CRASH_TRIPLE) /* with no interrupt table, a trap resets the machine */
        __asm__ volatile("lidt %0; ud2" : : "m"((struct table_register){0}));
}

ON(start)
{
    crash_if_asked();
}
