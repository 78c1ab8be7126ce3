/* More of mmap: mapping a file, and MAP_POPULATE. */
#include "mmap/mmap.h"

static int choose_file(struct area *area, const struct file *file, uint32_t file_page)
{
    if (!file)
        return -EBADF;
    if (file->mode == O_WRONLY)
        return -EACCES;
    if (file->operations->type != FILE_REGULAR)
        return -ENODEV;
    area->kind = AREA_FILE;
    area->file = file->contents;
    area->file_page = file_page;
    return 0;
}

int mmap_area(struct area *area, const uint32_t *argument, uint32_t flags)
{
    int result = syscall_map(area, argument[0], argument[1], flags & ~MAP_POPULATE);

    if (page_aligned(result) && (flags & MAP_POPULATE)) /* no error looks like an address */
        space_populate(area->start, area->end);
    return result;
}

static int map(const uint32_t *argument)
{
    struct area area = {.protection = argument[2] & ALL_PROTECTIONS};
    int error = argument[3] & MAP_ANONYMOUS
                    ? 0
                    : choose_file(&area, descriptor_file(argument[4]), argument[5]);

    return error ? error : mmap_area(&area, argument, argument[3]);
}

ON(configure)
{
    syscall_wrap(192, map);
}
