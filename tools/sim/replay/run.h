/*
 * The rules of a replay, which the kernel and the simulator share: when the policy hears of a use,
 * when it ticks, and what is recorded. Whether a reference faults, and which bits it sets, is for
 * the host to find out: from the MMU in the kernel, and from a model in the simulator.
 */
#pragma once

#include "policy/policy.h"
#include "replay/script.h"

struct run {
    struct pool *pool;
    struct replay_settings settings;
    uint32_t total[REPLAY_TOTAL_COUNT];
    uint64_t resident_sum;
    uint32_t since_tick; /* references */

    /* A prelude's doing */
    uint32_t earlier_references;
    policy_time_t time_offset;
    struct replay_settings settings_to_come;
    bool holds_ticks;
};

/* The time, for the policy: the number of the reference in hand, from 1, unless a prelude set it.
 */
static inline policy_time_t run_time(const struct run *run)
{
    return run->time_offset + run->total[TOTAL_REFERENCES];
}

static inline void run_begin_reference(struct run *run)
{
    run->total[TOTAL_REFERENCES]++;
}

/* The reference has been made, and its page is in `frame`. */
void run_end_reference(struct run *run, struct frame *frame, bool faulted);

/* The script has a `|` or an order here. */
void run_obey(struct run *run, uint32_t item);

void run_note_eviction(struct run *run, uint32_t page, bool written);
void run_note_cleaning(struct run *run, uint32_t page);

/* The string has ended: records the totals. */
void run_finish(struct run *run);

/* What a run asks of its host */

/* Whether the frame was accessed since it was last sampled. The policy's own bit stays as it is. */
bool run_sample(struct frame *frame);

/* Which of the string's pages is in the frame, and the other way round. */
uint32_t run_page_in(struct frame *frame);
struct frame *run_frame_of(uint32_t page);

/* The policy is about to get a tick that is a step of its own. */
void run_announce_tick(void);

/* The policy has finished with a step: evict what it released, if that was not done at once. */
void run_settle(void);

void run_record(enum replay_record_kind kind, uint32_t value);
