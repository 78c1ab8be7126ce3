/* The life of a file, and reading, writing and resizing it. */
#include "files/inode.h"

#include "dev/clock.h"
#include "vm/transfer.h"

/* Bytes pass through the stack, because a fault on the program's buffer may evict the file's page.
 */
enum { PIECE = 1024 };

CHOICE_OPTION(text_is_private, "text", "shared", "private");

struct list inodes = LIST_INIT(inodes);

_Static_assert(sizeof(struct inode) <= PAGE_SIZE, "an inode is one page");

struct inode *inode_create(void)
{
    enum { FIRST_NUMBER = 16 }; /* after the directories' */
    static uint32_t made;
    struct inode *inode = kernel_page_get();

    if (!inode)
        return NULL;
    zero_page(inode);
    inode->backing = cache_operations;
    inode->references = 1;
    inode->age = made++;
    inode->number = FIRST_NUMBER + inode->age;
    list_init(&inode->areas);
    list_init(&inode->waiters);
    list_append(&inodes, &inode->link);
    return inode;
}

uint32_t inode_links(const struct inode *inode)
{
    uint32_t links = 0;

    for (unsigned i = 0; i < LINK_LIMIT; i++)
        links += inode->paths[i][0] != '\0';
    return links;
}

const char *inode_name(const struct inode *inode)
{
    for (unsigned i = 0; i < LINK_LIMIT; i++)
        if (inode->paths[i][0])
            return strchr(inode->paths[i] + 1, '/') ? inode->paths[i] : inode->paths[i] + 1;
    return "[shared]";
}

void inode_note_write(struct inode *inode)
{
    inode->is_written = inode->is_kept = true;
    inode->modified_ns = inode->changed_ns = clock_now();
}

void inode_release(struct inode *inode)
{
    if (!inode)
        return;
    if (inode->references > 1 || (inode->is_kept && inode_links(inode) > 0)) {
        inode->references--;
        return;
    }

    /* A page that the disk is busy with brings us back here when it is freed. */
    memset(inode->paths, 0, sizeof(inode->paths));
    for (uint32_t index = 0; inode->resident > 0 && index < inode->tables_used * PLACES_IN_A_TABLE;
         index++)
        if (place_of(inode, index) && place_of(inode, index)->page)
            cache_drop_page(place_of(inode, index)->page);
    inode->references = 0;
    if (inode->resident > 0)
        return;

    for (uint32_t index = 0; inode->blocks > 0; index++)
        if (place_of(inode, index))
            cache_drop_block(inode, place_of(inode, index));
    for (uint32_t table = 0; table < inode->tables_used; table++)
        kernel_page_free(inode->tables[table]);
    list_remove(&inode->link);
    kernel_page_free(inode);
}

/* Areas */

ON(area_created)
{
    struct inode *inode = inode_of(event->area->file.backing);

    if (inode) {
        inode->references++;
        list_append(&inode->areas, &event->area->same_file);
    }
}

static void leave_file(struct area *area)
{
    struct inode *inode = inode_of(area->file.backing);

    if (inode) {
        list_remove(&area->same_file);
        area->file.backing = NULL;
        inode_release(inode);
    }
}

ON(area_destroyed)
{
    leave_file(event->area);
}

/* A program's data would only be copied, so it comes straight from the archive. */
ON(exec)
{
    event->process->program.backing = NULL; /* a process holds no reference; its areas do */
    list_for_each (struct area, area, &event->process->space->areas, link)
        if (text_is_private || area_allows(area, ACCESS_WRITE))
            leave_file(area);
}

/* Changing the size */

static void take_turn(struct inode *inode)
{
    while (inode->is_busy)
        thread_sleep(&inode->waiters);
    inode->is_busy = true;
}

static void end_turn(struct inode *inode)
{
    inode->is_busy = false;
    thread_wake_all(&inode->waiters);
}

/* As on Linux, even private copies go. One that a fault is reading from swap has to stay. */
static void unmap_from(struct inode *inode, uint32_t first)
{
    list_for_each (struct area, area, &inode->areas, same_file) {
        uint32_t kept =
            min(first - min(first, area->file_page), (area->end - area->start) / PAGE_SIZE);

        if (list_is_empty(&area->link))
            continue;
        pte_for_each (pte, address, area->space->directory, area->start + kept * PAGE_SIZE,
                      area->end)
            if (!pte_has_frame(pte) || page_of_pte(pte)->transits == 0)
                space_discard(area->space, address, address + PAGE_SIZE);
    }
}

static int shrink(struct inode *inode, uint32_t size)
{
    uint32_t old_pages = inode_pages(inode);
    struct page *last;

    if (!page_aligned(size) && place_of(inode, size / PAGE_SIZE) &&
        place_of(inode, size / PAGE_SIZE)->block) {
        int error = cache_get(inode, size / PAGE_SIZE, &last);

        if (error)
            return error;
        last->dirty = true; /* its block still has the bytes that go */
    }
    inode->size = size;
    inode->original.size = min(inode->original.size, size);
    cache_clear_tail(inode);

    unmap_from(inode, inode_pages(inode));
    places_for_each (place, index, inode, inode_pages(inode), old_pages) {
        while (place->page) {
            if (place->page->transits > 0)
                page_wait_for_transit(place->page);
            else if (place->page->sharers.count > 0)
                space_discard(place->page->owner, place->page->address,
                              place->page->address + PAGE_SIZE);
            else
                cache_drop_page(place->page);
        }
        cache_drop_block(inode, place);
    }
    return 0;
}

