/* mlock and its kin. */
#include "lock/lock.h"

enum { MCL_CURRENT = 1, MCL_FUTURE = 2, MCL_ONFAULT = 4, MAP_LOCKED = 0x2000 };

PROCESS_RECORD(uint32_t, mlockall_flags);

ON(exec)
{
    *mlockall_flags(event->process) = 0;
}

static bool is_locked(const struct area *area)
{
    return area->tags & TAG_LOCKED;
}

/* Whether RLIMIT_MEMLOCK lets the process lock so many more bytes: 0, -EPERM or `refusal`. */
static int check_limit(uint32_t bytes, int refusal)
{
    uint32_t limit = bytes_allowed_locked ? bytes_allowed_locked() : UINT32_MAX;

    if (limit == 0)
        return -EPERM;
    return (uint64_t)bytes_mapped(0, USER_END, is_locked) + bytes > limit ? refusal : 0;
}

static int lock(vaddr_t address, uint32_t size, bool on_fault)
{
    vaddr_t start = page_round_down(address), end = page_round_up(address + size);

    if (!user_range_is_valid(address, size))
        return -ENOMEM;

    int error = check_limit(size ? end - start - bytes_mapped(start, end, is_locked) : 0, -ENOMEM);
    if (error || size == 0)
        return error;

    /* The stack grows by stretching its lowest area. Leave one there that is not locked. */
    if (area_find(own_space(), start) && !area_find(own_space(), start - PAGE_SIZE))
        area_grow_stack(own_space(), start - PAGE_SIZE);
    if (!on_fault)
        return lock_range(own_space(), start, end);
    return areas_first_hole(own_space(), start, end) == end &&
                   lock_has_room(own_space(), start, end, 0) &&
                   lock_tag(own_space(), start, end, true)
               ? 0
               : -ENOMEM;
}

SYSCALL(mlock, 150)
{
    return lock(argument[0], argument[1], false);
}

SYSCALL(mlock2, 376)
{
    enum { MLOCK_ONFAULT = 1 };

    return argument[2] & ~MLOCK_ONFAULT ? -EINVAL : lock(argument[0], argument[1], argument[2]);
}

SYSCALL(munlock, 151)
{
    vaddr_t start = page_round_down(argument[0]), end = page_round_up(argument[0] + argument[1]);

    if (!user_range_is_valid(argument[0], argument[1]))
        return -ENOMEM;
    if (argument[1] == 0)
        return 0;

    vaddr_t hole = areas_first_hole(own_space(), start, end); /* like Linux, go as far as that */
    return lock_tag(own_space(), start, hole, false) && hole == end ? 0 : -ENOMEM;
}

/* Everything at once */

/* As on Linux, a page that cannot be brought in is no error here. */
static bool lock_and_populate(vaddr_t start, vaddr_t end, uint32_t flags)
{
    if (!lock_tag(own_space(), start, end, true))
        return false;
    if (!(flags & MCL_ONFAULT))
        space_populate(start, end);
    return true;
}

SYSCALL(mlockall, 152)
{
    uint32_t flags = argument[0];
    uint32_t unlocked = bytes_mapped(0, USER_END, NULL) - bytes_mapped(0, USER_END, is_locked);

    if ((flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT)) || !(flags & ~MCL_ONFAULT))
        return -EINVAL;

    int error = check_limit(flags & MCL_CURRENT ? unlocked : 0, -ENOMEM);
    if (error)
        return error;
    if ((flags & MCL_CURRENT) &&
        !(lock_has_room(own_space(), 0, USER_END, 0) && lock_and_populate(0, USER_END, flags)))
        return -ENOMEM;
    *mlockall_flags(current_process()) = flags & MCL_FUTURE ? flags : 0;
    return 0;
}

SYSCALL(munlockall, 153)
{
    *mlockall_flags(current_process()) = 0;
    lock_tag(own_space(), 0, USER_END, false); /* which splits no area, and so cannot fail */
    return 0;
}

/* New memory */

static syscall_handler *map_unlocked, *move_break_unlocked;

static int check_new_memory(uint32_t size, bool needs_frames)
{
    int error = check_limit(size, -EAGAIN);

    return !error && needs_frames && !lock_has_room(own_space(), 0, 0, size / PAGE_SIZE) ? -EAGAIN
                                                                                         : error;
}

static int map(const uint32_t *argument)
{
    uint32_t flags = *mlockall_flags(current_process()), size = page_round_up(argument[1]);

    if (!flags && !(argument[3] & MAP_LOCKED))
        return map_unlocked(argument);

    int result = check_new_memory(size, argument[2] != PROT_NONE);
    if (result == 0)
        result = map_unlocked((uint32_t[]){argument[0], argument[1], argument[2],
                                           argument[3] & ~MAP_LOCKED, argument[4], argument[5]});
    if (!page_aligned(result) || lock_and_populate(result, result + size, flags))
        return result;
    space_unmap(own_space(), result, result + size);
    return -ENOMEM;
}

static int move_break(const uint32_t *argument)
{
    struct process *self = current_process();
    vaddr_t old = page_round_up(self->heap_end), new = page_round_up(argument[0]);

    if (!*mlockall_flags(self) || new <= old)
        return move_break_unlocked(argument);
    if (check_new_memory(new - old, true) == 0 && move_break_unlocked(argument) == (int)argument[0])
        lock_and_populate(old, new, *mlockall_flags(self));
    return (int)self->heap_end;
}

ON(start)
{
    map_unlocked = syscall_wrap(192, map);
    move_break_unlocked = syscall_wrap(45, move_break);
}
