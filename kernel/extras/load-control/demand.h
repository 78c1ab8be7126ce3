/* How many frames a process needs: by the size of its working set, or by its rate of faults. */
#pragma once

#include "load-control/load.h"

/* Brings the running process's demand up to date. Says whether it changed. */
bool demand_update(struct space *space);

/* Guesses again what a process will need, if it is too young to have shown that. */
void demand_guess(struct space *space);

/* The frames that load control sets aside for the process while it is not suspended. */
uint32_t demand_claim(const struct space *space);

/* Lowers the demand to the pages that the process has been seen to use since it came in. */
void demand_trim(struct space *space);

/* The process comes back from swap. Its demand stands until it has had time to show a new one. */
void demand_begin_return(struct space *space);
bool demand_is_returning(const struct space *space);

/* The frames that all processes have to share. */
static inline uint32_t frames_on_offer(void)
{
    return global_pool.capacity;
}
