#include "vm/frame.h"

#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "seams.h"

struct page *frame_table;
uint32_t frame_table_size, frames_in[FRAME_USER + 1];

static struct list free_frames = LIST_INIT(free_frames);

static struct frame *frame_at(const void *memory)
{
    return &frame_table[physical_address(memory).value / PAGE_SIZE].frame;
}

void frames_init(void)
{
    frame_table_size = physical_address(boot.free.end).value / PAGE_SIZE;
    frame_table = boot_allocate(frame_table_size * sizeof(struct page));
    frames_in[FRAME_RESERVED] = frame_table_size;
    TRACE(make_tables, frame_table_size);

    for (uint32_t left = boot_free_pages(); left > 0; left--)
        frame_free(frame_at(boot.free.start + (left - 1) * PAGE_SIZE));
}

static void set_use(struct frame *frame, enum frame_use use)
{
    frames_in[page_in(frame)->use]--;
    page_in(frame)->use = use;
    frames_in[use]++;
}

/* The frame freed last, so that a fault gets the very frame that it emptied. */
struct frame *frame_take(enum frame_use use)
{
    struct frame *frame = container_of(free_frames.previous, struct frame, link);

    assert(frames_in[FRAME_FREE] > 0);
    list_remove(&frame->link);
    set_use(frame, use);
    TRACE(frame_taken, frames_in[FRAME_USER]);
    return frame;
}

void frame_free(struct frame *frame)
{
    assert(page_in(frame)->use != FRAME_FREE);
    set_use(frame, FRAME_FREE);
    list_append(&free_frames, &frame->link);
}

void kernel_page_free(void *memory)
{
    if (memory)
        frame_free(frame_at(memory));
}
