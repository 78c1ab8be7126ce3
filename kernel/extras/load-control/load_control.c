/*
 * The medium-term scheduler. When the processes need more frames than there are, it suspends some
 * and has them swapped out, so that the rest run at full speed. It readmits them when they fit, and
 * in turns if they never do. demand.c says what each needs.
 */
#include "allocation/allocation.h"
#include "dev/clock.h"
#include "dev/disk.h"
#include "load-control/admission.h"
#include "load-control/demand.h"

#define REVIEW_PERIOD (5 * MILLISECOND)  /* while somebody waits to be readmitted */
#define SHORT_SLEEP   (20 * MILLISECOND) /* a process that sleeps for less is still at work */
#define SHORTEST_TURN (250 * MILLISECOND)

enum { TURN_TO_PAGING_TIME = 6 };

COUNTER(suspensions, "times that load control suspended a process");
COUNTER(resumptions, "times that it readmitted one");
COUNTER(suspended_ns, "time that processes spent suspended although they could have run");

static void review_again(struct alarm *alarm);
static struct alarm next_review = {.ring = review_again};
static struct list readmission = LIST_INIT(readmission); /* where suspended processes sleep */
static uint64_t turn_began;

/* Looking at the processes */

static bool holds_frames(const struct space *space)
{
    return !is_suspended(space) && demand_claim(space) > 0;
}

static bool wants_to_return(const struct space *space)
{
    return is_suspended(space) && load_of(space)->is_held;
}

/* How long it has waited for something other than memory, such as a pipe or a child; or 0. */
static uint64_t time_blocked(const struct space *space)
{
    bool is_blocked =
        space->thread->state == THREAD_SLEEPING && !space->guard.is_up && !load_of(space)->is_held;

    return is_blocked ? clock_now() - load_of(space)->last_ran : 0;
}

/* What it would cost to fetch all that it needs, a page at a time. */
static uint64_t paging_time(const struct space *space)
{
    return (uint64_t)demand_claim(space) * disk.seek_ns;
}

/* Blocked for so long that it would have been cheaper to swap it out at once. */
static bool is_dormant(const struct space *space)
{
    return time_blocked(space) > REVIEW_PERIOD + paging_time(space);
}

static bool fits(const struct space *space)
{
    uint32_t taken = 0;

    spaces_for_each (other)
        if (other != space && holds_frames(other))
            taken += demand_claim(other);
    return admission_allows(demand_claim(space), taken, frames_on_offer());
}

/* Out and in */

static void suspend(struct space *space, const char *why)
{
    if (is_dormant(space))
        demand_trim(space);
    space_is_suspended[space->index] = true;
    load_of(space)->has_the_turn = false;
    suspensions.value++;
    EVENT("suspend", "space=%u why=%s pages=%u demand=%u", space->index, why, space->resident,
          demand_claim(space));
    swapper_send_out(space);

    /* It may have been readmitted a moment ago and not have run since, so it will not ask again. */
    if (wants_to_return(space) && !next_review.is_set)
        alarm_set(&next_review, clock_now() + REVIEW_PERIOD);
}

static void readmit(struct space *space, const char *why)
{
    space_is_suspended[space->index] = false;
    load_of(space)->admitted_at = clock_now();
    demand_begin_return(space);
    resumptions.value++;
    EVENT("resume", "space=%u why=%s demand=%u", space->index, why, demand_claim(space));
    thread_wake_all(&readmission);
}

/* Shedding load */

/* The highest nice value goes first. After that, the latest to come in, or for a turn the earliest.
 */
static bool goes_before(const struct space *one, const struct space *other, bool for_a_turn)
{
    if (space_nice(one) != space_nice(other))
        return space_nice(one) > space_nice(other);
    return (load_of(one)->admitted_at < load_of(other)->admitted_at) == for_a_turn;
}

/* NULL if nobody may go. */
static struct space *choose_to_suspend(bool for_a_turn)
{
    struct space *chosen = NULL, *blocked = NULL;

    spaces_for_each (space)
        if (holds_frames(space) && !load_of(space)->has_the_turn &&
            (!chosen || goes_before(space, chosen, for_a_turn)))
            chosen = space;

