/* Failures on request, so that tests reach the code that handles them. */
#include "dev/disk.h"
#include "lib/option.h"
#include "syscall/syscall.h"

NUMBER_OPTION(injection_allowed, "inject", 0, 0, 1);

/* How many operations of each kind are left until one fails; 0 if none is to. */
static uint32_t countdown[FL_FAIL_SWAP_READ + 1];

static bool failure_is_due(enum fl_failure kind)
{
    return countdown[kind] && --countdown[kind] == 0;
}

static bool fail_allocation(void)
{
    return failure_is_due(FL_FAIL_ALLOCATION);
}

ON_IF(injection_allowed, disk_request)
{
    bool is_write = event->request->direction == DISK_WRITE;

    event->request->failed = failure_is_due(is_write ? FL_FAIL_SWAP_WRITE : FL_FAIL_SWAP_READ);
}

ON_IF(injection_allowed, configure)
{
    allocation_fails = fail_allocation;
}

SYSCALL(inject, FL_INJECT)
{
    uint32_t kind = argument[0];

    if (!injection_allowed)
        return -EPERM;
    if (kind >= ARRAY_SIZE(countdown) || argument[1] > INT32_MAX)
        return -EINVAL;

    uint32_t left = countdown[kind];
    countdown[kind] = argument[1];
    return (int)left;
}
