/*
 * A strict host for a policy. It has made-up pages, which a check can pin, and clocks that are
 * about to wrap. Unlike the kernel, it asks for a victim just once.
 *
 * A request can name each of the first pages. The rest are the crowd, which makes a pool large:
 * the number CROWD stands for all of them. Page N belongs to owner N % OWNERS.
 */
#include "common.h"
#include "dev/clock.h"
#include "grader/calls.h"
#include "lib/kmalloc.h"
#include "policy/queue.h"

enum { CROWD = 12, MOST_PAGES = 4200, OWNERS = 2 };

enum request {
    PREPARE,     /* (pages in the crowd, enum manner) */
    START,       /* (place of the policy's name + 16 * frames, its first parameter or 0) */
    REFER,       /* (page, is_write) */
    PIN,         /* (a bit for each page) */
    REMOVE,      /* (page) */
    RUN,         /* (owner, time) */
    EVICT,       /* (owner): asks for a victim although the pool may not be full */
    LIMIT,       /* (frames) */
    COUNT_CROWD, /* gives how many are resident, and above 16 bits how many are accessed */
    TICK_COST,   /* gives the nanoseconds, and so the instructions, that the last tick took */
    STOP,
};

enum manner {
    LOCAL = 1,   /* each owner has a pool of its own */
    SAMPLED = 2, /* `touched` follows each load at once, as in a replay */
};

enum offence {
    NONE,
    GAVE_UP,
    TOOK_PINNED,
    TOOK_STRANGER,
    BROKE_ORDER,
    UNLINKED_VICTIM,
    RELEASED_IN_TOUCHED,
    CHANGED_HOSTS_DATA,
};

static struct pool pools[OWNERS];
static struct page *pages[MOST_PAGES];
static struct space owners[OWNERS];
static policy_time_t owner_time[OWNERS], total_time;
static uint32_t page_count, pool_count, manner, capacity, pinned, tick_cost;
static enum offence offence; /* the first */

static void note(bool happened, enum offence what)
{
    if (happened && !offence)
        offence = what;
}

static struct pool *pool_of(uint32_t number)
{
    return &pools[number % pool_count];
}

static vaddr_t address_of(uint32_t number)
{
    return (number + 1) * PAGE_SIZE;
}

static bool is_pinned(const struct page *page)
{
    return pinned >> min(page->address / PAGE_SIZE - 1, (uint32_t)CROWD) & 1;
}

/* What the pager asks about these pages */

/* A pinned page has one mapping, which an unfinished instruction needs. The others have none. */
static bool next_mapping(const struct page *page, struct mapping *mapping)
{
    static struct space faulting = {.guard.is_up = true};
    static pte_t entry;
    bool is_first = !mapping->space;

    *mapping = (struct mapping){&faulting, 0, &entry};
    return is_first && is_pinned(page);
}

static bool has_room(const struct page *page)
{
    return true;
}

static struct backing nowhere = {.has_room = has_room, .next_mapping = next_mapping};

static uint32_t time_of_space(const struct space *space)
{
    return owner_time[space - owners];
}

static uint32_t time_of_pool(const struct pool *any)
{
    return total_time;
}

/* Watching the policy */

/* Whether pool->order holds each of the pool's frames once, and no other. */
static bool is_in_order(struct pool *pool)
{
    uint32_t listed = 0;

    pool_for_each (frame, pool)
        if (++listed > pool->size || page_in(frame)->pool != pool)
            return false;
    return listed == pool->size;
}

static void check_pool(struct pool *pool)
{
    uint32_t size = 0;

    for (uint32_t i = 0; i < page_count; i++)
        if (pages[i]->pool == pool) {
            note(pages[i]->frame.page != address_of(i), CHANGED_HOSTS_DATA);
            size++;
        }
    note(pool->size != size || pool->capacity != capacity, CHANGED_HOSTS_DATA);
    note(!is_in_order(pool), BROKE_ORDER);
}

static void take_released(void)
{
    for (struct frame *frame; (frame = queue_front(&released_pool));) {
        note(is_pinned(page_in(frame)), TOOK_PINNED);
        page_move(page_in(frame), NULL);
    }
}

/* The requests */

static void prepare(uint32_t crowd, uint32_t how)
{
    manner = how;
    page_count = CROWD + crowd;
    pool_count = manner & LOCAL ? OWNERS : 1;
    assert(page_count <= MOST_PAGES);
    for (uint32_t i = 0; i < page_count; i++) {
        pages[i] = kmalloc(sizeof(struct page));
        assert(pages[i]);
    }
    pinned = 0;
    owner_time[0] = -5u, owner_time[1] = INT32_MAX - 5, total_time = -20u;
}

