#include "rules.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "crash.h"
#include "support.h"

/*
 * Checks take time, and a mistake shows early. So each policy has only so many steps along
 * pool->order, and once it has removed this many frames it runs unchecked until the end of the run.
 */
enum { STEPS = 1 << 21, REMOVALS = 20000 };
enum { PATIENCE_SECONDS = 3 }; /* of CPU time, for one reference */

static const struct policy *real;
static struct policy checked;
static bool (*is_resident)(const struct frame *frame);
static uint32_t steps_left, removals_left;
static struct pool *volatile the_pool; /* NULL between runs */
static const char *volatile hook;      /* the one that is running, if that is known */

static _Noreturn __attribute__((format(printf, 1, 2))) void broken(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "faultline: policy %s, at reference %u: ", real->name, pool_time(the_pool));
    fprintf(stderr, hook ? "`%s` " : "%s ", hook ? hook : "a hook");
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    crash_print_calls();
    _exit(EXIT_MACHINE_FAILED);
}

static bool is_head(const struct frame *frame)
{
    return frame == container_of(&the_pool->order, struct frame, link);
}

void rules_refuse_head(void)
{
    broken("used the head of pool->order as a frame. It marks the end of the list: step over it, "
           "as ring_next does");
}

static bool is_linked(const struct frame *frame)
{
    const struct list *link = &frame->link;
    return link->next && link->next != link && link->next->previous == link;
}

static void check_order(const struct pool *pool, uint32_t expected)
{
    uint32_t listed = 0;
    const struct list *link = &pool->order;
    for (; link->next && link->next->previous == link && link->next != &pool->order; listed++)
        link = link->next;
    if (link->next != &pool->order || pool->order.previous != link)
        broken("left the links of pool->order damaged. Take a frame out of the list before you put "
               "it in again, as queue_move_to_back does");
    if (listed != expected)
        broken("left %u frame%s in pool->order, but the pool has %u. Each frame must be there "
               "from `loaded` until `removed`",
               listed, plural(listed), expected);
}

/* Returns the hook that was running: frame_release calls `removed` from within another. */
static const char *enter(const char *name)
{
    const char *outer = hook;
    hook = name;
    return outer;
}

static void leave(const struct pool *pool, uint32_t expected, const char *outer)
{
    if (!outer && expected < steps_left) {
        steps_left -= expected + 1;
        check_order(pool, expected);
    }
    hook = outer;
}

static void checked_loaded(struct pool *pool, struct frame *frame)
{
    const char *outer = enter("loaded");
    real->loaded(pool, frame);
    if (!is_linked(frame))
        broken("did not put the frame in pool->order. queue_append and ring_insert do that");
    if (pool->hand && !is_head(pool->hand) && !is_resident(pool->hand))
        broken("found pool->hand on a frame that has left. `removed` must move the hand on, as "
               "ring_remove does");
    leave(pool, pool->size, outer);
}

static void checked_removed(struct pool *pool, struct frame *frame)
{
    const char *outer = enter("removed");
    real->removed(pool, frame);
    if (is_linked(frame))
        broken("left the frame in pool->order. It must take the frame out, as queue_remove and "
               "ring_remove do");
    leave(pool, pool->size - 1, outer);
    if (--removals_left == 0)
        checked = *real;
}

static struct frame *checked_victim(struct pool *pool)
{
    const char *outer = enter("victim");
    struct frame *victim = real->victim(pool);
    if (is_head(victim))
        rules_refuse_head();
    if (victim && !is_resident(victim))
        broken("returned a frame that is not in the pool. It must not keep or return a frame that "
               "has been removed or released");
    leave(pool, pool->size - (victim && !is_linked(victim)), outer);
    return victim;
}

static void checked_start(struct pool *pool)
{
    const char *outer = enter("start");
    real->start(pool);
    leave(pool, pool->size, outer);
}

static void checked_faulted(struct pool *pool, page_id_t page)
{
    const char *outer = enter("faulted");
    real->faulted(pool, page);
    leave(pool, pool->size, outer);
}

static void checked_touched(struct pool *pool, struct frame *frame)
{
    const char *outer = enter("touched");
    uint32_t size = pool->size;
    real->touched(pool, frame);
    if (pool->size != size)
        broken("released a frame, which it must not do. Release it in `tick`");
    leave(pool, pool->size, outer);
    if (pool->size >= steps_left)
        checked.touched = real->touched;
}

static void checked_tick(struct pool *pool)
{
    const char *outer = enter("tick");
    real->tick(pool);
    leave(pool, pool->size, outer);
}

static void on_crash(const char *what)
{
    if (the_pool)
        broken("%s", what);
}

static void on_second(void)
{
    static uint32_t last_time, idle_seconds;
    uint32_t time = the_pool ? pool_time(the_pool) : 0;

    idle_seconds = the_pool && time == last_time ? idle_seconds + 1 : 0;
    last_time = time;
    if (idle_seconds == PATIENCE_SECONDS)
        broken("does not return. Its search must end, even if every frame has been accessed");
}

void rules_start(struct pool *pool, const struct policy_choice *choice, uint32_t capacity,
                 bool (*resident)(const struct frame *frame))
{
    if (!real)
        crash_watch(on_crash, on_second);
    if (real != choice->policy) {
        real = choice->policy;
        steps_left = STEPS;
        removals_left = REMOVALS;
        checked = *real;
        checked.loaded = checked_loaded;
        checked.removed = checked_removed;
        checked.victim = checked_victim;
        checked.start = real->start ? checked_start : NULL;
        checked.faulted = real->faulted ? checked_faulted : NULL;
        checked.touched = real->touched ? checked_touched : NULL;
        checked.tick = real->tick ? checked_tick : NULL;
    }
    is_resident = resident;
    the_pool = pool;

    struct policy_choice checked_choice = *choice;
    checked_choice.policy = &checked;
    pool_start(pool, &checked_choice, capacity);
}

void rules_finish(void)
{
    check_order(the_pool, the_pool->size);
    the_pool = NULL;
}
