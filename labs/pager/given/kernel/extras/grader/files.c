/* Lets a check map a file, as exec does. The extra mmap/ cannot: it needs Faultline's own pager. */
#include "lib/option.h"
#include "syscall/syscall.h"

/* The driver sends this with --disk. This kernel does not time its faults. */
NUMBER_OPTION(faults_are_timed, "time-faults", 0, 0, 1);

static int map(const uint32_t *argument)
{
    struct area area = {.protection = argument[2] & ALL_PROTECTIONS};

    if (!(argument[3] & MAP_ANONYMOUS)) {
        const struct file *file = descriptor_file(argument[4]);

        if (!file || file->operations->type != FILE_REGULAR)
            return file ? -ENODEV : -EBADF;
        area.kind = AREA_FILE;
        area.file = file->contents;
        area.file_page = argument[5];
    }
    return syscall_map(&area, argument[0], argument[1], argument[3]);
}

ON(configure)
{
    *syscall_entry(192) = map;
}
