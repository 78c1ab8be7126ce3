/* madvise and mincore: a program says what it knows of its future, and asks what is resident. */
#include "common.h"
#include "prefetch/prefetch.h"

enum advice { NORMAL, RANDOM, SEQUENTIAL, WILL_NEED, DONT_NEED };

COUNTER(advice_calls, "madvise calls that were followed");

/* Brings in the page if it is in swap or in a file, perhaps with others. Returns how many came. */
static uint32_t fetch(struct area *area, vaddr_t address, vaddr_t end, uint32_t limit)
{
    const pte_t *pte = pte_find(area->space->directory, address);

    if (pte && pte_kind(pte) == PTE_SWAPPED)
        return prefetch_run(area->space, address, end, limit);
    if (area->kind == AREA_FILE && area_allows(area, ACCESS_READ) && !page_at(area->space, address))
        return fault_ahead(area->space, address, ACCESS_READ) == FAULT_RESOLVED;
    return 0;
}

/* Fetches no more than half a pool: the rest would push that out again. */
static int read_ahead(struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t budget = space->pool->capacity / 2;

    areas_for_each (area, space, start, end) {
        vaddr_t last = min(end, area->end);

        for (vaddr_t address = max(start, area->start); address < last && budget > 0;
             address += PAGE_SIZE)
            budget -= fetch(area, address, last, budget);
    }
    return 0;
}

/* The next touch finds zeros, or the file's contents. */
static int discard(struct space *space, vaddr_t start, vaddr_t end)
{
    areas_for_each (area, space, start, end) {
        if (area->tags & TAG_LOCKED)
            return -EINVAL;
        space_discard(space, max(start, area->start), min(end, area->end));
    }
    return 0;
}

static int remember(struct space *space, vaddr_t start, vaddr_t end, enum advice advice)
{
    uint8_t tag = advice == RANDOM ? TAG_RANDOM : advice == SEQUENTIAL ? TAG_SEQUENTIAL : 0;

    return areas_tag(space, start, end, TAG_RANDOM | TAG_SEQUENTIAL, tag) ? 0 : -EAGAIN;
}

SYSCALL(madvise, 219)
{
    static const char *const names[] = {"normal", "random", "sequential", "willneed", "dontneed"};
    struct space *space = own_space();
    vaddr_t start = argument[0], end = start + page_round_up(argument[1]);
    uint32_t advice = argument[2];

    if (!page_aligned(start) || advice >= ARRAY_SIZE(names))
        return -EINVAL;
    if (!user_range_is_valid(start, argument[1]))
        return -ENOMEM;
    if (start == end)
        return 0;
    advice_calls.value++;
    EVENT("advice", "space=%u start=%x end=%x advice=%s", space->index, start, end, names[advice]);

    int result = advice == WILL_NEED   ? read_ahead(space, start, end)
                 : advice == DONT_NEED ? discard(space, start, end)
                                       : remember(space, start, end, advice);

    /* Like Linux, follow the advice where there are areas, and then complain of the holes. */
    return result == 0 && areas_first_hole(space, start, end) < end ? -ENOMEM : result;
}

SYSCALL(mincore, 218)
{
    vaddr_t start = argument[0], vector = argument[2];
    uint32_t size = argument[1];

    if (!page_aligned(start))
        return -EINVAL;
    if (!user_range_is_valid(start, size))
        return -ENOMEM;

    for (vaddr_t address = start; address < start + size; address += PAGE_SIZE) {
        const struct area *area = area_find(own_space(), address);

        if (!area)
            return -ENOMEM;

        uint8_t resident = page_at(own_space(), address) || (cache_has && cache_has(area, address));
        if (user_write(vector++, &resident, 1) < 0)
            return -EFAULT;
    }
    return 0;
}
