/* A file's status: reading it, and changing its mode and times. */
#include "dev/clock.h"
#include "files/names.h"

enum { S_IFIFO = 0010000, S_IFCHR = 0020000, S_IFDIR = 0040000 };
enum { S_IFBLK = 0060000, S_IFREG = 0100000 };
enum { SECTOR_SIZE = 512 };

/* Reading. Today's glibc asks with statx; older ones use struct stat64. */

/* All that differs between files. Owners and device numbers are 0. */
struct status {
    uint32_t inode, mode, size, links, sectors;
    uint64_t accessed_ns, modified_ns, changed_ns;
};

static struct status status_of(const struct file *file)
{
    static const uint32_t modes[] = {[FILE_REGULAR] = S_IFREG | 0444,
                                     [FILE_PIPE] = S_IFIFO | 0666,
                                     [FILE_DISK] = S_IFBLK | 0666,
                                     [FILE_TERMINAL] = S_IFCHR | 0666,
                                     [FILE_DEVICE] = S_IFCHR | 0666};
    const struct inode *inode = inode_of_file(file);
    const void *identity = file->pipe ? (const void *)file->pipe : file;

    if (file->operations == &directory_operations)
        return (struct status){1 + file->channel, S_IFDIR | 0777, .links = 1};
    if (file->operations->type == FILE_DISK && !file->operations->write) /* a report in /proc */
        return (struct status){physical_address(identity).value, modes[FILE_REGULAR], .links = 1};
    if (!inode)
        return (struct status){physical_address(identity).value, modes[file->operations->type],
                               .links = 1};

    uint32_t pages = max(inode->blocks, page_round_up(inode->original.size) / PAGE_SIZE);
    return (struct status){inode->number,
                           S_IFREG | inode->mode,
                           inode->size,
                           inode_links(inode),
                           pages * (PAGE_SIZE / SECTOR_SIZE),
                           inode->accessed_ns,
                           inode->modified_ns,
                           inode->changed_ns};
}

static int read_status(int start, vaddr_t path, uint32_t flags, struct status *status)
{
    struct file *file;
    int error = file_named(start, path, flags & AT_EMPTY_PATH, &file);

    if (!error)
        *status = status_of(file);
    file_release(file);
    return error;
}

#define SECONDS_AND_NS(ns) (ns) / SECOND, (ns) % SECOND

SYSCALL(statx, 383)
{
    enum { STATX_BASIC_STATS = 0x7ff };
    struct status status;
    int error = read_status((int)argument[0], argument[1], argument[2], &status);

    if (error)
        return error;

    struct {
        uint32_t fields_given, block_size, attributes[2], links, owner[2], mode;
        uint64_t inode, size, sectors, known_attributes;
        uint64_t accessed[2], created[2], changed[2], modified[2], others[16];
    } result = {
        .fields_given = STATX_BASIC_STATS,
        .block_size = PAGE_SIZE,
        .links = status.links,
        .mode = status.mode,
        .inode = status.inode,
        .size = status.size,
        .sectors = status.sectors,
        .accessed = {SECONDS_AND_NS(status.accessed_ns)},
        .changed = {SECONDS_AND_NS(status.changed_ns)},
        .modified = {SECONDS_AND_NS(status.modified_ns)},
    };
    return user_write(argument[4], &result, sizeof(result));
}

static int stat64_at(int start, vaddr_t path, vaddr_t address, uint32_t flags)
{
    struct status status;
    int error = read_status(start, path, flags, &status);

    if (error)
        return error;

    struct __attribute__((packed)) {
        uint32_t device[3], short_inode, mode, links, owner[2], special_device[3];
        uint64_t size;
        uint32_t block_size;
        uint64_t sectors;
        uint32_t accessed[2], modified[2], changed[2];
        uint64_t inode;
    } result = {
        .short_inode = status.inode,
        .mode = status.mode,
        .links = status.links,
        .size = status.size,
        .block_size = PAGE_SIZE,
        .sectors = status.sectors,
        .accessed = {SECONDS_AND_NS(status.accessed_ns)},
        .modified = {SECONDS_AND_NS(status.modified_ns)},
        .changed = {SECONDS_AND_NS(status.changed_ns)},
        .inode = status.inode,
    };
    return user_write(address, &result, sizeof(result));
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
    return stat64_at((int)argument[0], 0, argument[1], AT_EMPTY_PATH);
}

