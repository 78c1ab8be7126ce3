#include "replay/run.h"

static void record_step(struct run *run, enum replay_record_kind kind, uint32_t value)
{
    if (run->settings.detail >= REPLAY_STEPS)
        run_record(kind, value);
}

static void record_frames(struct pool *pool)
{
    pool_for_each (frame, pool) {
        run_record(RECORD_FRAME, run_page_in(frame));
        run_record(RECORD_BITS, (frame_accessed(frame) ? REPLAY_ACCESSED : 0) |
                                    (frame_dirty(frame) ? REPLAY_DIRTY : 0) |
                                    (frame == pool->hand ? REPLAY_HAND : 0));
        for (unsigned i = 0; i < FRAME_STATE_WORDS && pool->policy->frame_state[i]; i++)
            run_record(RECORD_STATE, frame->state[i]);
    }
}

static inline void end_step(struct run *run)
{
    if (run->settings.detail == REPLAY_FRAMES)
        record_frames(run->pool);
    record_step(run, RECORD_END_OF_STEP, run->pool->size);
}

void run_end_reference(struct run *run, struct frame *frame, bool faulted)
{
    struct pool *pool = run->pool;
    const struct policy *policy = pool->policy;

    run->total[TOTAL_FAULTS] += faulted;
    if (run->settings.detail >= REPLAY_STEPS)
        run_record(faulted ? RECORD_FAULT : RECORD_HIT, run_page_in(frame));

    if (policy->touched && run_sample(frame))
        policy->touched(pool, frame);
    if (faulted && !run->settings.load_bit)
        frame_clear_accessed(frame);
    if (policy->sizes_itself && policy->tick)
        policy->tick(pool);
    run_settle();

    run->resident_sum += pool->size;
    if (pool->size > run->total[TOTAL_PEAK_RESIDENT])
        run->total[TOTAL_PEAK_RESIDENT] = pool->size;
    end_step(run);

    if (++run->since_tick == run->settings.tick) {
        run->since_tick = 0;
        run_tick(run);
    }
}

void run_tick(struct run *run)
{
    const struct policy *policy = run->pool->policy;
    if (!policy->tick || policy->sizes_itself)
        return;
    record_step(run, RECORD_TICK, 0);
    run_announce_tick();
    policy->tick(run->pool);
    run_settle();
    end_step(run);
}

void run_note_eviction(struct run *run, uint32_t page, bool written)
{
    run->total[TOTAL_EVICTIONS]++;
    run->total[TOTAL_WRITEBACKS] += written;
    record_step(run, written ? RECORD_WRITTEN : RECORD_DROPPED, page);
}

void run_note_cleaning(struct run *run, uint32_t page)
{
    run->total[TOTAL_WRITEBACKS]++;
    record_step(run, RECORD_CLEANED, page);
}

void run_finish(struct run *run)
{
    if (run->settings.detail >= REPLAY_STEPS)
        record_frames(run->pool);
    run->total[TOTAL_RESIDENT_LOW] = (uint32_t)run->resident_sum;
    run->total[TOTAL_RESIDENT_HIGH] = (uint32_t)(run->resident_sum >> 32);
    for (unsigned i = 0; i < REPLAY_TOTAL_COUNT; i++)
        run_record(RECORD_TOTAL, run->total[i]);
    run_record(RECORD_END_OF_RUN, 0);
}
