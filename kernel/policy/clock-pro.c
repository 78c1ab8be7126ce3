/*
 * CLOCK-Pro (Jiang, Chen and Zhang, 2005): judge a page by the distance between two of its uses,
 * not by the last one alone, so that a scan or a long loop does not flush the pages worth keeping.
 *
 * A page starts cold, and on trial. If it is used again before the hot hand has come round to it,
 * it turns hot; its trial goes on even after it is evicted. Only cold pages are evicted, and the
 * hot hand cools an unused hot page to make room for each new one. A trial that is won suggests
 * that cold pages deserve more frames, and one that is lost, fewer.
 *
 * The paper has one ring with three hands. Here each hand has a queue, and a page's POSITION says
 * where in that ring it would be. pool->order is the cold queue and then, from pool->hand on, the
 * hot queue. pool->history holds the absent pages on trial.
 *
 * Cost: constant for each fault on average, and history for two absent pages a frame.
 * Ties: the first cold page in the queue whose accessed bit is clear.
 */
#include "policy/history.h"
#include "policy/queue.h"

enum { HOT_PAGES, COLD_TARGET, LAST_POSITION }; /* pool state */
enum { IS_HOT, ON_TRIAL, POSITION };            /* frame state */

enum { HISTORY_PER_FRAME = 2, SMALLEST_SHARE = 100 /* each kind gets 1 frame in 100 or more */ };

/* Moves the cold pages' share of the frames by `change`, within its bounds. */
static void adapt(struct pool *pool, int change)
{
    uint32_t least = pool->capacity / SMALLEST_SHARE + 1;
    uint32_t target = pool->state[COLD_TARGET] + (uint32_t)change;
    if (target + least > pool->capacity)
        target = pool->capacity > least ? pool->capacity - least : 0;
    pool->state[COLD_TARGET] = target > least ? target : least;
}

static bool hot_hand_has_passed(struct pool *pool, uint32_t position)
{
    return pool->hand && (int32_t)(position - pool->hand->state[POSITION]) < 0;
}

/* Puts `frame` at the back of the hot queue, or of the cold queue and on trial. */
static void enqueue(struct pool *pool, struct frame *frame, bool hot)
{
    frame->state[IS_HOT] = hot;
    frame->state[ON_TRIAL] = !hot;
    frame->state[POSITION] = ++pool->state[LAST_POSITION];
    pool->state[HOT_PAGES] += hot;
    list_insert_before(hot || !pool->hand ? &pool->order : &pool->hand->link, &frame->link);
    if (hot && !pool->hand)
        pool->hand = frame;
}

/* Makes the first hot page the last cold one. */
static void advance_hot_hand(struct pool *pool)
{
    struct frame *frame = pool->hand;
    frame->state[IS_HOT] = false;
    pool->hand =
        --pool->state[HOT_PAGES] ? container_of(frame->link.next, struct frame, link) : NULL;
}

/* Turns the hot hand until it has cooled one page that was not used since its last visit. */
static void cool_one(struct pool *pool)
{
    while (pool->hand) {
        struct frame *frame = pool->hand;
        advance_hot_hand(pool);
        if (!frame_accessed(frame))
            return;
        frame_clear_accessed(frame);
        queue_remove(pool, frame);
        enqueue(pool, frame, true);
    }
}

/* Keeps the hot pages within their share, and ends the trials of absent pages that have run out. */
static void rebalance(struct pool *pool)
{
    while (pool->hand && pool->state[HOT_PAGES] + pool->state[COLD_TARGET] > pool->capacity)
        cool_one(pool);
    while (pool->history_size > 0 && (pool->history_size / HISTORY_PER_FRAME > pool->capacity ||
                                      hot_hand_has_passed(pool, history_oldest_value(pool)))) {
        history_drop_oldest(pool);
        adapt(pool, -1);
    }
}

/* Whether a cold page is still on trial. If the hot hand has passed it, it loses now. */
static bool still_on_trial(struct pool *pool, struct frame *frame)
{
    if (frame->state[ON_TRIAL] && hot_hand_has_passed(pool, frame->state[POSITION])) {
        frame->state[ON_TRIAL] = false;
        adapt(pool, -1);
    }
    return frame->state[ON_TRIAL];
}

static void clock_pro_start(struct pool *pool)
{
    adapt(pool, 0);
}

/* The access that loaded the last page set its bit, but was not a second use. It is over now. */
static void clock_pro_faulted(struct pool *pool, page_id_t page)
{
    (void)page;
    if (pool->mark)
        frame_clear_accessed(pool->mark);
    pool->mark = NULL;
}

static void clock_pro_loaded(struct pool *pool, struct frame *frame)
{
    uint32_t position = 0;
    bool won = history_recall(pool, frame->page, &position) && !hot_hand_has_passed(pool, position);
    bool plenty_of_room = pool->size + pool->state[COLD_TARGET] <= pool->capacity;
    if (won)
        adapt(pool, +1);
    enqueue(pool, frame, won || plenty_of_room);
    rebalance(pool);
    pool->mark = frame;
}

static void clock_pro_removed(struct pool *pool, struct frame *frame)
{
    if (pool->mark == frame)
        pool->mark = NULL;
    if (pool->hand == frame)
        advance_hot_hand(pool);
    else if (frame->state[IS_HOT])
        pool->state[HOT_PAGES]--;
    else if (still_on_trial(pool, frame))
        history_remember(pool, frame->page, frame->state[POSITION]);
    queue_remove(pool, frame);
}

/* A cold page was used again: it turns hot if it was on trial, and gets a new trial if not. */
static void reward(struct pool *pool, struct frame *frame)
{
    bool won = still_on_trial(pool, frame);
    if (won)
        adapt(pool, +1);
    frame_clear_accessed(frame);
    queue_remove(pool, frame);
    enqueue(pool, frame, won);
    rebalance(pool);
}

static struct frame *clock_pro_victim(struct pool *pool)
{
    struct list *skipped = &pool->order; /* the last page that could not be evicted */
    while (skipped->next != &pool->order) {
        struct frame *frame = container_of(skipped->next, struct frame, link);
        if (frame->state[IS_HOT])
            cool_one(pool);
        else if (!frame_evictable(frame))
            skipped = &frame->link;
        else if (frame_accessed(frame))
            reward(pool, frame);
        else
            return frame;
    }
    return NULL;
}

POLICY(clock_pro) = {
    .name = "clock-pro",
    .summary = "keeps the pages that are reused soonest, and so withstands scans and loops",
    .reason = "it was cold, and reached the front of the cold queue with its accessed bit clear",
    .spared = {{"hot", "it is hot, and only cold pages are evicted"},
               {.reason = "it is further back in the cold queue"}},
    .frame_state = {"hot", "on trial", "position"},
    .pool_state = {"hot pages", "cold target", "last position"},
    .start = clock_pro_start,
    .faulted = clock_pro_faulted,
    .loaded = clock_pro_loaded,
    .removed = clock_pro_removed,
    .victim = clock_pro_victim,
    .forget = history_forget,
};
