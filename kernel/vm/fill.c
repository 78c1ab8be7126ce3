/* Demand paging. A page's first contents are part of a file, or zeros. */
#include "lib/string.h"
#include "vm/fault.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

static void fill_with_zeros(struct frame *frame, const struct area *area, vaddr_t address)
{
    zero_page(frame_memory(frame));
    TRACE(zero_fill, area, address, frame);
}

static void fill_from_file(struct frame *frame, const struct area *area, vaddr_t address)
{
    uint32_t offset = area_file_page(area, address) * PAGE_SIZE;

    if (area->file.size - offset >= PAGE_SIZE) {
        copy_page(frame_memory(frame), area->file.data + offset);
    } else { /* the file ends in this page, and zeros follow */
        zero_page(frame_memory(frame));
        memcpy(frame_memory(frame), area->file.data + offset, area->file.size - offset);
    }
    TRACE(file_read, area, address, frame);
}

/* The page starts clean: until it is written, evicting it just means filling it again later. */
enum fault_result fill_page(struct area *area, vaddr_t address)
{
    uint32_t pages_in_file = page_round_up(area->file.size) / PAGE_SIZE;

    if (area->file.backing) /* the file keeps its own pages, for all who use it */
        return area->file.backing->fault(area, address);
    if (area->kind == AREA_FILE && area_file_page(area, address) >= pages_in_file)
        return FAULT_PAST_FILE;
    if (!space_make_entry(area->space, address))
        return FAULT_NO_MEMORY;

    struct frame *frame = frame_get(area->space, address);
    if (!frame)
        return FAULT_NO_MEMORY;

    if (area->kind == AREA_FILE)
        fill_from_file(frame, area, address);
    else
        fill_with_zeros(frame, area, address);
    page_install(frame, area, address);
    return FAULT_RESOLVED;
}
