/* Local replacement: each process has a share of the frames, and replaces only its own pages. */
#pragma once

#include "common.h"

/* Turns it on, with equal shares if the options chose none. For the `configure` trace point. */
void allocation_make_local(void);

/* If set: the frames that a process must have, before the rest go by weight. */
extern uint32_t (*allocation_claim)(const struct space *space);

enum { LEAST_NICE = -20, MOST_NICE = 19 };

static inline int space_nice(const struct space *space)
{
    return process_nice[process_of(space->thread)->index];
}
