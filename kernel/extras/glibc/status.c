/* The stat family. Today's glibc asks with statx; older ones use struct stat64. */
#include "glibc/path.h"
#include "syscall/syscall.h"

enum { S_IFIFO = 0010000, S_IFCHR = 0020000, S_IFDIR = 0040000 };
enum { S_IFBLK = 0060000, S_IFREG = 0100000 };
enum { READ_AND_RUN = 0555, READ_AND_WRITE = 0666, SECTOR_SIZE = 512 };
enum { AT_EMPTY_PATH = 0x1000 };

/* All that differs between files. Owners, times and device numbers are 0. */
struct status {
    uint32_t inode, mode, size;
};

static struct status status_of(const struct file *file)
{
    uint32_t identity = physical_address(file->pipe ? (const void *)file->pipe : file).value;

    if (file->operations == &directory_operations)
        return (struct status){1, S_IFDIR | READ_AND_RUN, 0};
    switch (file->operations->type) {
    case FILE_REGULAR:
        return (struct status){inode_number(&file->contents), S_IFREG | READ_AND_RUN,
                               file->contents.size};
    case FILE_PIPE:
        return (struct status){identity, S_IFIFO | READ_AND_WRITE, 0};
    case FILE_DISK:
        return (struct status){identity, S_IFBLK | READ_AND_WRITE, 0};
    default:
        return (struct status){identity, S_IFCHR | READ_AND_WRITE, 0};
    }
}

static int find_by_descriptor(uint32_t descriptor, struct status *status)
{
    struct file *file = descriptor_file(descriptor);

    if (!file)
        return -EBADF;
    *status = status_of(file);
    return 0;
}

static int find_by_path(int directory, vaddr_t path, uint32_t flags, struct status *status)
{
    struct file *file;
    char first;

    if (user_read(&first, path, 1) < 0)
        return -EFAULT;
    if (first == '\0' && (flags & AT_EMPTY_PATH))
        return find_by_descriptor(directory, status);

    int error = path_open(directory, path, O_RDONLY, &file);
    if (error)
        return error;
    *status = status_of(file);
    file_release(file);
    return 0;
}

static uint32_t sectors(const struct status *status)
{
    return (status->size + SECTOR_SIZE - 1) / SECTOR_SIZE;
}

SYSCALL(statx, 383)
{
    enum { STATX_BASIC_STATS = 0x7ff };
    struct status status;
    int error = find_by_path((int)argument[0], argument[1], argument[2], &status);

    if (error)
        return error;

    struct {
        uint32_t fields_given, block_size, attributes[2], links, owner[2], mode;
        uint64_t inode, size, sectors, others[25];
    } result = {
        .fields_given = STATX_BASIC_STATS,
        .block_size = PAGE_SIZE,
        .links = 1,
        .mode = status.mode,
        .inode = status.inode,
        .size = status.size,
        .sectors = sectors(&status),
    };
    return user_write(argument[4], &result, sizeof(result));
}

static int put_stat64(vaddr_t address, const struct status *status)
{
    struct __attribute__((packed)) {
        uint32_t device[3], short_inode, mode, links, owner[2], special_device[3];
        uint64_t size;
        uint32_t block_size;
        uint64_t sectors;
        uint32_t times[6];
        uint64_t inode;
    } result = {
        .short_inode = status->inode,
        .mode = status->mode,
        .links = 1,
        .size = status->size,
        .block_size = PAGE_SIZE,
        .sectors = sectors(status),
        .inode = status->inode,
    };

    return user_write(address, &result, sizeof(result));
}

static int stat64_at(int directory, vaddr_t path, vaddr_t result, uint32_t flags)
{
    struct status status;
    int error = find_by_path(directory, path, flags, &status);

    return error ? error : put_stat64(result, &status);
}

SYSCALL(stat64, 195)
{
    return stat64_at(AT_FDCWD, argument[0], argument[1], 0);
}

SYSCALL(lstat64, 196)
{
    return stat64_at(AT_FDCWD, argument[0], argument[1], 0);
}

SYSCALL(fstat64, 197)
{
    struct status status;
    int error = find_by_descriptor(argument[0], &status);

    return error ? error : put_stat64(argument[1], &status);
}

SYSCALL(fstatat64, 300)
{
    return stat64_at((int)argument[0], argument[1], argument[2], argument[3]);
}
