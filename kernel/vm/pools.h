/* Which pool a resident page is in, and so which policy may choose it. Nothing here sleeps. */
#pragma once

#include "policy/pool.h"
#include "vm/frame.h"

extern struct pool global_pool;
extern struct policy_choice policy_in_force;

/* How many frames user pages may take, and how many of those no policy may have. */
extern uint32_t frame_limit, frames_set_aside;

/* Pages that a policy has given up, and that wait for evict_released. */
extern struct pool released_pool;

/* Makes an empty pool that only keeps its pages in order of arrival. */
void pool_start_as_queue(struct pool *pool);

/* Puts the pool, and the pages in it, under policy_in_force. */
void pool_change_policy(struct pool *pool);

/* Works out the capacity again, after a change in what it depends on. */
void pools_resize(void);

/* Moves a page from its pool, if it has one, to another, or with NULL to none. */
void page_move(struct page *page, struct pool *pool);

/* Moves a page to the pool that it belongs in, unless it is there. */
void page_settle(struct page *page);

/* Tells the policy that the page at `address` is gone for good. */
void pool_forget(const struct space *space, vaddr_t address);

/* To a policy, a page goes by its address in its owner's space. */
static inline page_id_t page_id(const struct space *space, vaddr_t address)
{
    return address | space->index;
}
