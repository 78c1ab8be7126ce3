/* Locked pages are in a pool of their own, out of the policy's reach. */
#pragma once

#include "common.h"

/* Brings the pages in and locks them all, or else none. 0 or -ENOMEM. May sleep. */
int lock_range(struct space *space, vaddr_t start, vaddr_t end);

/* Whether the machine could lock the range's pages, and so many others. */
bool lock_has_room(struct space *space, vaddr_t start, vaddr_t end, uint32_t other_pages);

/* Locks or unlocks the areas. Absent pages follow as they come in. False without memory. May sleep.
 */
bool lock_tag(struct space *space, vaddr_t start, vaddr_t end, bool is_locked);
