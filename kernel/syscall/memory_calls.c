/* The address space. */
#include "syscall/syscall.h"

enum { MAP_HINTS = 0x35800 }; /* DENYWRITE, EXECUTABLE, NORESERVE, NONBLOCK, STACK */

bool range_is_free(vaddr_t start, uint32_t size)
{
    struct area *above = area_at_or_above(own_space(), start);

    return start >= USER_START && user_range_is_valid(start, size) &&
           (!above || above->start >= start + size);
}

static int resize_heap(vaddr_t old_end, vaddr_t new_end)
{
    if (new_end <= old_end)
        return new_end == old_end ? 0 : space_unmap(own_space(), new_end, old_end);
    if (!range_is_free(old_end, new_end - old_end + PAGE_SIZE))
        return -ENOMEM;
    return space_map(own_space(),
                     &(struct area){old_end, new_end, PROT_READ | PROT_WRITE, AREA_HEAP});
}

SYSCALL(brk, 45)
{
    struct process *self = current_process();
    vaddr_t end = argument[0];

    if (end >= self->heap_start && end <= MAPPINGS_TOP &&
        resize_heap(page_round_up(self->heap_end), page_round_up(end)) == 0)
        self->heap_end = end;
    return (int)self->heap_end;
}

SYSCALL(munmap, 91)
{
    vaddr_t start = argument[0];
    uint32_t size = argument[1];

    if (!page_aligned(start) || size == 0 || !user_range_is_valid(start, size))
        return -EINVAL;
    return space_unmap(own_space(), start, start + page_round_up(size));
}

SYSCALL(mprotect, 125)
{
    vaddr_t start = argument[0];
    uint32_t size = argument[1], protection = argument[2];

    if (!page_aligned(start))
        return -EINVAL;
    if (size == 0)
        return 0;
    if (protection & ~ALL_PROTECTIONS)
        return -EINVAL;
    if (!user_range_is_valid(start, size))
        return -ENOMEM;
    return space_protect(own_space(), start, start + page_round_up(size), protection);
}

/* Chooses where the area goes, and maps it there. */
int syscall_map(struct area *area, vaddr_t wish, uint32_t size, uint32_t flags)
{
    uint32_t optional_flags = MAP_FIXED | MAP_FIXED_NOREPLACE | MAP_ANONYMOUS | MAP_HINTS;
    bool is_fixed = flags & (MAP_FIXED | MAP_FIXED_NOREPLACE);

    if (size == 0 || (flags & ~optional_flags) != MAP_PRIVATE)
        return -EINVAL;
    if (!user_range_is_valid(is_fixed ? wish : 0, size))
        return -ENOMEM;
    size = page_round_up(size);
    if (area->file_page > UINT32_MAX - size / PAGE_SIZE)
        return -EOVERFLOW;
    if (is_fixed && !page_aligned(wish))
        return -EINVAL;
    if (is_fixed && wish < USER_START)
        return -EPERM;
    if ((flags & MAP_FIXED_NOREPLACE) && !range_is_free(wish, size))
        return -EEXIST;

    wish = page_round_down(wish);
    area->start = is_fixed || range_is_free(wish, size) ? wish : space_find_gap(own_space(), size);
    area->end = area->start + size;
    return area->start && space_map(own_space(), area) == 0 ? (int)area->start : -ENOMEM;
}

SYSCALL(mmap2, 192)
{
    struct area area = {.protection = argument[2] & ALL_PROTECTIONS};

    return argument[3] & MAP_ANONYMOUS ? syscall_map(&area, argument[0], argument[1], argument[3])
                                       : -ENOSYS;
}
