/*
 * Clock: the frames form a ring. A hand goes round it, clears each accessed bit that is set, and
 * evicts the first page whose bit is clear. It rests on the frame after the victim.
 *
 * With bits=N, a frame keeps what the hand found on its last N visits, and the page goes when all N
 * are 0. More bits tell a page that is resting from one that is finished with.
 *
 * Cost: N steps for each fault on average, since each step is paid for by an access.
 * Ties: the first such page from the hand. The hand starts at the first frame filled.
 */
#include "policy/ring.h"

enum { BITS };   /* parameters */
enum { VISITS }; /* frame state: a bit for each visit, the latest on top */

static struct frame *clock_victim(struct pool *pool)
{
    uint32_t bits = pool->parameter[BITS];

    /* After `bits` turns and one more, an evictable page has no bit left. */
    for (uint32_t steps = (bits + 1) * pool->size; steps > 0; steps--) {
        struct frame *frame = pool->hand;
        pool->hand = ring_next(pool, frame);
        if (!frame_evictable(frame))
            continue;

        frame->state[VISITS] >>= 1;
        if (frame_accessed(frame)) {
            frame_clear_accessed(frame);
            frame->state[VISITS] |= 1U << (bits - 1);
        }
        if (frame->state[VISITS] == 0)
            return frame;
    }
    return NULL;
}

POLICY(clock) = {
    .name = "clock",
    .summary = "a hand clears accessed bits until it finds a page whose bit is clear",
    .reason = "the hand found its accessed bit clear",
    .spared = {{"examined", "the hand did not come to it"},
               {.reason = "the hand found it accessed on a recent visit"}},
    .parameters = {{.name = "bits",
                    .summary = "visits of the hand that a page must go unused for",
                    .minimum = 1,
                    .maximum = 16,
                    .preset = 1,
                    .replay_preset = 1}},
    .frame_state = {"visits"},
    .first_state_is_bits = true,
    .starts_from = "accessed hand",
    .loaded = ring_insert,
    .removed = ring_remove,
    .victim = clock_victim,
};
