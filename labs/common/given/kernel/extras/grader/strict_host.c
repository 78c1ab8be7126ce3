/*
 * A strict host for a policy. It has a pool of made-up pages, which a check can pin, and clocks
 * that are about to wrap. Unlike the kernel, it asks for a victim just once.
 */
#include "common.h"
#include "grader/calls.h"

enum { PAGES = 12, OWNERS = 2 }; /* page N belongs to owner N % OWNERS */
enum request { START, REFER, PIN, REMOVE, RUN };
enum offence { NONE, GAVE_UP, TOOK_PINNED, TOOK_STRANGER, LOST_A_FRAME };

static struct pool pool;
static struct page pages[PAGES];
static struct space owners[OWNERS];
static policy_time_t owner_time[OWNERS], total_time;
static uint32_t pinned; /* a bit for each page */

static bool is_pinned(const struct page *page)
{
    return pinned >> (page - pages) & 1;
}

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

/* `which` holds the place of the policy's name, and above that the number of frames. */
static void start(uint32_t which, uint32_t parameter)
{
    static const char *const names[] = {"second-chance", "clock", "enhanced-clock", "working-set",
                                        "entry"};
    struct policy_choice choice;

    for (struct page *page = pages; page < pages + PAGES; page++)
        page_move(page, NULL);
    pool_stop(&pool);
    assert(which % 16 < ARRAY_SIZE(names) && !policy_choose(&choice, names[which % 16], true));
    if (parameter)
        choice.parameter[0] = parameter;
    pinned = 0;
    owner_time[0] = -5u, owner_time[1] = INT32_MAX - 5, total_time = -20u;
    pool_start(&pool, &choice, which / 16);
}

static enum offence make_room(void)
{
    struct frame *victim = pool.policy->victim(&pool);

    for (struct page *page = pages; page < pages + PAGES; page++) {
        if (page->pool == &pool && !victim && !is_pinned(page))
            return GAVE_UP;
        if (page->pool == &pool && victim == &page->frame) {
            page_move(page, NULL);
            return is_pinned(page) ? TOOK_PINNED : NONE;
        }
    }
    return victim ? TOOK_STRANGER : NONE;
}

static enum offence refer(uint32_t number, bool is_write)
{
    struct page *page = &pages[number];

    if (!page->pool) {
        if (pool.policy->faulted)
            pool.policy->faulted(&pool, (number + 1) * PAGE_SIZE);

        enum offence offence = pool.size < pool.capacity ? NONE : make_room();
        if (offence || pool.size >= pool.capacity)
            return offence;
        page_create(&page->frame, &nowhere, &owners[number % OWNERS], (number + 1) * PAGE_SIZE);
        page_move(page, &pool);
    } else if (pool.policy->touched) {
        pool.policy->touched(&pool, &page->frame);
    }
    page->accessed = ALL_READERS;
    page->dirty |= is_write;
    return NONE;
}

static enum offence serve(enum request request, uint32_t a, uint32_t b)
{
    if (request == START)
        start(a, b);
    assert(pool.policy);
    if (request == PIN)
        pinned = a;
    if (request == REMOVE)
        page_move(&pages[a % PAGES], NULL);
    if (request == RUN) {
        owner_time[a % OWNERS] += b;
        total_time += b;
        if (pool.policy->tick)
            pool.policy->tick(&pool);
    }
    return request == REFER ? refer(a % PAGES, b) : NONE;
}

/* Gives a bit for each resident page; above those, their accessed bits; above those, any offence.
 */
SYSCALL(strict_host, FL_STRICT_HOST)
{
    struct time_source usual = time_source;
    uint32_t state = 0, listed = 0;

    time_source = (struct time_source){time_of_space, time_of_pool};
    enum offence offence = serve(argument[0], argument[1], argument[2]);
    for (uint32_t i = 0; i < PAGES; i++) {
        if (pages[i].pool == &released_pool) {
            page_move(&pages[i], NULL);
            offence = is_pinned(&pages[i]) ? TOOK_PINNED : offence;
        }
        if (pages[i].pool)
            state |= 1u << i | (uint32_t)frame_accessed(&pages[i].frame) << (PAGES + i);
    }
    time_source = usual;
    pool_for_each (frame, &pool)
        if (++listed > PAGES)
            break;
    return (int)(state | (listed == pool.size ? offence : LOST_A_FRAME) << 2 * PAGES);
}
