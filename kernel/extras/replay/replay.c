/*
 * The kernel's side of a replay. It hands the replay program one reference at a time, and after
 * each looks at what the MMU did: whether there was a fault, and which bits are set in the real
 * PTE. The faults themselves take the ordinary path, which does not know of the string.
 */
#include "dev/link.h"
#include "dev/terminal.h"
#include "lock/lock.h"
#include "policy/future.h"
#include "replay/run.h"
#include "vm/reclaim.h"

enum { BUFFERED_RECORDS = 128, CHANNEL_REPLAY = 8 };

static uint32_t next_script; /* its offset in the file */
static const struct replay_script *script;
static struct run run;

static uint32_t is_replaying;
static uint32_t next_item; /* its index in the script */
static bool has_faulted;   /* on the reference in hand */

static vaddr_t address_of(uint32_t item)
{
    return REPLAY_BASE + (item & REPLAY_PAGE_MASK) * PAGE_SIZE;
}

/* What a run asks of its host */

bool run_sample(struct frame *frame)
{
    return page_take_accessed(page_in(frame), READER_SAMPLER);
}

uint32_t run_page_in(struct frame *frame)
{
    return (page_in(frame)->address - REPLAY_BASE) / PAGE_SIZE;
}

struct frame *run_frame_of(uint32_t page)
{
    return &page_at(own_space(), address_of(page))->frame;
}

void run_announce_tick(void)
{
    EVENT("tick", "frames=%u", run.pool->size);
}

void run_settle(void)
{
    TRACE(sample_done);
    evict_released();
}

void run_record(enum replay_record_kind kind, uint32_t value)
{
    static struct replay_record buffer[BUFFERED_RECORDS];
    static uint32_t count;

    buffer[count++] = (struct replay_record){kind, value};
    if (count == BUFFERED_RECORDS || kind == RECORD_END_OF_RUN) {
        link_send(CHANNEL_REPLAY, buffer, count * sizeof(buffer[0]));
        count = 0;
    }
}

/* What the pager asks of a replay, and tells it */

static policy_time_t time_of_space(const struct space *space)
{
    return run_time(&run);
}

static policy_time_t time_of_pool(const struct pool *pool)
{
    return run_time(&run);
}

/* OPT asks only about the page of the reference in hand. */
static policy_time_t scripted_next_use(struct frame *frame)
{
    uint32_t made = run.earlier_references + run.total[TOTAL_REFERENCES];

    return script->next_uses ? script->words[script->items + made - 1] : NEVER_AGAIN;
}

ON_IF(is_replaying, fault)
{
    has_faulted = true;
}

/* A reference needs just its one page, and a guard would change the policy's choices. */
ON_IF(is_replaying, frame_wanted)
{
    event->space->guard.is_up &= !is_replaying;
}

/* A victim has left its pool by the time that it is written. */
ON_IF(is_replaying, swap_out)
{
    if (is_replaying && event->page->pool)
        run_note_cleaning(&run, run_page_in(&event->page->frame));
}

ON_IF(is_replaying, evict)
{
    if (is_replaying)
        run_note_eviction(&run, run_page_in(&event->page->frame), event->was_dirty);
}

/* From then on, time is counted in references. */
static void set_replaying(bool replaying)
{
    static struct time_source usual_clock;

    if (replaying)
        usual_clock = time_source;
    time_source = replaying ? (struct time_source){time_of_space, time_of_pool} : usual_clock;
    next_use_of = replaying ? scripted_next_use : NULL;
    is_replaying = replaying;
    trace_connect();
}

/* The operations */

static int replay_open(void)
{
    struct file_contents file;

    script = NULL;
    if (!archive_find(REPLAY_FILE, &file) || file.size - next_script < sizeof(*script))
        return -ENOENT;

    const struct replay_script *next = (const void *)(file.data + next_script);
    uint64_t size = sizeof(*next) + ((uint64_t)next->items + next->next_uses) * sizeof(uint32_t);
    if (next->version != REPLAY_VERSION || size > file.size - next_script)
        return -EINVAL;
    next_script += (uint32_t)size;
    script = next;
    return (int)script->pages;
}

/* Takes the program's own pages out of the pool, so that the policy sees only the string's. */
static int lock_program(struct space *space)
{
    struct area *area = area_at_or_above(space, 0);

    while (area) {
        vaddr_t start = area->start, end = area->end; /* locking may merge the area away */
        bool holds_string = start >= REPLAY_BASE && start < address_of(script->pages);
        int error = holds_string ? 0 : lock_range(space, start, end);

        if (error)
            return error;
        area = area_at_or_above(space, end);
    }
    return 0;
}

static int replay_start(struct space *space)
{
    struct policy_choice choice;
    const char *complaint = policy_choose(&choice, script->policy, true);

    if (complaint) {
        print("policy %s: %s\n", script->policy, complaint);
        return -EINVAL;
    }
    int error = lock_program(space);
    if (error)
        return error;

    run = (struct run){.pool = space->pool, .settings = script->settings};
    run.pool->capacity = script->settings.frames;
    next_item = 0;
    set_replaying(true);
    policy_in_force = choice;
    pool_change_policy(&global_pool);
    TRACE(policy_changed);
    EVENT("replay", "base=%x frames=%u", REPLAY_BASE, script->settings.frames);
    return 0;
}

/* The program has made the reference that it was last given. */
static void replay_observe(struct space *space, uint32_t item)
{
    struct page *page = page_at(space, address_of(item));

    TRACE(sample_done); /* the log looks at the bits now */
    if (!has_faulted)
        EVENT("hit", "index=%u page=%x frame=%u", run.total[TOTAL_REFERENCES], page->address,
              frame_number(&page->frame));
    run_end_reference(&run, &page->frame, has_faulted);
}

static int replay_next(struct space *space)
{
    if (next_item > 0)
        replay_observe(space, script->words[next_item - 1]);

    for (; next_item < script->items && (script->words[next_item] & REPLAY_TICK); next_item++) {
        run_obey(&run, script->words[next_item]);
        if (script->words[next_item] == REPLAY_BEGIN) {
            TRACE(sample_done);
            EVENT("replay_begin", "frames=%u", run.pool->size);
        }
    }
    if (next_item == script->items) {
        run_finish(&run);
        EVENT("replay_done", "references=%u faults=%u writebacks=%u", run.total[TOTAL_REFERENCES],
              run.total[TOTAL_FAULTS], run.total[TOTAL_WRITEBACKS]);
        set_replaying(false);
        return -ENOENT;
    }

    uint32_t item = script->words[next_item++];
    run_begin_reference(&run);
    EVENT("reference", "index=%u page=%x write=%u", run.total[TOTAL_REFERENCES], address_of(item),
          (item & REPLAY_WRITE) != 0);
    has_faulted = false;
    return (int)item;
}

/* Without the driver's file there is no script, so no ordinary program gets past REPLAY_OPEN. */
SYSCALL(replay, FL_REPLAY)
{
    if (argument[0] == REPLAY_OPEN && !is_replaying)
        return replay_open();
    if (argument[0] == REPLAY_START && script && !is_replaying)
        return replay_start(own_space());
    if (argument[0] == REPLAY_NEXT && is_replaying)
        return replay_next(own_space());
    return -EINVAL;
}
