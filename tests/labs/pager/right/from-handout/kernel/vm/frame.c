/* Physical memory: the free frames, the page in each of the others, and the frame limit. */
#include "dev/disk.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/arithmetic.h"
#include "lib/option.h"
#include "syscall/errors.h"
#include "vm/pager.h"

enum { FEWEST_FRAMES = 8 };

NUMBER_OPTION(boot_frames, "frames", 0, FEWEST_FRAMES, 1 << 20); /* --frames */

struct list resident_pages = LIST_INIT(resident_pages);
uint32_t resident_count;

static struct list free_frames = LIST_INIT(free_frames); /* each holds its own link */
static struct page **occupants;                          /* of each frame that a user page has */
static uint32_t all_frames, frame_limit, kernel_frames;

void vm_init(void)
{
    uint32_t most_frames = boot_free_pages(); /* the tables will take a few */

    /* NOLINTNEXTLINE(bugprone-sizeof-expression): a table of pointers */
    occupants = boot_allocate(most_frames * sizeof(*occupants));
    pages_init(most_frames + disk.swap_blocks);
    swap_init();

    all_frames = boot_free_pages();
    for (uint32_t i = 0; i < all_frames; i++)
        list_append(&free_frames, (struct list *)(boot.free.start + i * PAGE_SIZE));
    if (vm_set_frames(boot_frames) < 0)
        refuse_to_boot("%u frames were asked for, but memory has only %u beside swap\n",
                       boot_frames, all_frames);
}

static void *take_free_frame(void)
{
    struct list *frame = free_frames.next;

    list_remove(frame);
    return frame;
}

/* Frames for user pages */

static struct page **occupant_of(const void *frame)
{
    return &occupants[((const char *)frame - boot.free.start) / PAGE_SIZE];
}

struct page *frame_page(paddr_t frame)
{
    return *occupant_of(direct_map(frame));
}

bool frame_is_available(void)
{
    return resident_count < frame_limit && !list_is_empty(&free_frames);
}

void frame_attach(struct page *page)
{
    assert(frame_is_available());
    page->frame = take_free_frame();
    *occupant_of(page->frame) = page;
    list_append(&resident_pages, &page->link); /* just behind the clock's hand */
    resident_count++;
}

void frame_release(struct page *page)
{
    list_append(&free_frames, page->frame);
    page->frame = NULL;
    list_remove(&page->link);
    list_remove(&page->keeper_link); /* any slot now has the only copy, so nobody may take it */
    resident_count--;
}

/* Frames for the kernel */

void *kernel_page_get(void)
{
    while (list_is_empty(&free_frames))
        if (!evict_one(NULL))
            return NULL;
    kernel_frames++;
    return take_free_frame();
}

void kernel_page_free(void *memory)
{
    if (!memory)
        return;
    list_append(&free_frames, memory);
    kernel_frames--;
}

/* Settings and figures */

int vm_set_frames(uint32_t frames)
{
    uint32_t old_limit = frame_limit;

    if (frames == 0)
        frames = all_frames;
    if (frames < FEWEST_FRAMES || frames > all_frames)
        return -EINVAL;
    while (resident_count > frames) {
        frame_limit = resident_count; /* so that others do not refill memory while we sleep */
        if (!evict_one(NULL)) {
            frame_limit = max(old_limit, resident_count);
            return -ENOMEM;
        }
    }
    frame_limit = frames;
    return 0;
}

bool vm_set_policy(const char *text)
{
    print("this pager has only its clock\n");
    return false;
}

void vm_describe(struct fl_memory *memory)
{
    *memory = (struct fl_memory){
        .frames = all_frames,
        .frame_limit = frame_limit,
        .resident = resident_count,
        .kernel_frames = kernel_frames,
        .slots = disk.swap_blocks,
        .slots_used = swap_slots_used(),
        .policy = "clock",
    };
}
