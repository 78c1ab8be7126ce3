/* Sets of small numbers, one bit each. */
#pragma once

#include <stdint.h>

#define BITMAP_WORDS(bits) (((bits) + 31) / 32)

static inline void bitmap_add(uint32_t *words, uint32_t bit)
{
    words[bit / 32] |= 1u << bit % 32;
}

static inline void bitmap_remove(uint32_t *words, uint32_t bit)
{
    words[bit / 32] &= ~(1u << bit % 32);
}

/* The least member that is at least `from`, or `size` if there is none. */
static inline uint32_t bitmap_next(const uint32_t *words, uint32_t size, uint32_t from)
{
    uint32_t wanted = ~0u << from % 32;

    for (uint32_t i = from / 32; i < BITMAP_WORDS(size); i++, wanted = ~0u)
        if (words[i] & wanted)
            return i * 32 + (uint32_t)__builtin_ctz(words[i] & wanted);
    return size;
}
