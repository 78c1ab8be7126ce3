/* Shared mappings. */
#include "dev/clock.h"
#include "files/names.h"
#include "mmap/mmap.h"

enum { MAP_SHARED_VALIDATE = 3, MAP_TYPE = 0xf };
enum { UNKNOWN_FLAGS = 0x3e80680 }; /* that a Linux on a disk would not validate either */

static syscall_handler *map_private, *protect_any;
static uint32_t files_take_stores;

static int map_inode(struct inode *inode, struct area *area, const uint32_t *argument)
{
    area->kind = AREA_FILE;
    area->file = (struct file_contents){inode_name(inode), .backing = &inode->backing};
    inode->accessed_ns = clock_now();
    return mmap_area(area, argument, (argument[3] & ~MAP_TYPE) | MAP_PRIVATE);
}

/* The memory is a new file that has no name, and so lasts for as long as somebody maps it. */
static int map_anonymous(struct area *area, const uint32_t *argument)
{
    struct inode *inode = argument[1] <= LARGEST_FILE ? inode_create() : NULL;

    if (!inode)
        return -ENOMEM;
    inode->size = page_round_up(argument[1]);

    int result = map_inode(inode, area, argument);
    inode_release(inode);
    return result;
}

static int map(const uint32_t *argument)
{
    uint32_t type = argument[3] & MAP_TYPE;
    struct file *file = argument[3] & MAP_ANONYMOUS ? NULL : descriptor_file(argument[4]);
    bool is_zeros = (argument[3] & MAP_ANONYMOUS) || (file && file->operations == &zero_operations);
    struct area area = {.protection = argument[2] & ALL_PROTECTIONS,
                        .is_shared = type != MAP_PRIVATE};

    if (!is_zeros && !file)
        return -EBADF;
    if (type == 0 || type > MAP_SHARED_VALIDATE || argument[1] == 0)
        return -EINVAL;
    if (type == MAP_SHARED_VALIDATE && (!file || (argument[3] & UNKNOWN_FLAGS)))
        return file ? -EOPNOTSUPP : -EINVAL;
    if (file && area.is_shared && file->mode != O_RDWR)
        area.tags = TAG_NEVER_WRITABLE;
    if (file && (file->mode == O_WRONLY || (area.tags && (area.protection & PROT_WRITE))))
        return -EACCES;

    if (is_zeros)
        return area.is_shared ? map_anonymous(&area, argument)
                              : mmap_area(&area, argument, argument[3]);
    if (!inode_of_file(file))
        return area.is_shared ? -ENODEV : map_private(argument);
    if (area.is_shared && !area.tags) { /* we will not hear of the first store */
        inode_of_file(file)->is_written = inode_of_file(file)->is_kept = true;
        trace_start(&files_take_stores);
    }
    area.file_page = argument[5];
    return map_inode(inode_of_file(file), &area, argument);
}

/* Like Linux, changes what lies before the area that refuses. */
static int protect(const uint32_t *argument)
{
    vaddr_t start = argument[0];

    if ((argument[2] & PROT_WRITE) && page_aligned(start) &&
        user_range_is_valid(start, argument[1])) {
        areas_for_each (area, own_space(), start, start + argument[1]) {
            if (area->tags & TAG_NEVER_WRITABLE) {
                int error =
                    protect_any((uint32_t[]){start, max(start, area->start) - start, argument[2]});

                return error ? error : -EACCES;
            }
        }
    }
    return protect_any(argument);
}

ON(start)
{
    map_private = syscall_wrap(192, map);
    protect_any = syscall_wrap(125, protect);
}

/* Every mapping sees the one cache, so there is nothing to invalidate, or to start for MS_ASYNC. */
SYSCALL(msync, 144)
{
    enum { MS_ASYNC = 1, MS_INVALIDATE = 2, MS_SYNC = 4 };
    vaddr_t start = argument[0], end = start + page_round_up(argument[1]);
    uint32_t flags = argument[2];

    if (!page_aligned(start) || (flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) ||
        ((flags & MS_ASYNC) && (flags & MS_SYNC)))
        return -EINVAL;
    if (!user_range_is_valid(start, argument[1]))
        return -ENOMEM;
    if (start == end)
        return 0;

    areas_for_each (area, own_space(), start, end) {
        uint32_t first = area_file_page(area, max(start, area->start));
        uint32_t last = area_file_page(area, min(end, area->end));
        struct inode *inode = area->is_shared ? inode_of(area->file.backing) : NULL;

        if ((flags & MS_INVALIDATE) && (area->tags & TAG_LOCKED))
            return -EBUSY;

        int error = inode && (flags & MS_SYNC) ? cache_write_back(inode, first, last) : 0;
        if (error)
            return error;
    }
    return areas_first_hole(own_space(), start, end) < end ? -ENOMEM : 0;
}

/* The kernel learns of a store only from the dirty bit, so that is when the file's time changes. */
ON_IF(files_take_stores, unmap)
{
    const pte_t *pte = pte_walk(event->space->directory, event->address);

    if (pte_dirty(pte) && inode_of(page_of_pte(pte)->backing))
        inode_note_write(inode_of(page_of_pte(pte)->backing));
}
