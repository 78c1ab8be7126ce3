/* What the checks of the pager project can ask of the kernel, by the system call FL_LAB. */
#pragma once

/* labs/pager/checks/steps.py has the same list. A direction is 0 for reading and 1 for writing. */
enum project_request {
    /* These use only vm.h and the real page tables. */
    PROJECT_FAULT,       /* (address, access): what fault_take gives */
    PROJECT_FAULT_AHEAD, /* the same for fault_ahead */
    PROJECT_SIZE,        /* the caller's space_size */
    PROJECT_PRESENT,     /* how many different frames the PTEs of all processes make present */
    PROJECT_LIMIT,       /* (frames): the same, as soon as vm_set_frames has returned */
    PROJECT_ROOM,        /* evicts all that can go; how many objects would fit in all the frames */
    PROJECT_LEAVE,       /* (n): the kernel holds all but n frames; with 0 it gives them back */
    PROJECT_STARVE,      /* (number, n): that system call next runs with only n frames to take */

    /* These are for the disk. */
    PROJECT_DELAY,   /* (direction, ms): the next such request takes so long, and others pass it */
    PROJECT_FAIL,    /* (direction, n): the next n such requests fail */
    PROJECT_SHUFFLE, /* (seed): each request takes a random time; 0 ends that */
    PROJECT_BLOCKS,  /* how many blocks were used since the last such call, or have ever failed */
};

int wayward_disk_control(enum project_request request, unsigned first, unsigned second);
