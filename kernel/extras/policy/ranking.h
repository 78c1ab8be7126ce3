/*
 * pool->order kept sorted, with the next victim at the front. A tree over the frames finds a
 * frame's place in O(log frames) steps.
 */
#pragma once

#include "policy/policy.h"

/* Whether `frame` is to be evicted before `other`. */
typedef bool ranking_rule(const struct frame *frame, const struct frame *other);

/* Puts `frame` in its place, behind the frames that it ties with. */
void ranking_insert(struct pool *pool, struct frame *frame, ranking_rule *goes_before);

void ranking_remove(struct pool *pool, struct frame *frame);

/* Moves a frame whose rank has changed to its new place, behind the frames that it ties with. */
void ranking_update(struct pool *pool, struct frame *frame, ranking_rule *goes_before);

/* Sorts again after many ranks have changed. Frames that tie stay in their order. */
void ranking_sort(struct pool *pool, ranking_rule *goes_before);
