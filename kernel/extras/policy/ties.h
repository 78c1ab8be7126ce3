/*
 * The parameter `tie`, for the policies that count: which page goes when counts are equal. Each
 * frame gets a key when it is loaded, and the lower key goes first.
 */
#pragma once

#include "policy/policy.h"

enum tie { TIE_FIFO, TIE_FRAME, TIE_LRU };

#define TIE_PARAMETER(usual)                                                                       \
    {                                                                                              \
        .name = "tie", .maximum = (usual) == TIE_LRU ? TIE_LRU : TIE_FRAME, .preset = (usual),     \
        .replay_preset = (usual),                                                                  \
        .summary = (usual) == TIE_LRU ? "0: loaded first goes; 1: lowest frame; 2: least recent"   \
                                      : "0: loaded first goes; 1: lowest frame"                    \
    }

/* These take the last two words of the pool's state, and the last of a frame's. */
enum { TIE_KEYS_GIVEN = POOL_STATE_WORDS - 2, TIE_KEY_FREED };
enum { TIE_KEY = FRAME_STATE_WORDS - 1 };

static inline void tie_loaded(struct pool *pool, struct frame *frame, enum tie tie)
{
    /* A ranking puts a page that is used behind its equals, so LRU needs no key. */
    if (tie == TIE_LRU)
        return;
    /* In a textbook's table, a new page takes the frame of the victim. */
    bool inherits = tie == TIE_FRAME && pool->state[TIE_KEY_FREED];
    frame->state[TIE_KEY] = inherits ? pool->state[TIE_KEY_FREED] : ++pool->state[TIE_KEYS_GIVEN];
    pool->state[TIE_KEY_FREED] = 0;
}

static inline void tie_removed(struct pool *pool, struct frame *frame)
{
    pool->state[TIE_KEY_FREED] = frame->state[TIE_KEY];
}

static inline bool tie_goes_first(const struct frame *frame, const struct frame *other)
{
    return (int32_t)(frame->state[TIE_KEY] - other->state[TIE_KEY]) < 0;
}
