#include "vm/watch.h"

#include "dev/multiboot.h"
#include "lib/string.h"
#include "vm/page.h"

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

bool watch_init(void)
{
    if (!events_enabled)
        return true;

    uint32_t bytes = frame_table_size * sizeof(*sightings);
    sightings = boot_allocate(bytes);
    if (sightings)
        memset(sightings, 0, bytes);
    return sightings;
}

static const struct pool *pool_of(const struct page *page)
{
    return &page->owner->partition->pool;
}

static int number_of(struct frame *frame)
{
    return frame ? (int)page_frame_number(page_of_frame(frame)) : NO_FRAME;
}

static struct sighting look_at(const struct page *page)
{
    struct list *previous = page->frame.link.previous;
    bool is_first = previous == &pool_of(page)->order;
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
    struct sighting *last = &sightings[page_frame_number(page)];
    struct sighting now = look_at(page);

    if (differ(last, &now))
        EVENT("frame_state", "frame=%u accessed=%u dirty=%u after=%d state0=%u state1=%u state2=%u",
              page_frame_number(page), now.accessed, now.dirty, now.after, now.state[0],
              now.state[1], now.state[2]);
    *last = now;
}

void watch_frames(void)
{
    static uint32_t allowance;

    allowance += FRAMES_PER_CALL;
    if (allowance < places[PLACE_POOL].count)
        return;
    allowance = 0;

    events_begin();
    list_for_each (struct partition, partition, &partition_list, link)
        pool_for_each (frame, &partition->pool)
            report_if_changed(page_of_frame(frame));
    events_end();
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

void watch_policy(const struct policy_choice *choice)
{
    const struct policy *policy = choice->policy;
    char name[96];

    partitions_describe_policy(name, sizeof(name));
    EVENT("policy", "name=%s reason=%s state0=%s state1=%s state2=%s state_bits=%u", name,
          or_empty(policy->reason), or_empty(policy->frame_state[0]),
          or_empty(policy->frame_state[1]), or_empty(policy->frame_state[2]),
          policy->first_state_is_bits ? choice->parameter[0] : 0);
    for (unsigned i = 0; i < 3 && policy->spared[i].reason; i++)
        EVENT("policy_rule", "differs=%s reason=%s", or_empty(policy->spared[i].differs),
              policy->spared[i].reason);
    for (uint32_t frame = 0; frame < frame_table_size; frame++)
        sightings[frame].is_valid = false; /* the state words have new meanings */
}

void watch_loaded(const struct page *page)
{
    sightings[page_frame_number(page)].is_valid = false;
    EVENT("loaded", "space=%u page=%x frame=%u hand=%d", page->owner->index, page->address,
          page_frame_number(page), number_of(pool_of(page)->hand));
}

/* Why a page is not evictable. */
static const char *obstacle(const struct page *page)
{
    return page->in_transit ? "in-transit" : guard_protects(page) ? "guarded" : "swap-full";
}

void watch_examined(const struct page *page, bool evictable)
{
    struct sighting *last = &sightings[page_frame_number(page)];

    events_begin();
    struct sighting now = look_at(page);
    EVENT("examine",
          "frame=%u evictable=%u obstacle=%s accessed=%u dirty=%u state0=%u state1=%u state2=%u",
          page_frame_number(page), evictable, evictable ? "" : obstacle(page), now.accessed,
          now.dirty, now.state[0], now.state[1], now.state[2]);
    now.after = last->after; /* which this event does not show */
    now.is_valid = last->is_valid;
    *last = now;
    events_end();
}

void watch_accessed_cleared(const struct page *page)
{
    sightings[page_frame_number(page)].accessed = false;
    EVENT("clear_accessed", "frame=%u", page_frame_number(page));
}

void watch_victim(const struct page *page)
{
    EVENT("victim", "space=%u page=%x frame=%u hand=%d", page->owner->index, page->address,
          page_frame_number(page), number_of(pool_of(page)->hand));
}