SYSCALL(fstatat64, 300)
{
    return stat64_at((int)argument[0], argument[1], argument[2], argument[3]);
}

/* Everyone is root, who may read and write any file, and run one that anybody may run. */
static int check_access(int start, vaddr_t path, uint32_t wanted)
{
    enum { X_OK = 1, ALL_RIGHTS = 7 };
    struct status status;
    int error = wanted & ~ALL_RIGHTS ? -EINVAL : read_status(start, path, 0, &status);

    return !error && (wanted & X_OK) && !(status.mode & 0111) ? -EACCES : error;
}

SYSCALL(access, 33)
{
    return check_access(AT_FDCWD, argument[0], argument[1]);
}

SYSCALL(faccessat, 307)
{
    return check_access((int)argument[0], argument[1], argument[2]);
}

/* The disk, which all three directories share with swap. */
static int describe_disk(int start, vaddr_t path, uint32_t flags, const uint32_t *argument)
{
    enum { TMPFS_MAGIC = 0x01021994 }; /* old glibcs want it of /dev/shm */
    struct {
        uint32_t type, block_size;
        uint64_t blocks, free, free_for_files, inodes[2];
        uint32_t id[2], longest_name, fragment_size, flags, spare[4];
    } result = {TMPFS_MAGIC,
                PAGE_SIZE,
                slot_count,
                free_slot_count,
                cache_blocks_left(),
                .longest_name = NAME_LIMIT,
                .fragment_size = PAGE_SIZE};
    struct status status;
    int error = argument[1] == sizeof(result) ? read_status(start, path, flags, &status) : -EINVAL;

    return error ? error : user_write(argument[2], &result, sizeof(result));
}

SYSCALL(statfs64, 268)
{
    return describe_disk(AT_FDCWD, argument[0], 0, argument);
}

SYSCALL(fstatfs64, 269)
{
    return describe_disk((int)argument[0], 0, AT_EMPTY_PATH, argument);
}

/* The mode and the times */

#define UNCHANGED UINT64_MAX

static int change(int start, vaddr_t path, uint32_t flags, uint64_t mode, const uint64_t times[2])
{
    struct file *file;
    int error = file_named(start, path, flags, &file);
    struct inode *inode = inode_of_file(file);

    if (inode) {
        inode->mode = mode == UNCHANGED ? inode->mode : mode & 07777;
        inode->accessed_ns = times && times[0] != UNCHANGED ? times[0] : inode->accessed_ns;
        inode->modified_ns = times && times[1] != UNCHANGED ? times[1] : inode->modified_ns;
        inode->changed_ns = clock_now();
        inode->is_kept = true;
    }
    file_release(file);
    return error || inode ? error : -EPERM;
}

SYSCALL(chmod, 15)
{
    return change(AT_FDCWD, argument[0], 0, argument[1], NULL);
}

SYSCALL(fchmod, 94)
{
    return change((int)argument[0], 0, AT_EMPTY_PATH, argument[1], NULL);
}

SYSCALL(fchmodat, 306)
{
    return change((int)argument[0], argument[1], 0, argument[2], NULL);
}

/* glibc falls back on this when the call with 64-bit times is refused. */
SYSCALL(utimensat, 320)
{
    enum { UTIME_NOW = (1 << 30) - 1, UTIME_OMIT = (1 << 30) - 2 };
    uint32_t given[2][2] = {{0, UTIME_NOW}, {0, UTIME_NOW}};
    uint64_t times[2];

    if (argument[2] && user_read(given, argument[2], sizeof(given)) < 0)
        return -EFAULT;
    for (int i = 0; i < 2; i++) {
        uint32_t ns = given[i][1];

        if (ns >= SECOND && ns != UTIME_NOW && ns != UTIME_OMIT)
            return -EINVAL;
        times[i] = ns == UTIME_NOW    ? clock_now()
                   : ns == UTIME_OMIT ? UNCHANGED
                                      : given[i][0] * SECOND + ns;
    }
    return change((int)argument[0], argument[1], argument[1] ? 0 : AT_EMPTY_PATH, UNCHANGED, times);
}
