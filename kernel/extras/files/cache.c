/*
 * The page cache: the backing store of files. Its pages are under the policy like any others. One
 * that some process maps is charged to such a process, and the rest to a space of the cache's own.
 */
#include "dev/multiboot.h"
#include "files/inode.h"
#include "vm/reclaim.h"
#include "vm/transfer.h"

COUNTER(cache_hits, "faults on a file's page that was in the cache already");
COUNTER(cache_fills, "pages that read or write brought into the cache");
COUNTER(block_reads, "pages of files read from the disk");
COUNTER(block_writes, "dirty pages of files written back to the disk");

static const struct thread nobody; /* its id is 0, and it never runs */
static struct space cache_space = {
    .index = CACHE_SPACE, .thread = (struct thread *)&nobody, .pool = &global_pool};
static uint32_t *file_page_in; /* for each frame that the cache has: which page of its file */

static uint32_t index_of(const struct page *page)
{
    return file_page_in[frame_number(&page->frame)];
}

struct place *place_of(const struct inode *inode, uint32_t index)
{
    struct place *table = inode->tables[index / PLACES_IN_A_TABLE];

    return table ? &table[index % PLACES_IN_A_TABLE] : NULL;
}

static struct place *place_of_page(const struct page *page)
{
    return place_of(inode_of(page->backing), index_of(page));
}

/* NULL without memory. May sleep. */
static struct place *make_place(struct inode *inode, uint32_t index)
{
    void *table = place_of(inode, index) ? NULL : kernel_page_get();

    if (place_of(inode, index)) { /* perhaps somebody else made the table while we slept */
        kernel_page_free(table);
    } else if (table) {
        zero_page(table);
        inode->tables[index / PLACES_IN_A_TABLE] = table;
        inode->tables_used = max(inode->tables_used, index / PLACES_IN_A_TABLE + 1);
    }
    return place_of(inode, index);
}

/* Blocks */

static void give_block(struct page *page)
{
    place_of_page(page)->block = slot_allocate();
    inode_of(page->backing)->blocks++;
    page->dirty = true; /* the block does not hold the page yet */
}

/* An eighth of swap stays free, or filling the disk would kill processes. */
uint32_t cache_blocks_left(void)
{
    return free_slot_count - min(free_slot_count, slot_count / 8);
}

bool cache_reserve(struct page *page)
{
    if (!place_of_page(page)->block && cache_blocks_left() > 0)
        give_block(page);
    return place_of_page(page)->block;
}

void cache_drop_block(struct inode *inode, struct place *place)
{
    if (!place->block)
        return;
    slot_free(place->block);
    place->block = NULL;
    inode->blocks--;
}

static bool has_room(const struct page *page)
{
    return place_of_page(page)->block || slots_have_room();
}

/* Reading and writing */

static void block_done(struct page *page, const struct disk_request *request)
{
    struct inode *inode = inode_of(page->backing);

    if (request->direction == DISK_READ) {
        block_reads.value += !request->failed;
    } else if (request->failed) {
        slot_retire(place_of_page(page)->block);
        place_of_page(page)->block = NULL;
        inode->blocks--;
    } else {
        block_writes.value++;
        EVENT("write_back", "page=%x frame=%u file=%s offset=%u slot=%u", page->address,
              frame_number(&page->frame), inode_name(inode), index_of(page) * PAGE_SIZE,
              request->first_block);
    }
}

static bool fill_cache_page(struct page *page, struct area *area)
{
    const struct file_contents *original = &inode_of(page->backing)->original;
    uint32_t offset = index_of(page) * PAGE_SIZE;
    uint32_t size = original->size - min(original->size, offset);
    struct transfer transfer;

    if (place_of_page(page)->block) {
        transfer_init(&transfer, DISK_READ, page);
        transfer_start(&transfer, slot_number(place_of_page(page)->block), block_done);
        return disk_wait(&transfer.request);
    }
    if (size >= PAGE_SIZE) {
        copy_page(frame_memory(&page->frame), original->data + offset);
    } else {
        zero_page(frame_memory(&page->frame));
        memcpy(frame_memory(&page->frame), original->data + offset, size);
    }
    return true;
}

void cache_clear_tail(struct inode *inode)
{
    const struct place *place = place_of(inode, inode->size / PAGE_SIZE);
    uint32_t used = inode->size % PAGE_SIZE;

    if (used > 0 && place && place->page)
        memset((char *)frame_memory(&place->page->frame) + used, 0, PAGE_SIZE - used);
}

