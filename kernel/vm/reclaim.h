/* Getting a frame when there may be none free. */
#pragma once

#include "vm/page.h"

/* In policy_host.c. */

bool page_is_guarded(const struct page *page);

/* The victim of the pool's policy, or NULL if no page there is evictable now. */
struct page *choose_victim(struct pool *pool);

/* In evict.c. Both may sleep. */

/* Frees the page's frame, or gives false if the page cannot be saved. `why` is for the log. */
bool evict(struct page *page, const char *why);

/* Evicts the pages that policies have released. Says whether there were any. */
bool evict_released(void);

/* In sample.c. For a fault that finds no frame free. May sleep. */
void sample_on_shortage(struct pool *pool);

/* In reclaim.c. */

/* Whether a user page could have a frame at once: any page, or one that joins the space's pool. */
bool memory_has_room(void);
bool space_has_room(const struct space *space);

/* A frame for the page that `space` lacks. NULL if memory and swap are both full. May sleep. */
struct frame *frame_get(struct space *space, vaddr_t address);
