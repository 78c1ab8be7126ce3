/*
 * Random: evict any page, each as likely as the next. It ignores locality, but no reference string
 * is its worst case. The same seed gives the same choices.
 *
 * The frames are numbered from 1. A policy has no array, so they hang in a tree in which the bits
 * of a number spell the way to its frame.
 *
 * Cost: O(log frames) for each fault, and nothing for a hit.
 * Ties: none. If draw after draw finds frames that cannot be evicted, the oldest that can goes.
 */
#include "policy/queue.h"

enum { SEED };   /* parameters */
enum { DRAWS };  /* pool state */
enum { NUMBER }; /* frame state */

enum { MOST_DRAWS = 32 };

static struct frame **place_of(struct pool *pool, uint32_t number)
{
    struct frame **place = &pool->root;
    for (; number > 1; number /= 2)
        place = &(*place)->child[number % 2];
    return place;
}

static void random_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[NUMBER] = pool->size;
    *place_of(pool, pool->size) = frame;
    queue_append(pool, frame);
}

/* The frame with the highest number, which is a leaf, fills the gap. */
static void random_removed(struct pool *pool, struct frame *frame)
{
    struct frame **last_place = place_of(pool, pool->size);
    struct frame *last = *last_place;
    *last_place = NULL;
    if (last != frame) {
        last->state[NUMBER] = frame->state[NUMBER];
        last->child[0] = frame->child[0];
        last->child[1] = frame->child[1];
        *place_of(pool, frame->state[NUMBER]) = last;
    }
    queue_remove(pool, frame);
}

/* Spreads each bit of `value` over all the bits of the result. */
static uint32_t scramble(uint32_t value)
{
    value = (value ^ (value >> 16)) * 0x85ebca6bU;
    value = (value ^ (value >> 13)) * 0xc2b2ae35U;
    return value ^ (value >> 16);
}

static struct frame *random_victim(struct pool *pool)
{
    for (unsigned tries = 0; tries < MOST_DRAWS && pool->size > 0; tries++) {
        uint32_t draw = scramble(scramble(pool->parameter[SEED]) + ++pool->state[DRAWS]);
        struct frame *frame = *place_of(pool, 1 + draw % pool->size);
        if (frame_evictable(frame))
            return frame;
    }
    return queue_first_evictable(pool);
}

POLICY(random) = {
    .name = "random",
    .summary = "evicts a page chosen at random",
    .reason = "it was drawn at random",
    .spared = {{.reason = "the draw did not fall on it"}},
    .parameters = {{.name = "seed",
                    .summary = "chooses the sequence of draws",
                    .maximum = UINT32_MAX,
                    .preset = 1,
                    .replay_preset = 1}},
    .frame_state = {"number"},
    .pool_state = {"draws"},
    .starts_from = "",
    .loaded = random_loaded,
    .removed = random_removed,
    .victim = random_victim,
};
