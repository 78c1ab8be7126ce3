/* What load control knows of one address space. It all starts as zeros. */
#pragma once

#include "common.h"

enum { LOAD_CONTROL_NONE, LOAD_CONTROL_WORKING_SET, LOAD_CONTROL_PFF };

extern uint32_t load_control; /* the boot option */

struct load {
    /* For demand.c. Times that end in _ns are the process's own running time. */
    uint32_t demand;    /* the frames that it needs in order to run well */
    uint32_t guess;     /* the frames that a newcomer is expected to need */
    bool is_settled;    /* it is no newcomer any more */
    bool is_oversized;  /* it needs more frames than there are */
    uint32_t in_use;    /* its pages that were used within the window */
    uint32_t new_pages; /* faults that needed a frame, since demand.c last looked */
    uint64_t last_sample_ns, last_fault_ns;
    uint64_t sampled_at;
    uint64_t returning_until_ns; /* until then, it may still be fetching its working set, */
    uint32_t pages_to_fetch;     /* of which so many are left */

    /* For the medium-term scheduler. */
    bool is_held;      /* it would run, but load control keeps it waiting */
    bool has_the_turn; /* it stays in, whoever else has to go */
    uint64_t last_ran, admitted_at, last_turn;

    /* For the swapper. */
    bool is_leaving;
    vaddr_t next_to_leave;
};

extern struct load *loads; /* indexed like spaces[] */

static inline struct load *load_of(const struct space *space)
{
    return &loads[space->index];
}

static inline bool is_suspended(const struct space *space)
{
    return space_is_suspended[space->index];
}

/* In swapper.c. */

/* Starts evicting the pages of a suspended process. */
void swapper_send_out(struct space *space);

/* If it is at work, sleeps until it is done or the caller is interrupted, and returns true. */
bool swapper_wait(void);
