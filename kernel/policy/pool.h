/* The host's side of a pool: choosing a policy, and telling it of frames that come and go. */
#pragma once

#include "policy/policy.h"

/* A policy with a value for each of its parameters. */
struct policy_choice {
    const struct policy *policy;
    uint32_t parameter[POLICY_PARAMETERS];
};

/* The policies in order of name; NULL past the last. */
const struct policy *policy_at(unsigned index);

/* Reads NAME[:KEY=VALUE,...]. Returns NULL, or what is wrong with `text` in a few words. */
const char *policy_choose(struct policy_choice *choice, const char *text, bool for_replay);

/* Makes `pool` an empty pool under the chosen policy. */
void pool_start(struct pool *pool, const struct policy_choice *choice, uint32_t capacity);

/* Ends an empty pool, and drops what it remembers of absent pages. */
void pool_stop(struct pool *pool);

/* Puts `frame`, which now holds `page`, under the pool's policy, and takes it away again. */
void pool_add(struct pool *pool, struct frame *frame, page_id_t page);
void pool_remove(struct pool *pool, struct frame *frame);
