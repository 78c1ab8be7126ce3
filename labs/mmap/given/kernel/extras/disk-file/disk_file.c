/* The system calls for /dev/file. They only make areas; mapping.c does the paging. */
#include "disk-file/disk_file.h"

#include "mmap/mmap.h"

static int (*open_other)(const char *path, uint32_t flags, struct file **file);
static syscall_handler *map_other;

static bool has_room(const struct page *page)
{
    return true;
}

struct backing disk_file = {.has_room = has_room,
                            .write = file_start_write,
                            .fault = file_fault,
                            .next_mapping = file_next_mapping};

static int refuse(struct file *file, vaddr_t buffer, uint32_t size)
{
    return -EINVAL;
}

static const struct file_operations operations = {FILE_DEVICE, refuse, refuse};

static int open_file(const char *path, uint32_t flags, struct file **file)
{
    bool is_ours = strcmp(path, "/dev/file") == 0;
    int error = open_other(is_ours ? "/dev/null" : path, flags, file);

    if (is_ours && !error)
        (*file)->operations = &operations;
    return error;
}

static int map(const uint32_t *argument)
{
    const struct file *file = argument[3] & MAP_ANONYMOUS ? NULL : descriptor_file(argument[4]);
    struct area area = {.protection = argument[2] & ALL_PROTECTIONS,
                        .kind = AREA_FILE,
                        .file = {"/dev/file", NULL, FILE_PAGES * PAGE_SIZE, &disk_file},
                        .file_page = argument[5],
                        .is_shared = true};

    if (!file || file->operations != &operations)
        return map_other(argument);
    if ((argument[3] & (MAP_SHARED | MAP_PRIVATE)) != MAP_SHARED)
        return -EINVAL;
    if (file->mode != O_RDWR)
        return -EACCES;
    return mmap_area(&area, argument, argument[3] ^ (MAP_SHARED | MAP_PRIVATE));
}

/* It always waits for the disk, as with MS_SYNC. */
SYSCALL(msync, 144)
{
    vaddr_t start = argument[0], end = start + page_round_up(argument[1]);
    int result = 0;

    if (!page_aligned(start))
        return -EINVAL;
    if (!user_range_is_valid(start, argument[1]) || areas_first_hole(own_space(), start, end) < end)
        return -ENOMEM;
    for (vaddr_t address = start; address < end; address += PAGE_SIZE) {
        const struct area *area = area_find(own_space(), address);
        uint32_t file_page = area_file_page(area, address);

        if (area->file.backing == &disk_file && file_page < FILE_PAGES && !file_sync(file_page))
            result = -EIO;
    }
    return result;
}

ON(configure)
{
    disk.other_blocks = FILE_PAGES;
    open_other = file_open;
    file_open = open_file;
}

ON(start)
{
    map_other = syscall_wrap(192, map);
}
