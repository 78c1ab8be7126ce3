/* Holds a policy to the rules of policy.h, so that a mistake is named when it is made.
 */
#pragma once

#include "policy/pool.h"

/* Does as pool_start, with checks around each hook. `is_resident`: does a frame hold a page? */
void rules_start(struct pool *pool, const struct policy_choice *choice, uint32_t capacity,
                 bool (*is_resident)(const struct frame *frame));

/* The string has ended. */
void rules_finish(void);

/* Ends the program: the policy has used the head of pool->order as a frame. */
_Noreturn void rules_refuse_head(void);