static void start(uint32_t which, uint32_t parameter)
{
    static const char *const names[] = {"second-chance", "clock", "enhanced-clock", "working-set",
                                        "entry"};
    struct policy_choice choice;

    assert(which % 16 < ARRAY_SIZE(names) && !policy_choose(&choice, names[which % 16], true));
    if (parameter)
        choice.parameter[0] = parameter;
    capacity = which / 16;
    for (uint32_t i = 0; i < pool_count; i++)
        pool_start(&pools[i], &choice, capacity);
}

static void unmap(uint32_t number)
{
    struct pool *pool = pool_of(number);

    page_move(pages[number], NULL);
    if (pool->policy->forget)
        pool->policy->forget(pool, address_of(number));
}

static void stop(void)
{
    for (uint32_t i = 0; i < page_count; i++)
        unmap(i);
    for (uint32_t i = 0; i < pool_count; i++)
        pool_stop(&pools[i]);
    while (page_count > 0)
        kfree(pages[--page_count]);
}

/* Returns whether a page left. */
static bool evict_from(struct pool *pool)
{
    struct frame *victim = pool->size > 0 ? pool->policy->victim(pool) : NULL;

    for (uint32_t i = 0; i < page_count; i++) {
        struct page *page = pages[i];

        note(page->pool == pool && !victim && !is_pinned(page), GAVE_UP);
        if (page->pool == pool && victim == &page->frame) {
            note(is_pinned(page), TOOK_PINNED);
            note(victim->link.next == &victim->link, UNLINKED_VICTIM);
            page_move(page, NULL);
            return true;
        }
    }
    note(victim, TOOK_STRANGER);
    return false;
}

static void refer(uint32_t number, bool is_write)
{
    struct page *page = pages[number];
    struct pool *pool = pool_of(number);
    bool is_hit = page->pool;

    if (!is_hit) {
        if (pool->policy->faulted)
            pool->policy->faulted(pool, address_of(number));
        while (pool->size >= capacity)
            if (!evict_from(pool))
                return;
        page_create(&page->frame, &nowhere, &owners[number % OWNERS], address_of(number));
        page_move(page, pool);
    }
    page->accessed = ALL_READERS;
    page->dirty |= is_write;
    take_released();
    if (pool->policy->touched && page->pool && (is_hit || manner & SAMPLED)) {
        pool->policy->touched(pool, &page->frame);
        note(released_pool.size > 0, RELEASED_IN_TOUCHED);
    }
}

static void let_run(uint32_t owner, policy_time_t time)
{
    struct pool *pool = pool_of(owner);
    uint64_t began = clock_now();

    owner_time[owner] += time;
    total_time += time;
    if (pool->policy->tick)
        pool->policy->tick(pool);
    tick_cost = (uint32_t)(clock_now() - began);
}

static void serve(enum request request, uint32_t a, uint32_t b)
{
    switch (request) {
    case START:
        start(a, b);
        break;
    case REFER:
    case REMOVE:
        for (uint32_t i = a; i < (a < CROWD ? a + 1 : page_count); i++) {
            request == REFER ? refer(i, b) : unmap(i);
            take_released();
        }
        break;
    case PIN:
        pinned = a;
        break;
    case RUN:
        let_run(a % OWNERS, b);
        break;
    case EVICT:
        evict_from(pool_of(a));
        break;
    case LIMIT:
        capacity = pools[0].capacity = pools[1].capacity = a;
        break;
    default:
        stop();
    }
    take_released();
    for (uint32_t i = 0; i < pool_count; i++)
        check_pool(&pools[i]);
}

static bool is_accessed(uint32_t number)
{
    return pages[number]->pool && frame_accessed(&pages[number]->frame);
}

/* Most give a bit for each resident page; above those, their accessed bits; then any offence. */
SYSCALL(strict_host, FL_STRICT_HOST)
{
    struct time_source usual = time_source;
    uint32_t answer = 0;

    if (argument[0] == PREPARE) {
        prepare(argument[1], argument[2]);
        return 0;
    }
    assert(page_count > 0);
    if (argument[0] == TICK_COST)
        return (int)tick_cost;
    if (argument[0] == COUNT_CROWD) {
        for (uint32_t i = CROWD; i < page_count; i++)
            answer += (pages[i]->pool != NULL) + ((uint32_t)is_accessed(i) << 16);
        return (int)answer;
    }

    time_source = (struct time_source){time_of_space, time_of_pool};
    serve(argument[0], argument[1], argument[2]);
    time_source = usual;
    for (uint32_t i = 0; i < min(page_count, (uint32_t)CROWD); i++)
        answer |= (uint32_t)(pages[i]->pool != NULL) << i | (uint32_t)is_accessed(i) << (CROWD + i);
    return (int)(answer | offence << 2 * CROWD);
}