static void grow(struct inode *inode, uint32_t size)
{
    if (size > inode->size) {
        cache_clear_tail(inode);
        inode->size = size;
    }
}

int inode_resize(struct inode *inode, uint32_t size)
{
    if (size > LARGEST_FILE)
        return -EFBIG;
    take_turn(inode);

    int error = size < inode->size ? shrink(inode, size) : 0;
    grow(inode, size);
    inode_note_write(inode);
    end_turn(inode);
    return error;
}

/* Reading and writing */

int inode_copy_out(struct inode *inode, uint32_t offset, void *bytes, uint32_t size)
{
    const struct place *place = place_of(inode, offset / PAGE_SIZE);
    struct page *page;

    if (!place || (!place->page && !place->block)) { /* then a frame would save nothing */
        uint32_t original = min(size, inode->original.size - min(inode->original.size, offset));

        memcpy(bytes, inode->original.data + offset, original);
        memset((char *)bytes + original, 0, size - original);
        return 0;
    }

    int error = cache_get(inode, offset / PAGE_SIZE, &page);
    if (!error)
        memcpy(bytes, (char *)frame_memory(&page->frame) + offset % PAGE_SIZE, size);
    return error;
}

/* Makes sure that the page has a block, and that the file reaches `end`. The caller has the turn.
 */
static int prepare_to_write(struct inode *inode, uint32_t end, struct page **page)
{
    int error = end > LARGEST_FILE ? -EFBIG : cache_get(inode, (end - 1) / PAGE_SIZE, page);

    if (error)
        return error;
    if (!cache_reserve(*page)) {
        if (end > page_round_up(inode->size))
            cache_drop_page(*page);
        return -ENOSPC;
    }
    grow(inode, end);
    inode_note_write(inode);
    return 0;
}

int inode_reserve(struct inode *inode, uint32_t start, uint32_t end)
{
    struct page *page;
    int error = 0;

    take_turn(inode);
    for (start = page_round_down(start); start < end && !error; start += PAGE_SIZE)
        error = prepare_to_write(inode, min(start + PAGE_SIZE, end), &page);
    end_turn(inode);
    return error;
}

/* It crosses no page of the file or of the buffer, so a failure leaves an exact count. */
static uint32_t next_piece(uint32_t position, vaddr_t buffer, uint32_t left)
{
    return min(left, min(PIECE - position % PIECE, PAGE_SIZE - buffer % PAGE_SIZE));
}

static int read_file(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct inode *inode = inode_of_file(file);
    uint32_t done = 0;

    inode->accessed_ns = clock_now();
    while (done < size && file->position < inode->size) {
        char piece[PIECE];
        uint32_t position = file->position;
        uint32_t length =
            next_piece(position, buffer + done, min(size - done, inode->size - position));
        int error = inode_copy_out(inode, position, piece, length);

        if (error || (error = user_write(buffer + done, piece, length)))
            return done > 0 ? (int)done : error;
        file->position = position + length;
        done += length;
    }
    return (int)done;
}

static int write_file(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct inode *inode = inode_of_file(file);
    uint32_t done = 0;
    int error = 0;

    take_turn(inode);
    uint32_t position = file->flags & O_APPEND ? inode->size : file->position;
    while (done < size && !current_process()->fatal_signal) {
        char piece[PIECE];
        uint32_t length = next_piece(position, buffer + done, size - done);
        struct page *page;

        if ((error = user_read(piece, buffer + done, length)) ||
            (error = prepare_to_write(inode, position + length, &page)))
            break;
        memcpy((char *)frame_memory(&page->frame) + position % PAGE_SIZE, piece, length);
        page->dirty = true;
        file->position = position += length;
        done += length;
    }
    end_turn(inode);
    return done > 0 ? (int)done : error;
}

static void close_file(struct file *file)
{
    inode_release(inode_of_file(file));
}

int inode_open(struct inode *inode, uint32_t flags, struct file **file)
{
    static const struct file_operations operations = {FILE_REGULAR, read_file, write_file,
                                                      close_file};

    *file = file_create(&operations, flags & O_ACCMODE);
    if (!*file)
        return -ENOMEM;

    /* exec runs only what has `data`. */
    (*file)->contents =
        inode->is_written ? (struct file_contents){inode_name(inode)} : inode->original;
    (*file)->contents.backing = &inode->backing;
    (*file)->flags = flags & O_APPEND;
    inode->references++;
    return 0;
}

static uint32_t size_of(const struct file *file)
{
    return inode_of_file(file) ? inode_of_file(file)->size : file->contents.size;
}

ON(configure)
{
    file_size = size_of;
}