static void write_page(struct transfer *transfer)
{
    struct page *page = transfer->pages[0];

    if (!place_of_page(page)->block) {
        give_block(page);
        page->dirty = false;
    }
    if (index_of(page) + 1 == inode_pages(inode_of(page->backing)))
        cache_clear_tail(inode_of(page->backing));
    transfer_start(transfer, slot_number(place_of_page(page)->block), block_done);
}

int cache_write_back(struct inode *inode, uint32_t first, uint32_t end)
{
    places_for_each (place, index, inode, first, min(end, inode_pages(inode))) {
        while (place->page && place->page->transits > 0)
            page_wait_for_transit(place->page);
        if (!place->page || !page_is_dirty(place->page))
            continue;
        if (place->page->sharers.count > 0) /* only the dirty bit tells of a store */
            inode_note_write(inode);
        if (!has_room(place->page))
            return -ENOSPC;
        if (!page_write(place->page))
            return -EIO;
    }
    return 0;
}

/* Finding a page */

/*
 * Makes the page resident and idle. `area` is NULL unless a fault needs it at `address`. A new page
 * has no pool yet. May sleep.
 */
static enum fault_result bring_in(struct inode *inode, uint32_t index, struct area *area,
                                  vaddr_t address)
{
    struct space *space = area ? area->space : &cache_space;
    struct place *place = make_place(inode, index);

    if (!place)
        return FAULT_NO_MEMORY;
    if (place->page && place->page->transits == 0)
        return FAULT_RESOLVED;
    if (place->page) {
        page_wait_for_transit(place->page);
        return FAULT_LOOK_AGAIN;
    }

    struct frame *frame = frame_get(space, address);
    if (!frame)
        return FAULT_NO_MEMORY;
    if (place->page || (area && index >= inode_pages(inode))) { /* it changed while we slept */
        frame_free(frame);
        return FAULT_LOOK_AGAIN;
    }

    struct page *page = place->page = page_create(frame, &inode->backing, space, address);
    file_page_in[frame_number(frame)] = index;
    inode->resident++;

    /* The transit lasts until we run again, so nobody takes the page before our caller does. */
    page_begin_transit(page);
    bool is_read = fill_cache_page(page, area);
    if (!is_read)
        cache_drop_page(page);
    page_end_transit(page);
    return is_read ? FAULT_RESOLVED : FAULT_UNREADABLE;
}

/* For a page that has just come in. */
static void log_block(const struct page *page)
{
    if (place_of_page(page)->block)
        EVENT("block_read", "frame=%u slot=%u", frame_number(&page->frame),
              slot_number(place_of_page(page)->block));
}

int cache_get(struct inode *inode, uint32_t index, struct page **page)
{
    enum fault_result result;

    do
        result = bring_in(inode, index, NULL, index * PAGE_SIZE);
    while (result == FAULT_LOOK_AGAIN);
    if (result != FAULT_RESOLVED)
        return result == FAULT_NO_MEMORY ? -ENOMEM : -EIO;

    *page = place_of(inode, index)->page;
    if (!(*page)->pool) {
        cache_fills.value++;
        EVENT("cache_fill", "space=%u page=%x frame=%u file=%s offset=%u", CACHE_SPACE,
              (*page)->address, frame_number(&(*page)->frame), inode_name(inode),
              index * PAGE_SIZE);
        log_block(*page);
    }
    (*page)->accessed = ALL_READERS; /* no PTE will tell of this use */
    page_settle(*page);
    return 0;
}

static enum fault_result map_file_page(struct area *area, vaddr_t address)
{
    struct inode *inode = inode_of(area->file.backing);
    uint32_t index = area_file_page(area, address);

    if (index >= inode_pages(inode))
        return FAULT_PAST_FILE;
    if (!space_make_entry(area->space, address))
        return FAULT_NO_MEMORY;

    enum fault_result result = bring_in(inode, index, area, address);
    if (result != FAULT_RESOLVED)
        return result;

    struct place *place = place_of(inode, index);
    struct page *page = place->page;
    if (page->pool) {
        cache_hits.value++;
        TRACE(soft_fault, area->space, address, page);
    } else if (place->block || index * PAGE_SIZE < inode->original.size) {
        TRACE(file_read, area, address, &page->frame);
        log_block(page);
    } else {
        TRACE(zero_fill, area, address, &page->frame);
    }

