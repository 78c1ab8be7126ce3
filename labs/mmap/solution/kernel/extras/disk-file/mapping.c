/* The pages of /dev/file. Each has at most one frame, however many areas show it. */
#include "disk-file/disk_file.h"
#include "vm/reclaim.h"

static struct page *in_memory[FILE_PAGES];
static uint32_t losses[FILE_PAGES]; /* writes that failed when the page had no mapping left */

static uint32_t place_in_file(const struct page *page)
{
    uint32_t file_page = 0;

    while (in_memory[file_page] != page)
        file_page++;
    return file_page;
}

static void nothing_more(struct page *page, const struct disk_request *request)
{
}

static void give_to(struct page *page, struct area *area, vaddr_t address)
{
    page_add_sharer(page, area->space);
    page_map(page, area, address);
}

/* The table has the page from before the read, so that other faults find it and wait. */
static enum fault_result read_page(struct frame *frame, struct area *area, vaddr_t address)
{
    uint32_t file_page = area_file_page(area, address);
    struct page *page = page_create(frame, &disk_file, NULL, address);
    struct transfer transfer;

    in_memory[file_page] = page;
    page_begin_transit(page);
    transfer_init(&transfer, DISK_READ, page);
    transfer_start(&transfer, file_block(file_page), nothing_more);

    bool is_read = disk_wait(&transfer.request);
    if (is_read) {
        page->owner = area->space;
        give_to(page, area, address);
    }
    page_end_transit(page);
    return is_read ? FAULT_RESOLVED : FAULT_UNREADABLE;
}

enum fault_result file_fault(struct area *area, vaddr_t address)
{
    uint32_t file_page = area_file_page(area, address);

    if (file_page >= FILE_PAGES)
        return FAULT_PAST_FILE;
    if (!space_make_entry(area->space, address))
        return FAULT_NO_MEMORY;

    struct page *page = in_memory[file_page];
    if (page && page->transits > 0) {
        page_wait_for_transit(page);
        return FAULT_LOOK_AGAIN;
    }
    if (page) {
        give_to(page, area, address);
        return FAULT_RESOLVED;
    }

    struct frame *frame = frame_get(area->space, address);
    if (!frame)
        return FAULT_NO_MEMORY;
    if (in_memory[file_page]) { /* it came while we slept */
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }
    return read_page(frame, area, address);
}

static void write_done(struct page *page, const struct disk_request *request)
{
    if (request->failed && !page->owner)
        losses[place_in_file(page)]++;
}

void file_start_write(struct transfer *transfer)
{
    transfer_start(transfer, file_block(place_in_file(transfer->pages[0])), write_done);
}

/* We may not sleep, so the write outlasts us. Its transit keeps the frame, and new faults away. */
ON(unmap)
{
    static struct transfer last_writes[FILE_PAGES];
    struct page *page = page_at(event->space, event->address);

    if (page && page->backing == &disk_file && page->sharers.count == 1 && page_is_dirty(page))
        page_start_write(&last_writes[place_in_file(page)], page);
}

ON(page_freed)
{
    if (event->page->backing == &disk_file)
        in_memory[place_in_file(event->page)] = NULL;
}

/* Mappings come in order of space, and then of address. */
bool file_next_mapping(const struct page *page, struct mapping *mapping)
{
    uint32_t file_page = place_in_file(page);

    for (struct space *space = mapping->space ? mapping->space : space_from(0); space;
         space = space_from(space->index + 1)) {
        areas_for_each (area, space, 0, USER_END) {
            vaddr_t address = area->start + (file_page - area->file_page) * PAGE_SIZE;
            bool is_new = space != mapping->space || address > mapping->address;

            if (is_new && area_find(space, address) == area && page_at(space, address) == page) {
                *mapping = (struct mapping){space, address, pte_walk(space->directory, address)};
                return true;
            }
        }
    }
    return false;
}

bool file_sync(uint32_t file_page)
{
    uint32_t earlier_losses = losses[file_page];

    /* A write that has started has made the page clean, but the disk does not have it yet. */
    while (in_memory[file_page] && in_memory[file_page]->transits > 0)
        page_wait_for_transit(in_memory[file_page]);
    if (losses[file_page] != earlier_losses)
        return false;

    struct page *page = in_memory[file_page];
    return !page || !page_is_dirty(page) || page_write(page);
}
