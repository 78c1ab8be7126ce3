/* More of mmap: mapping a file, and MAP_POPULATE. */
#include "common.h"

enum { MAP_ANONYMOUS = 0x20, MAP_POPULATE = 0x8000 };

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

static void populate(vaddr_t start, vaddr_t end)
{
    while (start < end && fault_ahead(own_space(), start, ACCESS_READ) == FAULT_RESOLVED)
        start += PAGE_SIZE;
}

static int map(const uint32_t *argument)
{
    struct area area = {.protection = argument[2] & (PROT_READ | PROT_WRITE | PROT_EXEC)};
    uint32_t flags = argument[3];
    int result =
        flags & MAP_ANONYMOUS ? 0 : choose_file(&area, descriptor_file(argument[4]), argument[5]);

    if (result == 0)
        result = syscall_map(&area, argument[0], argument[1], flags & ~MAP_POPULATE);
    if (page_aligned(result) && (flags & MAP_POPULATE)) /* no error looks like an address */
        populate(area.start, area.end);
    return result;
}

ON(configure)
{
    syscall_wrap(192, map);
}
