/* Resource limits. Those on the address space, data, the stack and locked memory can be changed. */
#include "common.h"

enum { RLIMIT_DATA = 2, RLIMIT_STACK, RLIMIT_CORE, RLIMIT_NPROC = 6, RLIMIT_NOFILE };
enum { RLIMIT_MEMLOCK = 8, RLIMIT_AS, RESOURCES = 16 };
enum { LARGEST_STACK = 1 << 30 };

#define NO_LIMIT UINT32_MAX

struct limit {
    uint32_t soft, hard;
};

struct limits {
    uint32_t is_set; /* a bit for each resource */
    struct limit of[RESOURCES];
};

PROCESS_RECORD(struct limits, limits_of);

static uint32_t is_in_use;

static struct limit limit_of(const struct process *process, uint32_t resource)
{
    if (limits_of(process)->is_set >> resource & 1)
        return limits_of(process)->of[resource];
    switch (resource) {
    case RLIMIT_STACK:
        return (struct limit){STACK_TOP - STACK_FLOOR, NO_LIMIT};
    case RLIMIT_CORE:
        return (struct limit){0, NO_LIMIT};
    case RLIMIT_NPROC:
        return (struct limit){PROCESS_LIMIT - 1, PROCESS_LIMIT - 1};
    case RLIMIT_NOFILE:
        return (struct limit){DESCRIPTOR_LIMIT, DESCRIPTOR_LIMIT};
    default:
        return (struct limit){NO_LIMIT, NO_LIMIT};
    }
}

static uint32_t own_limit(uint32_t resource)
{
    return limit_of(current_process(), resource).soft;
}

ON_IF(is_in_use, fork)
{
    *limits_of(event->child) = *limits_of(current_process());
}

/* Keeping to them */

static uint32_t bytes_left(uint32_t resource)
{
    uint32_t limit = own_limit(resource);

    if (limit == NO_LIMIT)
        return limit;
    return limit -
           min(limit, bytes_mapped(0, USER_END, resource == RLIMIT_DATA ? area_is_data : NULL));
}

static bool may_grow(uint32_t bytes, bool is_data)
{
    return bytes <= bytes_left(RLIMIT_AS) && (!is_data || bytes <= bytes_left(RLIMIT_DATA));
}

static syscall_handler *map_freely, *move_break_freely, *protect_freely;

static int map(const uint32_t *argument)
{
    uint32_t size = page_round_up(argument[1]);

    if ((argument[3] & MAP_FIXED) && user_range_is_valid(argument[0], size))
        size -= bytes_mapped(argument[0], argument[0] + size, NULL);
    if (!may_grow(size, (argument[2] & PROT_WRITE) && !(argument[3] & MAP_SHARED)))
        return -ENOMEM;
    return map_freely(argument);
}

static int move_break(const uint32_t *argument)
{
    vaddr_t old = page_round_up(current_process()->heap_end), new = page_round_up(argument[0]);

    if (new > old && !may_grow(new - old, true))
        return (int)current_process()->heap_end;
    return move_break_freely(argument);
}

static int protect(const uint32_t *argument)
{
    vaddr_t start = argument[0], end = start + argument[1];
    uint32_t new_data = 0;

    if ((argument[2] & PROT_WRITE) && user_range_is_valid(start, argument[1]))
        areas_for_each (area, own_space(), start, end)
            if (!area->is_shared && !area_allows(area, ACCESS_WRITE))
                new_data += min(end, area->end) - max(start, area->start);
    return new_data > bytes_left(RLIMIT_DATA) ? -ENOMEM : protect_freely(argument);
}

static void set_stack_floor(struct space *space)
{
    space->stack_floor = STACK_TOP - page_round_down(min(own_limit(RLIMIT_STACK), LARGEST_STACK));
}

ON_IF(is_in_use, space_created)
{
    set_stack_floor(event->space);
}

/* The stack counts towards the address space too. */
ON_IF(is_in_use, fault)
{
    const struct area *above = area_at_or_above(event->space, event->address);

    set_stack_floor(event->space);
    if (above && above->kind == AREA_STACK && event->address < above->start &&
        !may_grow(above->start - page_round_down(event->address), false))
        event->space->stack_floor = above->start;
}

static uint32_t lockable_bytes(void)
{
    return own_limit(RLIMIT_MEMLOCK);
}

/* Until the first limit is set, no call and no fault pays for any of this. */
static void start_limiting(void)
{
    map_freely = syscall_wrap(192, map);
    move_break_freely = syscall_wrap(45, move_break);
    protect_freely = syscall_wrap(125, protect);
    space_may_grow = may_grow;
    bytes_allowed_locked = lockable_bytes;
    trace_start(&is_in_use);
}

/* The calls */

static int set_limit(struct process *process, uint32_t resource, struct limit limit)
{
    uint32_t kept_to = 1 << RLIMIT_DATA | 1 << RLIMIT_STACK | 1 << RLIMIT_MEMLOCK | 1 << RLIMIT_AS |
                       1 << RLIMIT_CORE; /* no process leaves a core file */

    if (limit.soft > limit.hard ||
        (!(kept_to >> resource & 1) && limit.soft != limit_of(process, resource).soft))
        return -EINVAL;
    if (!is_in_use)
        start_limiting();
    limits_of(process)->is_set |= 1u << resource;
    limits_of(process)->of[resource] = limit;
    set_stack_floor(own_space());
    return 0;
}

SYSCALL(ugetrlimit, 191)
{
    if (argument[0] >= RESOURCES)
        return -EINVAL;

    struct limit limit = limit_of(current_process(), argument[0]);
    return user_write(argument[1], &limit, sizeof(limit));
}

SYSCALL(setrlimit, 75)
{
    struct limit limit;

    if (user_read(&limit, argument[1], sizeof(limit)) < 0)
        return -EFAULT;
    return argument[0] < RESOURCES ? set_limit(current_process(), argument[0], limit) : -EINVAL;
}

static uint64_t widen(uint32_t limit)
{
    return limit == NO_LIMIT ? UINT64_MAX : limit;
}

static uint32_t narrow(uint64_t limit)
{
    return limit < NO_LIMIT ? (uint32_t)limit : NO_LIMIT;
}

SYSCALL(prlimit64, 340)
{
    uint64_t given[2];

    if (argument[2] && user_read(given, argument[2], sizeof(given)) < 0)
        return -EFAULT;

    struct process *process = process_named(argument[0]);
    if (!process)
        return -ESRCH;
    if (argument[1] >= RESOURCES)
        return -EINVAL;

    struct limit old = limit_of(process, argument[1]);
    int error = argument[2] ? set_limit(process, argument[1],
                                        (struct limit){narrow(given[0]), narrow(given[1])})
                            : 0;
    if (error || !argument[3])
        return error;
    return user_write(argument[3], (uint64_t[]){widen(old.soft), widen(old.hard)}, sizeof(given));
}
