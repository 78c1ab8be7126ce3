#include "vm/reclaim.h"

#include "syscall/errors.h"

/* The frame supply, as in the textbook: one pool for all, and one victim for each frame wanted. */

static struct page *global_victim(struct space *space)
{
    return choose_victim(&global_pool);
}

static bool evict_a_victim(struct space *space)
{
    struct page *victim = victim_for(space);

    if (victim)
        evict(victim, "policy");
    return victim;
}

struct page *(*victim_for)(struct space *space) = global_victim;
bool (*make_room_for)(struct space *space) = evict_a_victim;
bool (*wait_for_room)(struct space *space);

/* Takes one step towards a free frame. False if there is no hope. */
static bool reclaim(struct space *space)
{
    return evict_released() || make_room_for(space) || (wait_for_room && wait_for_room(space));
}

bool memory_has_room(void)
{
    return frames_in[FRAME_FREE] > 0 && frames_in[FRAME_USER] < frame_limit;
}

bool space_has_room(const struct space *space)
{
    return memory_has_room() && space->pool->size < space->pool->capacity;
}

struct frame *frame_get(struct space *space, vaddr_t address)
{
    if (allocation_fails && allocation_fails())
        return NULL;

    TRACE(frame_wanted, space);
    if (!space_has_room(space))
        sample_on_shortage(space->pool);
    if (space->pool->policy->faulted)
        space->pool->policy->faulted(space->pool, page_id(space, address));
    while (!space_has_room(space) && reclaim(space))
        continue;

    /* A full pool that has nothing to give up may grow, rather than have its process die. */
    return memory_has_room() ? frame_take(FRAME_USER) : NULL;
}

void *kernel_page_get(void)
{
    if (allocation_fails && allocation_fails())
        return NULL;

    while (frames_in[FRAME_FREE] == 0)
        if (!reclaim(NULL))
            return NULL;
    return frame_memory(frame_take(FRAME_KERNEL));
}

static void set_limit(uint32_t frames)
{
    frame_limit = frames;
    TRACE(limit_changed);
    pools_resize();
}

int vm_set_frames(uint32_t frames)
{
    uint32_t old_limit = frame_limit;

    if (frames == 0)
        frames = frames_usable();
    if (frames < FEWEST_FRAMES + frames_set_aside || frames > frames_usable())
        return -EINVAL;

    set_limit(frames);
    while (frames_in[FRAME_USER] > frame_limit) {
        if (!reclaim(NULL)) {
            set_limit(old_limit);
            return -ENOMEM;
        }
    }
    return 0;
}