    /* A blocked one goes instead, unless it has only just blocked and costs more to move. */
    spaces_for_each (space) {
        uint64_t time =
            holds_frames(space) && !load_of(space)->has_the_turn ? time_blocked(space) : 0;
        bool is_better = time > SHORT_SLEEP || (time && demand_claim(space) < demand_claim(chosen));

        if (is_better && (!blocked || time > time_blocked(blocked)))
            blocked = space;
    }
    return blocked ? blocked : chosen;
}

/* Suspends processes until `space` fits beside the rest, or is suspended itself. */
static void make_fit(struct space *space)
{
    bool for_a_turn = load_of(space)->has_the_turn;

    while (holds_frames(space) && !fits(space)) {
        struct space *chosen = choose_to_suspend(for_a_turn);

        if (!chosen)
            return;
        if (time_blocked(chosen)) {
            suspend(chosen, "it is blocked, and others need its frames");
        } else if (for_a_turn) {
            load_of(chosen)->last_turn = clock_now(); /* to the back of the line */
            suspend(chosen, "it is another process's turn");
        } else {
            suspend(chosen, "the processes need more frames than there are");
        }
    }
}

/* Taking load on */

/* Of those that want to return, and perhaps only those that fit: the longest without a turn. */
static struct space *first_in_line(bool must_fit)
{
    struct space *first = NULL;

    spaces_for_each (space)
        if (wants_to_return(space) &&
            (!first || load_of(space)->last_turn < load_of(first)->last_turn) &&
            (!must_fit || fits(space)))
            first = space;
    return first;
}

/* Long enough that the swapping between two turns takes only a little of the machine's time. */
static uint64_t turn_length(void)
{
    uint64_t length = 0;

    /* The CPU waits for a swap in proportion to the part of memory that changes hands. */
    spaces_for_each (space) {
        uint64_t loss = paging_time(space) * demand_claim(space) / max(frames_on_offer(), 1);

        if (holds_frames(space) && TURN_TO_PAGING_TIME * loss > length)
            length = TURN_TO_PAGING_TIME * loss;
    }
    return length > SHORTEST_TURN ? length : SHORTEST_TURN;
}

/* This is why nobody starves: the first in line comes in, whether it fits or not. */
static void give_turn(struct space *space)
{
    spaces_for_each (other)
        load_of(other)->has_the_turn = other == space;
    load_of(space)->last_turn = turn_began = clock_now();
    readmit(space, "it is its turn");
    make_fit(space);
}

static void readmit_those_that_fit(void)
{
    for (struct space *space; (space = first_in_line(true));)
        readmit(space, "it fits");
}

/* Suspending the dormant is why a pipeline moves: a stage that waits makes room for the next. */
static void review_line(void)
{
    spaces_for_each (space)
        if (wants_to_return(space))
            demand_guess(space);
    readmit_those_that_fit();
    spaces_for_each (space) {
        if (holds_frames(space) && is_dormant(space) && first_in_line(false)) {
            suspend(space, "it is blocked, and others need its frames");
            readmit_those_that_fit();
        }
    }

    struct space *first = first_in_line(false);
    if (first && clock_now() - turn_began >= turn_length())
        give_turn(first);
    if (first_in_line(false))
        alarm_set(&next_review, clock_now() + REVIEW_PERIOD);
    pools_resize();
}

static void review_again(struct alarm *alarm)
{
    review_line();
}

/* The checkpoint */

static void wait_for_readmission(struct space *space)
{
    uint64_t start = clock_now();

    if (!next_review.is_set) /* nobody else is waiting */
        turn_began = start;
    swapper_send_out(space); /* a system call may have brought pages in since */
    review_line();
    while (is_suspended(space) && !current_process()->fatal_signal)
        thread_sleep(&readmission);
    suspended_ns.value += clock_now() - start;
}

/* Reviews the load, and sleeps for as long as the process is suspended, unless it is killed. */
ON_IF(load_control, resume)
{
    struct space *space = event->process->space;
    struct load *load = load_of(space);
    bool needs_frames = load->new_pages > 0 || is_suspended(space);

    if (!load->last_ran)
        load->admitted_at = load->last_turn = clock_now();
    if (!is_suspended(space) && demand_update(space)) {
        make_fit(space);
        pools_resize();
    }

    /* Rather than take frames from those who stay, wait for the frames of those who leave. */
    load->is_held = true;
    while (!current_process()->fatal_signal) {
        if (is_suspended(space))
            wait_for_readmission(space);
        else if (!needs_frames || !swapper_wait())
            break;
    }
    load->is_held = false;
    load->last_ran = clock_now();
}
