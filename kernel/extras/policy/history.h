/*
 * What a policy remembers of pages that have left memory: one number for each.
 *
 * All pools share a fixed amount of room. When it is full, a pool's oldest memory makes way for its
 * newest. Every call takes constant time on average.
 */
#pragma once

#include "policy/policy.h"

void history_remember(struct pool *pool, page_id_t page, uint32_t value);

/* If `pool` remembers `page`, stores its number in `value` and forgets it. */
bool history_recall(struct pool *pool, page_id_t page, uint32_t *value);

/* Forgets `page`, whichever pool remembers it. It fits the `forget` hook. */
void history_forget(struct pool *pool, page_id_t page);

/* These two need pool->history_size > 0. */
uint32_t history_oldest_value(struct pool *pool);
void history_drop_oldest(struct pool *pool);

/* For the host, which gives the room. `memory` is zeroed and history_bytes long. */
size_t history_bytes(uint32_t pages);
void history_init(void *memory, uint32_t pages);
