/*
 * The seams: every place where an extra can join the core.
 *
 * An extra may declare options, counters and system calls of its own, listen at the trace points
 * below, and point a hook at a function of its own, which as a rule calls the one that it replaced.
 */
#pragma once

#include "lib/trace.h"
#include "vm/vm.h"

struct disk_request;
struct file;
struct frame;
struct mapping;
struct page;
struct pool;
struct process;
struct transfer;
struct trap_frame;

/* Trace points. A listener may not sleep, unless the point says so. */

TRACE_POINT(early_boot);                   /* before the options are read */
TRACE_POINT(configure);                    /* the options are known: the time to set hooks */
TRACE_POINT(make_tables, uint32_t frames); /* the last chance to call boot_allocate */
TRACE_POINT(start);                        /* the pager is up, and init runs */
TRACE_POINT(halt);                         /* the first program has ended */
TRACE_POINT(all_ended);                    /* and now all the others have; may sleep */
TRACE_POINT(last_check, bool *is_sound);   /* after that; may sleep */
TRACE_POINT(power_off);                    /* just before the outcome is reported */
TRACE_POINT(panic, const struct trap_frame *trap);
TRACE_POINT(terminal_write, char character);
TRACE_POINT(disk_request, struct disk_request *request);

TRACE_POINT(sleep, struct thread *thread);
TRACE_POINT(context_switch, struct thread *from, *to);
TRACE_POINT(syscall, uint32_t number; struct trap_frame * trap); /* it is over */
TRACE_POINT(resume, struct process *process);          /* on the way to user mode; may sleep */
TRACE_POINT(enter_user_mode, struct process *process); /* after that, with no more sleep */
TRACE_POINT(fork, struct process *child);
TRACE_POINT(space_left, struct process *process; struct space * space); /* by exec or exit */
TRACE_POINT(exec, struct process *process);
TRACE_POINT(exit, struct process *process);
TRACE_POINT(reap, struct process *zombie);
TRACE_POINT(oom_kill, struct process *process; uint32_t pages);

TRACE_POINT(space_created, struct space *space);
TRACE_POINT(space_forked, struct space *parent, *child; uint32_t pages); /* may sleep */
TRACE_POINT(space_destroyed, struct space *space);
TRACE_POINT(area_created, struct area *area);
TRACE_POINT(area_destroyed, struct area *area);
TRACE_POINT(pools_resized);
TRACE_POINT(limit_changed);
TRACE_POINT(policy_changed);

TRACE_POINT(fault, uint32_t number; struct space * space; vaddr_t address; enum access access;
            vaddr_t eip);
TRACE_POINT(fault_done, struct space *space; vaddr_t address; enum access access;
            enum fault_result result);
TRACE_POINT(zero_fill, const struct area *area; vaddr_t address; struct frame * frame);
TRACE_POINT(file_read, const struct area *area; vaddr_t address; struct frame * frame);
TRACE_POINT(soft_fault, struct space *space; vaddr_t address; struct page * page);
TRACE_POINT(cow_copy, struct space *space; vaddr_t address; struct frame * from, *to);
TRACE_POINT(cow_takeover, struct space *space; vaddr_t address);

TRACE_POINT(map, struct space *space; vaddr_t address; struct page * page; bool writable);
TRACE_POINT(share, struct space *parent, *child; vaddr_t address);
TRACE_POINT(protect, struct space *space; vaddr_t address);
TRACE_POINT(unmap, struct space *space; vaddr_t address);
TRACE_POINT(withheld, struct page *page);
TRACE_POINT(sharer_left, struct page *page);
TRACE_POINT(owner_changed, struct page *page);
TRACE_POINT(page_freed, struct page *page);

TRACE_POINT(frame_wanted, struct space *space);
TRACE_POINT(frame_taken, uint32_t resident);
TRACE_POINT(pool_joined, struct page *page);
TRACE_POINT(sample, struct pool *pool);
TRACE_POINT(sample_done);
TRACE_POINT(examine, struct page *page; bool evictable);
TRACE_POINT(accessed_cleared, struct page *page);
TRACE_POINT(victim, struct page *page);
TRACE_POINT(evict, struct page *page; const char *why; bool was_dirty);

TRACE_POINT(swap_request, struct transfer *transfer);
TRACE_POINT(swap_in, struct page *page);
TRACE_POINT(swap_out, struct page *page);
TRACE_POINT(page_lost, struct page *page);
TRACE_POINT(slot_freed, uint32_t slot);
TRACE_POINT(slot_retired, uint32_t slot);

/* The backing store: where a page is while it has no frame. */
struct backing {
    /* Fills the page's frame, for a fault in `area`. False if the disk fails. May sleep. */
    bool (*read)(struct page *page, struct area *area);
    /* Whether a write would find room. */
    bool (*has_room)(const struct page *page);
    /* Starts a transfer that holds one page, for which there is room. */
    void (*write)(struct transfer *transfer);

    /* The rest are for a store whose pages may be mapped anywhere. Swap leaves them NULL. */

    /* Handles a fault on an empty PTE, in an area whose file has this store. May sleep. */
    enum fault_result (*fault)(struct area *area, vaddr_t address);
    /* Takes the place of the set of sharers in page_next_mapping. */
    bool (*next_mapping)(const struct page *page, struct mapping *mapping);
    /* The page has lost its last mapping. Finds it a new owner, or gives false to have it freed. */
    bool (*keep)(struct page *page);
};
extern struct backing swap;

/* The frame supply. A `space` of NULL is the kernel. All but the first two may sleep. */
extern struct pool *(*pool_for)(const struct page *page); /* by default, its owner's */
extern struct page *(*victim_for)(struct space *space);   /* ask the one pool's policy */
extern bool (*make_room_for)(struct space *space);        /* evict that victim */
extern bool (*wait_for_room)(struct space *space);        /* with no victim; NULL: give up */
extern bool (*allocation_fails)(void);                    /* NULL: never */

/* The time that policies see. By default it is running time, and pages are sampled as it passes. */
struct time_source {
    uint32_t (*of_space)(const struct space *space);
    uint32_t (*of_pool)(const struct pool *pool);
    bool drives_sampling;
};
extern struct time_source time_source;

/* The rest of the kernel. */
extern void (*disk_start)(struct disk_request *request); /* by default, it ends at once */
extern int (*file_open)(const char *path, uint32_t flags, struct file **file); /* the archive's */
extern bool (*signal_catch)(struct process *process, int signal,
                            const vaddr_t *fault); /* NULL: none */