    pte_set_withheld(pte_walk(area->space->directory, address), address,
                     frame_address(&page->frame));
    page_add_sharer(page, area->space);
    if (page->owner == &cache_space)
        page_change_owner(page, area->space, address);
    page_map(page, area, address);
    return FAULT_LOOK_AGAIN; /* a write to a private mapping has yet to copy the page */
}

/* Reverse mapping: the page may be in any area that maps its file, each at its own address. */
static bool next_mapping(const struct page *page, struct mapping *mapping)
{
    const struct list *areas = &inode_of(page->backing)->areas;
    const struct list *node =
        mapping->space ? &area_find(mapping->space, mapping->address)->same_file : areas;

    for (node = node->next; node != areas; node = node->next) {
        const struct area *area = container_of(node, struct area, same_file);
        uint32_t distance = index_of(page) - area->file_page;
        vaddr_t address = area->start + distance * PAGE_SIZE;
        bool is_in_space = !list_is_empty(&area->link);

        if (is_in_space && distance < (area->end - area->start) / PAGE_SIZE &&
            page_at(area->space, address) == page) {
            *mapping =
                (struct mapping){area->space, address, pte_walk(area->space->directory, address)};
            return true;
        }
    }
    return false;
}

/* Losing a page */

/* A page that costs nothing to fill again is not worth a frame. */
static bool keep(struct page *page)
{
    if (!page->dirty && !place_of_page(page)->block)
        return false;
    if (index_of(page) + 1 == inode_pages(inode_of(page->backing)))
        cache_clear_tail(inode_of(page->backing));
    page_change_owner(page, &cache_space, index_of(page) * PAGE_SIZE);
    return true;
}

void cache_drop_page(struct page *page)
{
    page_move(page, NULL);
    page->owner = NULL;
    page_free_if_unused(page);
}

ON(page_freed)
{
    struct inode *inode = inode_of(event->page->backing);

    if (!inode)
        return;
    place_of_page(event->page)->page = NULL;
    inode->resident--;
    inode->references++; /* the file may have been waiting for this page, in order to go */
    inode_release(inode);
}

const struct backing cache_operations = {fill_cache_page, has_room,     write_page,
                                         map_file_page,   next_mapping, keep};

/* Joining the pager */

static policy_time_t (*time_of_process)(const struct space *space);

/* The cache's own pages age whenever anything runs. */
static policy_time_t time_of_space(const struct space *space)
{
    return space == &cache_space ? pool_time(&global_pool) : time_of_process(space);
}

static bool has_page_for(const struct area *area, vaddr_t address)
{
    const struct inode *inode = inode_of(area->file.backing);
    uint32_t index = area_file_page(area, address);

    return inode && index < inode_pages(inode) && place_of(inode, index) &&
           place_of(inode, index)->page;
}

ON(make_tables)
{
    cache_has = has_page_for;
    file_page_in = boot_allocate(event->frames * sizeof(*file_page_in));
    time_of_process = time_source.of_space;
    time_source.of_space = time_of_space;
}

static void audit_place(const struct trace_audit *audit, struct inode *inode, uint32_t index)
{
    const struct page *page = place_of(inode, index)->page;
    uint32_t mappings = 0;

    if (place_of(inode, index)->block)
        audit->hold_slot(slot_number(place_of(inode, index)->block));
    if (!page)
        return;
    if (page->use != FRAME_USER || page->backing != &inode->backing || index_of(page) != index) {
        audit->report("is in a frame that holds something else", "page %u of %s", index,
                      inode_name(inode));
        return;
    }
    for (struct mapping mapping = {0}; next_mapping(page, &mapping);)
        mappings++;
    if (mappings != page->sharers.count)
        audit->report("miscounts its mappings", "page %u of %s", index, inode_name(inode));
    if (mappings == 0 && page->transits == 0 && page->owner != &cache_space)
        audit->report("is mapped by nobody, yet is not the cache's", "page %u of %s", index,
                      inode_name(inode));
}

ON(audit)
{
    list_for_each (struct inode, inode, &inodes, link)
        places_for_each (place, index, inode, 0, inode->tables_used * PLACES_IN_A_TABLE)
            audit_place(event, inode, index);
}
