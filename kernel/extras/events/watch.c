/*
 * The part of the log that follows the policy's frames. The MMU sets bits and a policy changes its
 * state without telling anyone, so we look, and report what differs from the last look. Looking
 * changes nothing.
 */
#include "dev/multiboot.h"
#include "events/stream.h"
#include "vm/reclaim.h"

/* What a call of watch_frames may cost on average. A smaller memory is looked at every time. */
enum { FRAMES_PER_CALL = 256 };

enum { NO_FRAME = -1 };

/* A frame as the log last showed it. */
struct sighting {
    uint32_t state[FRAME_STATE_WORDS];
    int after; /* the frame before it in the policy's order */
    bool accessed, dirty;
    bool is_valid; /* false until the page that is in the frame now has been shown */
};

static struct sighting *sightings; /* indexed like frame_table */

LOG(make_tables)
{
    sightings = boot_allocate(event->frames * sizeof(*sightings));
}

static int number_of(struct frame *frame)
{
    return frame ? (int)frame_number(frame) : NO_FRAME;
}

static struct sighting look_at(const struct page *page)
{
    struct list *previous = page->frame.link.previous;
    bool is_first = previous == &page->pool->order;
    struct sighting sighting = {
        .after = is_first ? NO_FRAME : number_of(container_of(previous, struct frame, link)),
        .accessed = page_is_accessed(page),
        .dirty = page_is_dirty(page),
        .is_valid = true,
    };

    for (unsigned i = 0; i < FRAME_STATE_WORDS; i++)
        sighting.state[i] = page->frame.state[i];
    return sighting;
}

static bool differ(const struct sighting *old, const struct sighting *new)
{
    for (unsigned i = 0; i < FRAME_STATE_WORDS; i++)
        if (old->state[i] != new->state[i])
            return true;
    return !old->is_valid || old->after != new->after || old->accessed != new->accessed ||
           old->dirty != new->dirty;
}

static void report_if_changed(const struct page *page)
{
    struct sighting *last = &sightings[frame_number(&page->frame)];
    struct sighting now = look_at(page);

    if (differ(last, &now))
        EVENT("frame_state", "frame=%u accessed=%u dirty=%u after=%d state0=%u state1=%u state2=%u",
              frame_number(&page->frame), now.accessed, now.dirty, now.after, now.state[0],
              now.state[1], now.state[2]);
    *last = now;
}

static void watch_pool(const struct pool *pool)
{
    pool_for_each (frame, pool)
        report_if_changed(page_in(frame));
}

void watch_frames(void)
{
    static uint32_t allowance;

    allowance += FRAMES_PER_CALL;
    if (allowance < frames_in[FRAME_USER])
        return;
    allowance = 0;

    events_begin();
    watch_pool(&global_pool);
    spaces_for_each (space)
        if (space->pool != &global_pool)
            watch_pool(space->pool);
    events_end();
}

LOG(sample)
{
    watch_frames();
    EVENT("tick", "frames=%u", event->pool->size);
}

LOG(sample_done)
{
    watch_frames();
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

LOG(policy_changed)
{
    const struct policy *policy = policy_in_force.policy;
    struct fl_memory memory;

    vm_describe(&memory);
    EVENT("policy", "name=%s reason=%s state0=%s state1=%s state2=%s state_bits=%u", memory.policy,
          or_empty(policy->reason), or_empty(policy->frame_state[0]),
          or_empty(policy->frame_state[1]), or_empty(policy->frame_state[2]),
          policy->first_state_is_bits ? policy_in_force.parameter[0] : 0);
    for (unsigned i = 0; i < ARRAY_SIZE(policy->spared) && policy->spared[i].reason; i++)
        EVENT("policy_rule", "differs=%s reason=%s", or_empty(policy->spared[i].differs),
              policy->spared[i].reason);
    for (uint32_t frame = 0; frame < frame_table_size; frame++)
        sightings[frame].is_valid = false; /* the state words have new meanings */
}

LOG(pool_joined)
{
    const struct page *page = event->page;

    if (page->pool == &released_pool)
        EVENT("released", "frame=%u", frame_number(&page->frame));
    if (!page_is_under_policy(page))
        return;
    sightings[frame_number(&page->frame)].is_valid = false;
    EVENT("loaded", "space=%u page=%x frame=%u hand=%d", page->owner->index, page->address,
          frame_number(&page->frame), number_of(page->pool->hand));
}

/* Why a page is not evictable. */
static const char *obstacle(const struct page *page)
{
    return page->transits > 0 ? "in-transit" : page_is_guarded(page) ? "guarded" : "swap-full";
}

LOG(examine)
{
    const struct page *page = event->page;
    bool evictable = event->evictable;
    struct sighting *last = &sightings[frame_number(&page->frame)];

    events_begin();
    struct sighting now = look_at(page);
    EVENT("examine",
          "frame=%u evictable=%u obstacle=%s accessed=%u dirty=%u state0=%u state1=%u state2=%u",
          frame_number(&page->frame), evictable, evictable ? "" : obstacle(page), now.accessed,
          now.dirty, now.state[0], now.state[1], now.state[2]);
    now.after = last->after; /* which this event does not show */
    now.is_valid = last->is_valid;
    *last = now;
    events_end();
}

LOG(accessed_cleared)
{
    const struct page *page = event->page;

    sightings[frame_number(&page->frame)].accessed = false;
    EVENT("clear_accessed", "frame=%u", frame_number(&page->frame));
}

LOG(victim)
{
    const struct page *page = event->page;

    EVENT("victim", "space=%u page=%x frame=%u hand=%d", page->owner->index, page->address,
          frame_number(&page->frame), number_of(page->pool->hand));
}
