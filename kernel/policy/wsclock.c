/*
 * WSClock: the working-set rule, applied by a clock hand only when a frame is needed. A page that
 * was accessed gets the owner's time as its last use. One unused for a whole `window` is evicted if
 * it is clean; if it is dirty its write is started, and the hand goes on rather than wait.
 *
 * Cost: a few steps while there are old clean pages, and two turns a fault when there are none.
 * Ties: the first old clean page from the hand. With none, the first of the pages unused longest.
 */
#include "policy/ring.h"

enum { WINDOW };                     /* parameters */
enum { LAST_USE, LAST_USE_IN_POOL }; /* frame state: by the owner's time and the pool's */

static policy_time_t age(struct frame *frame)
{
    return frame_owner_time(frame) - frame->state[LAST_USE];
}

static void note_use(struct pool *pool, struct frame *frame)
{
    frame->state[LAST_USE] = frame_owner_time(frame);
    frame->state[LAST_USE_IN_POOL] = pool_time(pool);
}

static void wsclock_loaded(struct pool *pool, struct frame *frame)
{
    note_use(pool, frame);
    ring_insert(pool, frame);
}

/* One turn in search of an old, clean page. It starts to clean the old, dirty ones. */
static struct frame *wsclock_first_turn(struct pool *pool)
{
    struct frame *frame = pool->hand;
    for (uint32_t steps = pool->size; steps > 0; steps--, frame = ring_next(pool, frame)) {
        if (!frame_evictable(frame))
            continue;
        if (frame_accessed(frame)) {
            frame_clear_accessed(frame);
            note_use(pool, frame);
        } else if (age(frame) >= pool->parameter[WINDOW]) {
            if (!frame_dirty(frame))
                return frame;
            frame_clean(frame);
        }
    }
    return NULL;
}

/*
 * Takes an old page whose write has ended by now, or else the page unused longest. That goes by the
 * pool's time: by its own, a waiting process never ages, and would keep a running one from frames.
 */
static struct frame *wsclock_second_turn(struct pool *pool)
{
    struct frame *frame = pool->hand;
    struct frame *oldest = NULL;
    policy_time_t oldest_age = 0;
    for (uint32_t steps = pool->size; steps > 0; steps--, frame = ring_next(pool, frame)) {
        if (!frame_evictable(frame))
            continue;
        if (age(frame) >= pool->parameter[WINDOW] && !frame_dirty(frame))
            return frame;

        policy_time_t its_age = pool_time(pool) - frame->state[LAST_USE_IN_POOL];
        if (!oldest || its_age > oldest_age) {
            oldest = frame;
            oldest_age = its_age;
        }
    }
    return oldest;
}

static struct frame *wsclock_victim(struct pool *pool)
{
    struct frame *victim = wsclock_first_turn(pool);
    if (!victim)
        victim = wsclock_second_turn(pool);
    if (victim)
        pool->hand = ring_next(pool, victim);
    return victim;
}

POLICY(wsclock) = {
    .name = "wsclock",
    .summary = "a clock hand looks for a clean page outside the working set",
    .reason = "it was clean and outside the working set or, with no such page, unused longest",
    .spared = {{"examined", "the hand did not come to it"},
               {.reason = "it is in the working set, or had to be written first"}},
    .parameters = {{.name = "window",
                    .summary = "how long an unused page stays in the working set",
                    .minimum = 1,
                    .maximum = LONGEST_TIME,
                    .preset = 500,
                    .replay_preset = 10,
                    .is_time = true}},
    .frame_state = {"last use", "last use (pool)"},
    .starts_from = "used accessed dirty hand now",
    .loaded = wsclock_loaded,
    .removed = ring_remove,
    .victim = wsclock_victim,
};
