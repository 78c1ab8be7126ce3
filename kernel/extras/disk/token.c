/*
 * With a slow disk, many processes are in faults at once, and between them they may guard every
 * frame. Then the one that holds the token may take the others' guarded pages, and they wait in
 * line. The token moves on after a turn that is long enough to make progress.
 */
#include "common.h"
#include "vm/reclaim.h"
#include "vm/transfer.h"

enum { FAULTS_IN_A_TURN = 3 * GUARDED_PAGES };

struct waiter {
    struct space *space;
    struct list link, sleeper;
};

static struct list line = LIST_INIT(line); /* only the first is ever woken */
static struct space *holder;
static uint32_t faults_left_in_turn;

static void give_token(struct space *space)
{
    holder = space;
    faults_left_in_turn = FAULTS_IN_A_TURN;
}

static bool token_is_busy_elsewhere(void)
{
    return holder && holder->guard.is_up && holder != own_space();
}

static void wait_for_token(void)
{
    struct waiter waiter = {.space = own_space(), .sleeper = LIST_INIT(waiter.sleeper)};

    list_append(&line, &waiter.link);
    while (token_is_busy_elsewhere())
        thread_sleep(&waiter.sleeper);
    list_remove(&waiter.link);
    give_token(own_space());
}

ON_IF(disk.seek_ns, fault_done)
{
    struct waiter *first = list_first(struct waiter, &line, link);

    if (event->space != holder || !first)
        return;
    if (--faults_left_in_turn == 0)
        give_token(first->space);
    thread_wake_all(&first->sleeper);
}

ON_IF(disk.seek_ns, space_destroyed)
{
    if (event->space == holder)
        holder = NULL;
}

static struct page *victim_despite_guards(struct space *space)
{
    bool was_up[SPACE_LIMIT];

    spaces_for_each (other) {
        was_up[other->index] = other->guard.is_up;
        other->guard.is_up &= other == holder || other == space;
    }
    struct page *victim = victim_for(space);
    spaces_for_each (other)
        other->guard.is_up = was_up[other->index];
    return victim;
}

/* Only a process in a fault can hold the token, since it is the end of a fault that passes it on.
 */
static bool take_turn_for_room(struct space *space)
{
    if (own_space() && own_space()->guard.is_up && holder != own_space()) {
        wait_for_token();
        return true;
    }

    struct page *victim = token_is_busy_elsewhere() ? NULL : victim_despite_guards(space);
    if (victim)
        evict(victim, "policy");
    else if (pages_in_transit > 0)
        page_wait_for_transit(NULL);
    else if (token_is_busy_elsewhere())
        thread_yield();
    else
        return false;
    return true;
}

ON_IF(disk.seek_ns, configure)
{
    wait_for_room = take_turn_for_room;
}
