/* Physical memory, as one list of free frames. Nothing is ever evicted. */
#include "dev/disk.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "syscall/errors.h"
#include "vm/pager.h"

enum { FEWEST_FRAMES = 8 };

NUMBER_OPTION(boot_frames, "frames", 0, FEWEST_FRAMES, 1 << 20); /* --frames */

static struct list free_frames = LIST_INIT(free_frames); /* each holds its own link */
static uint32_t all_frames, frame_limit, user_frames, kernel_frames;

void vm_init(void)
{
    /* Tables of your own come first: boot_allocate takes them from boot.free. */
    all_frames = boot_free_pages();
    for (uint32_t i = 0; i < all_frames; i++)
        list_append(&free_frames, (struct list *)(boot.free.start + i * PAGE_SIZE));
    if (vm_set_frames(boot_frames) < 0)
        refuse_to_boot("%u frames were asked for, but memory has only %u beside swap\n",
                       boot_frames, all_frames);
}

static void *take_frame(uint32_t *count)
{
    struct list *frame = free_frames.next;

    if (list_is_empty(&free_frames))
        return NULL;
    list_remove(frame);
    ++*count;
    return frame;
}

void *user_frame_get(void)
{
    return user_frames < frame_limit ? take_frame(&user_frames) : NULL;
}

void user_frame_free(void *memory)
{
    list_append(&free_frames, memory);
    user_frames--;
}

void *kernel_page_get(void)
{
    return take_frame(&kernel_frames);
}

void kernel_page_free(void *memory)
{
    if (!memory)
        return;
    list_append(&free_frames, memory);
    kernel_frames--;
}

int vm_set_frames(uint32_t frames)
{
    if (frames == 0)
        frames = all_frames;
    if (frames < FEWEST_FRAMES || frames > all_frames)
        return -EINVAL;
    if (frames < user_frames)
        return -ENOMEM;
    frame_limit = frames;
    return 0;
}

bool vm_set_policy(const char *text)
{
    return false;
}

void vm_describe(struct fl_memory *memory)
{
    *memory = (struct fl_memory){
        .frames = all_frames,
        .frame_limit = frame_limit,
        .resident = user_frames,
        .kernel_frames = kernel_frames,
        .slots = disk.swap_blocks,
        .policy = "none",
    };
}
