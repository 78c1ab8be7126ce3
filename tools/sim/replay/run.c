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

static void tick(struct run *run)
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
    if (policy->sizes_itself && policy->tick && !run->holds_ticks)
        policy->tick(pool);
    run_settle();

    run->resident_sum += pool->size;
    if (pool->size > run->total[TOTAL_PEAK_RESIDENT])
        run->total[TOTAL_PEAK_RESIDENT] = pool->size;
    end_step(run);

    if (++run->since_tick == run->settings.tick) {
        run->since_tick = 0;
        tick(run);
    }
}

static void begin_string(struct run *run)
{
    run->earlier_references = run->total[TOTAL_REFERENCES];
    run->time_offset += run->earlier_references;
    for (unsigned i = 0; i < REPLAY_TOTAL_COUNT; i++)
        run->total[i] = 0;
    run->resident_sum = 0;
    run->since_tick = run->holds_ticks ? 0 : run->since_tick;
    run->holds_ticks = false;
    run->settings = run->settings_to_come;

    record_step(run, RECORD_START, 0);
    if (run->settings.detail == REPLAY_STEPS)
        record_frames(run->pool);
    end_step(run);
}

void run_obey(struct run *run, uint32_t item)
{
    switch (item & REPLAY_KIND_MASK) {
    case REPLAY_PREPARE:
        run->settings_to_come = run->settings;
        run->settings.detail = REPLAY_TOTALS;
        break;
    case REPLAY_SET_TIME:
        run->time_offset = (item & REPLAY_PAGE_MASK) - (run->total[TOTAL_REFERENCES] + 1);
        run->holds_ticks = true;
        run->settings.tick = 0;
        break;
    case REPLAY_CLEAR:
        frame_clear_accessed(run_frame_of(item & REPLAY_PAGE_MASK));
        break;
    case REPLAY_BEGIN:
        begin_string(run);
        break;
    default:
        tick(run);
    }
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
