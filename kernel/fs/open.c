/* Files that have names: those of the boot archive, and /dev/null. */
#include "fs/file.h"
#include "lib/string.h"
#include "seams.h"

static int read_regular(struct file *file, vaddr_t buffer, uint32_t size)
{
    return user_give(buffer, size, file->contents.data, &file->position, file->contents.size);
}

int file_write_nowhere(struct file *file, vaddr_t buffer, uint32_t size)
{
    return (int)size;
}

static int open_in_archive(const char *path, uint32_t flags, struct file **file)
{
    static const struct file_operations regular = {FILE_REGULAR, read_regular};
    static const struct file_operations null = {FILE_DEVICE, read_regular, file_write_nowhere};
    struct file_contents contents = {0};
    bool is_null = strcmp(path, "/dev/null") == 0;

    if (!is_null && !archive_find(path, &contents))
        return flags & O_CREAT ? -EROFS : -ENOENT;
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    if (flags & O_DIRECTORY)
        return -ENOTDIR;
    if (!is_null && (flags & (O_ACCMODE | O_TRUNC)))
        return -EROFS;

    *file = file_create(is_null ? &null : &regular, flags & O_ACCMODE);
    if (!*file)
        return -ENOMEM;
    (*file)->contents = contents;
    return 0;
}

int (*file_open)(const char *path, uint32_t flags, struct file **file) = open_in_archive;
