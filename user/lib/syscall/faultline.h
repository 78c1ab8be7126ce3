/*
 * Faultline's own system calls, for the kernel and for user programs. Linux uses none of these
 * numbers. Each call returns 0, or a negative errno; one that takes an index gives -ENOENT past the
 * last item. Texts end with a NUL.
 */
#pragma once

#include <stdint.h>

enum faultline_call {
    FL_COUNTER = 0x1000, /* (index, struct fl_counter *) */
    FL_MEMORY,           /* (struct fl_memory *) */
    FL_PROCESS,          /* (index, struct fl_process *) */
    FL_AREA,             /* (pid, index, struct fl_area *); pid 0 is the caller */
    FL_PAGE,             /* (pid, address, struct fl_page *) */
    FL_POLICY,           /* (index, struct fl_policy *) */
    FL_FILE,             /* (index, struct fl_file *) */
    FL_SET_POLICY,       /* (const char *"NAME[:KEY=VALUE,...]"); the kernel says why it refuses */
    FL_SET_FRAMES,       /* (count); 0 is all; -EINVAL out of range, -ENOMEM if swap lacks room */
    FL_AUDIT,            /* (); prints each broken rule, and returns how many there are */
    FL_FOREGROUND,       /* (); Ctrl-C now interrupts the caller and the children that it forks */
    FL_POWEROFF,         /* (); ends every process, audits, and stops the machine */
    FL_INJECT,           /* (enum fl_failure, n); see below */
    FL_REPLAY,           /* (operation, ...); for the replay program */
};

/*
 * With the boot option inject=1, FL_INJECT makes the n-th such operation from now fail, once; 0
 * disarms. It returns how many operations the previous request had still to wait for: 0 if it
 * fired.
 */
enum fl_failure { FL_FAIL_ALLOCATION, FL_FAIL_SWAP_WRITE, FL_FAIL_SWAP_READ };

struct fl_counter {
    char name[32]; /* its key in the statistics */
    char summary[80];
    uint64_t value;
};

struct fl_memory {
    uint32_t frames;        /* frames that user pages and the kernel share */
    uint32_t frame_limit;   /* how many of them user pages may take */
    uint32_t resident;      /* how many they have */
    uint32_t shared;        /* of those, how many belong to more than one process */
    uint32_t kernel_frames; /* page tables, kernel stacks and the like */
    uint32_t slots, slots_used;
    uint32_t bookkeeping_bytes; /* the kernel's tables and static data */
    char policy[64];            /* NAME[:KEY=VALUE,...] */
};

enum fl_process_state { FL_RUNNING, FL_READY, FL_SLEEPING, FL_PAGING, FL_SUSPENDED, FL_ZOMBIE };

struct fl_process {
    int32_t pid, parent, nice;
    uint32_t state;                     /* enum fl_process_state */
    uint32_t resident, shared, swapped; /* pages; the shared ones are among the resident */
    uint32_t share;                     /* frames allotted under local replacement, or 0 */
    uint32_t faults, major_faults;      /* a major fault read from swap or from a file */
    uint64_t cpu_ns;
    char name[32];
};

struct fl_area {
    uint32_t start, end;
    uint32_t protection; /* PROT_READ, PROT_WRITE, PROT_EXEC */
    char name[32];       /* a file's, "[heap]", "[stack]" or "[anonymous]" */
};

enum fl_page_state { FL_PAGE_UNTOUCHED, FL_PAGE_RESIDENT, FL_PAGE_SWAPPED };

struct fl_page {
    uint32_t state;   /* enum fl_page_state */
    uint32_t number;  /* of its frame or its slot */
    uint32_t sharers; /* processes that have the page, this one included */
    uint8_t present, writable, accessed, dirty;
};

struct fl_policy {
    char name[32];
    char summary[96];
};

struct fl_file {
    char name[256];
    uint32_t size;
    uint32_t is_program;
};
