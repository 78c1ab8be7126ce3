/* The calls behind ps and pmap. user/lib/syscall/faultline.h describes them. */
#include "common.h"
#include "usage/usage.h"
#include "vm/slot.h"

static enum fl_process_state process_state(const struct process *process)
{
    if (process->is_zombie)
        return FL_ZOMBIE;
    if (process->space && space_is_suspended[process->space->index])
        return FL_SUSPENDED;
    if (process->thread.state == THREAD_SLEEPING)
        return process->space && process->space->guard.is_up ? FL_PAGING : FL_SLEEPING;
    return process->thread.state == THREAD_RUNNING ? FL_RUNNING : FL_READY;
}

static void describe_space(struct fl_process *answer, const struct space *space)
{
    answer->resident = space->resident;
    answer->swapped = space->swapped;
    answer->share = space->pool == &global_pool ? 0 : space->pool->capacity;
    pte_for_each (pte, address, space->directory, 0, USER_END)
        answer->shared += pte_has_frame(pte) && page_of_pte(pte)->sharers.count > 1;
}

SYSCALL(process, FL_PROCESS)
{
    uint32_t index = argument[0];

    processes_for_each (process) {
        if (index-- > 0)
            continue;

        struct usage usage = usage_of(process);
        struct fl_process answer = {
            .pid = process->thread.id,
            .parent = process->parent->thread.id,
            .nice = process_nice[process->index],
            .state = process_state(process),
            .faults = usage.faults,
            .major_faults = usage.major_faults,
            .cpu_ns = usage.cpu_ns,
        };
        strlcpy(answer.name, process->name, sizeof(answer.name));
        if (process->space)
            describe_space(&answer, process->space);
        return user_write(argument[1], &answer, sizeof(answer));
    }
    return -ENOENT;
}

static struct space *space_of(uint32_t pid)
{
    return process_named(pid) ? process_named(pid)->space : NULL;
}

SYSCALL(area, FL_AREA)
{
    struct space *space = space_of(argument[0]);
    uint32_t index = argument[1];

    if (!space)
        return -ESRCH;
    list_for_each (struct area, area, &space->areas, link) {
        if (index-- > 0)
            continue;

        struct fl_area answer = {area->start, area->end, area->protection};
        strlcpy(answer.name, area_name(area), sizeof(answer.name));
        return user_write(argument[2], &answer, sizeof(answer));
    }
    return -ENOENT;
}

SYSCALL(page, FL_PAGE)
{
    struct space *space = space_of(argument[0]);
    struct fl_page answer = {0};

    if (!space)
        return -ESRCH;
    if (argument[1] >= USER_END)
        return -EINVAL;

    const pte_t *pte = pte_find(space->directory, argument[1]);
    if (pte && pte_has_frame(pte)) {
        const struct page *page = page_of_pte(pte);

        answer.state = FL_PAGE_RESIDENT;
        answer.number = frame_number(&page->frame);
        answer.sharers = page->sharers.count;
        answer.present = pte_kind(pte) == PTE_PRESENT;
        answer.writable = pte_writable(pte);
        answer.accessed = page_is_accessed(page);
        answer.dirty = page_is_dirty(page);
    } else if (pte && pte_kind(pte) == PTE_SWAPPED) {
        answer.state = FL_PAGE_SWAPPED;
        answer.number = pte_slot(pte);
        answer.sharers = slot_of_pte(pte)->sharers.count;
    }
    return user_write(argument[2], &answer, sizeof(answer));
}
