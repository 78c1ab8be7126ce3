/* The system calls by which the probe arranges a check. Only a lab's kernel has them. */
#pragma once

enum {
    FL_STRICT_HOST = 0x101a, /* strict_host.c */
    FL_DEMAND,               /* the demand lab's kernel.c */
    FL_TRANSLATE,            /* the same */
    FL_PAGER,                /* (enum pager_request, ...) */
    FL_MACHINE,              /* (enum machine_request, ...) */
    FL_LAB,                  /* any other lab's kernel.c */
};

/* A pid of 0 is the caller. A direction is 0 for reading and 1 for writing. */
enum machine_request {
    MACHINE_ENTRY,   /* (pid, address): the PTE that the MMU would find, or 0 */
    MACHINE_TRAFFIC, /* (direction): blocks so far */
    MACHINE_FAIL,    /* (direction): the next such request fails */
    MACHINE_HOLD,    /* (direction): the next such request does not end */
    MACHINE_RELEASE, /* (fails): ends the held read and write; gives 0 if none */
    MACHINE_SETTLE,  /* returns when every other process sleeps */
    MACHINE_STOP,    /* calls grader_stop, for a breakpoint */
    MACHINE_PENDING, /* how many requests the disk has not ended */
};

/* The first three take (pid, address), and give what their function does, or NO_FRAME. */
enum pager_request {
    PAGER_EVICT,
    PAGER_CLEAN,
    PAGER_AGE,
    PAGER_HOLD,     /* (address, n): the n-th request for a frame in a fault there sleeps */
    PAGER_RELEASE,  /* (fails): wakes it; gives 0 if none slept */
    PAGER_HAS_SLOT, /* whether slot_allocate gives one, which is then lost */
    PAGER_IS_SIZED, /* whether the pool's capacity is up to date */
    PAGER_HAS_ROOM, /* what slots_have_room gives */
    PAGER_SLOT_OF,  /* (0, bits): what pte_slot gives for such a PTE */

    /* These take (pid, address) again. */
    PAGER_READERS,     /* page->accessed */
    PAGER_TAKE_DIRTY,  /* what pte_take_dirty gives */
    PAGER_KNOWS_OWNER, /* whether the policy's name for the page is that of its owner */
    PAGER_SHARE_AREA,  /* makes the page's area one that `is_shared` */
    PAGER_MAP_TWICE,   /* see map_twice */
    PAGER_FLIP_WRITABLE,
    PAGER_GIVE_UP,     /* releases the page, as a policy may */
    PAGER_IS_RELEASED, /* whether it is in released_pool */
};

enum { NO_FRAME = 2 };
