/*
 * Hosts each policy as the kernel does at its most awkward: frames that cannot be evicted, pages
 * that vanish, writes that fail or take time, several pools, a capacity that changes, too little
 * history and a clock that wraps. After each event it checks what the interface promises.
 *
 * usage: policy-stress SEED STEPS
 */
#include <stdio.h>
#include <stdlib.h>

#include "policy/history.h"
#include "policy/pool.h"

enum { POOLS = 2, PAGES = 96, HISTORY = 24, MOST_FRAMES = 40 };

struct page {
    struct frame frame;
    struct pool *pool; /* NULL while it is absent */
    bool accessed, unsampled, dirty, pinned;
};

static struct page pages[PAGES];
static struct pool pools[POOLS];
static const struct policy *policy;
static policy_time_t now;
static unsigned long step, questions;

#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            printf("%s, step %lu: line %d: %s\n", policy->name, step, __LINE__, #condition);       \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

static unsigned below(unsigned limit)
{
    return (unsigned)rand() % limit;
}

/* The page in a frame that a policy asks about. A policy that asks for ever is caught here. */
static struct page *page_in(struct frame *frame)
{
    struct page *page = &pages[frame->page];
    require(frame == &page->frame && page->pool);
    require(++questions < 100 * MOST_FRAMES * MOST_FRAMES);
    return page;
}

static void take_out(struct page *page)
{
    pool_remove(page->pool, &page->frame);
    page->pool = NULL;
}

static void put_in(struct pool *pool, struct page *page)
{
    page->pool = pool;
    pool_add(pool, &page->frame, page - pages);
}

bool frame_evictable(struct frame *frame)
{
    return !page_in(frame)->pinned;
}

bool frame_accessed(struct frame *frame)
{
    return page_in(frame)->accessed;
}

void frame_clear_accessed(struct frame *frame)
{
    page_in(frame)->accessed = false;
}

bool frame_dirty(struct frame *frame)
{
    return page_in(frame)->dirty;
}

/* The write ends at once, is refused, or pins the frame while it lasts. */
void frame_clean(struct frame *frame)
{
    struct page *page = page_in(frame);
    require(page->dirty && !page->pinned);
    unsigned outcome = below(3);
    page->dirty = outcome == 1;
    page->pinned = outcome == 2;
}

void frame_release(struct frame *frame)
{
    require(!page_in(frame)->pinned);
    take_out(page_in(frame));
}

policy_time_t frame_owner_time(struct frame *frame)
{
    page_in(frame);
    return now;
}

policy_time_t pool_time(struct pool *pool)
{
    (void)pool;
    return now;
}

policy_time_t frame_next_use(struct frame *frame)
{
    page_in(frame);
    return below(50);
}

static void check(struct pool *pool)
{
    uint32_t listed = 0, resident = 0;
    pool_for_each (frame, pool)
        require(page_in(frame)->pool == pool && ++listed <= PAGES);
    for (unsigned i = 0; i < PAGES; i++)
        resident += pages[i].pool == pool;
    require(listed == resident && pool->size == resident);
    require(!pool->hand || page_in(pool->hand)->pool == pool);
    require(!pool->mark || page_in(pool->mark)->pool == pool);
    require(pool->history_size <= HISTORY);
}

/* False if there is no victim. */
static bool evict_one(struct pool *pool)
{
    questions = 0;
    struct frame *victim = policy->victim(pool);
    if (!victim) {
        pool_for_each (frame, pool)
            require(page_in(frame)->pinned);
        return false;
    }
    struct page *page = page_in(victim);
    require(page->pool == pool && !page->pinned);
    take_out(page);
    if (page->dirty && below(20) == 0)
        put_in(pool, page); /* its write failed */
    return true;
}

static void use(struct pool *pool, struct page *page)
{
    if (!page->pool) {
        if (policy->faulted)
            policy->faulted(pool, page - pages);
        while (pool->size >= pool->capacity) {
            if (!evict_one(pool))
                return;
        }
        *page = (struct page){0};
        put_in(pool, page);
    }
    page->accessed = page->unsampled = true;
    page->dirty |= below(4) == 0;
}

static void destroy(struct pool *pool, struct page *page)
{
    if (page->pool)
        take_out(page);
    if (policy->forget)
        policy->forget(pool, page - pages);
}

static void sample(struct pool *pool)
{
    pool_for_each_safe (frame, pool) {
        bool was_accessed = page_in(frame)->unsampled;
        page_in(frame)->unsampled = false;
        if (was_accessed && policy->touched)
            policy->touched(pool, frame);
    }
    if (policy->tick)
        policy->tick(pool);
}

static void pin_at_random(void)
{
    static const unsigned percentages[] = {0, 0, 20, 90, 100};
    unsigned percentage = percentages[below(5)];
    for (unsigned i = 0; i < PAGES; i++)
        pages[i].pinned = below(100) < percentage;
}

static void random_event(void)
{
    struct pool *pool = &pools[below(POOLS)];
    struct page *page = &pages[below(below(2) ? PAGES : PAGES / 4)];
    unsigned event = below(100);
    questions = 0;
    now += below(2);

    if (event < 80)
        use(pool, page);
    else if (event < 88)
        sample(pool);
    else if (event < 94)
        destroy(pool, page);
    else if (event < 98)
        pin_at_random();
    else if (event < 99)
        evict_one(pool);
    else
        pool->capacity = 1 + below(MOST_FRAMES);
    check(pool);
}

static void stress(unsigned long steps)
{
    struct policy_choice choice;
    require(!policy_choose(&choice, policy->name, true));
    void *history = calloc(1, history_bytes(HISTORY));
    history_init(history, HISTORY);
    for (unsigned i = 0; i < POOLS; i++)
        pool_start(&pools[i], &choice, 8);
    now = -(policy_time_t)(steps / 4);

    for (step = 0; step < steps; step++)
        random_event();

    for (unsigned i = 0; i < PAGES; i++) {
        if (pages[i].pool)
            take_out(&pages[i]);
    }
    for (unsigned i = 0; i < POOLS; i++) {
        check(&pools[i]);
        require(!pools[i].root && !policy->victim(&pools[i]));
        pool_stop(&pools[i]);
        require(list_is_empty(&pools[i].history));
    }
    free(history);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    srand(strtoul(argv[1], NULL, 10));
    for (unsigned i = 0; (policy = policy_at(i)); i++) {
        stress(strtoul(argv[2], NULL, 10));
        printf("%s ok\n", policy->name);
    }
    return 0;
}
