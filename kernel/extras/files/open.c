/* Opening a file, a directory or /dev/zero. */
#include "dev/clock.h"
#include "files/names.h"

enum { O_TMPFILE = 0x400000, USUAL_UMASK = 022 };

static int (*open_in_core)(const char *path, uint32_t flags, struct file **file);

static int read_directory(struct file *file, vaddr_t buffer, uint32_t size)
{
    return -EISDIR;
}

static int read_zeros(struct file *file, vaddr_t buffer, uint32_t size)
{
    static const char zeros[256];
    uint32_t done = 0;

    while (done < size && !current_process()->fatal_signal) {
        uint32_t length = min(size - done, sizeof(zeros) - (buffer + done) % sizeof(zeros));

        if (user_write(buffer + done, zeros, length) < 0)
            return done > 0 ? (int)done : -EFAULT;
        done += length;
    }
    return (int)done;
}

/* Like a disk, a directory has a position but cannot be mapped. */
const struct file_operations directory_operations = {FILE_DISK, read_directory};
const struct file_operations zero_operations = {FILE_DEVICE, read_zeros, file_write_nowhere};

/* With no path, the file has no name. */
static int create(const char *path, struct inode **inode)
{
    struct standing *standing = own_standing();

    *inode = inode_create();
    if (!*inode)
        return -ENOMEM;
    (*inode)->mode = standing->new_mode & ~(USUAL_UMASK ^ standing->umask_change) & 07777;
    (*inode)->accessed_ns = clock_now();
    inode_note_write(*inode);

    int error = path ? name_add(*inode, path, false) : 0;
    if (error)
        inode_release(*inode);
    return error;
}

static bool is_running(const struct inode *inode)
{
    processes_for_each (process)
        if (process->space && inode->original.data && process->program.data == inode->original.data)
            return true;
    return false;
}

static int find_or_create(const char *path, uint32_t flags, struct inode **inode)
{
    int error;

    do { /* another process may create or remove the file while we sleep */
        error = (flags & O_CREAT) && (flags & O_EXCL) ? -ENOENT : name_find(path, inode);
        if (error == -ENOENT && (flags & O_CREAT))
            error = create(path, inode);
    } while (error == -EEXIST && !(flags & O_EXCL));
    return error;
}

static int open_regular(const char *path, uint32_t flags, struct file **file)
{
    struct inode *inode;
    int error = path ? find_or_create(path, flags, &inode) : create(NULL, &inode);

    if (error)
        return error;
    if (path && (flags & O_DIRECTORY))
        error = -ENOTDIR;
    else if ((flags & (O_ACCMODE | O_TRUNC)) && is_running(inode))
        error = -ETXTBSY;
    else if (flags & O_TRUNC)
        error = inode_resize(inode, 0);
    if (!error)
        error = inode_open(inode, flags, file);
    inode_release(inode);
    return error;
}

static int open_directory(int directory, uint32_t flags, struct file **file)
{
    if (flags & O_TMPFILE)
        return flags & O_ACCMODE ? open_regular(NULL, flags, file) : -EINVAL;
    if (flags & (O_ACCMODE | O_CREAT | O_TRUNC))
        return (flags & O_CREAT) && (flags & O_EXCL) ? -EEXIST : -EISDIR;
    *file = file_create(&directory_operations, O_RDONLY);
    if (!*file)
        return -ENOMEM;
    (*file)->channel = directory;
    return 0;
}

static int open_by_name(const char *given, uint32_t flags, struct file **file)
{
    char path[FULL_PATH_LIMIT];
    int error = path_make_full(own_standing()->directory, given, path);

    if (!error && strcmp(path, "/proc/self/exe") == 0)
        error = path_make_full(ROOT, current_process()->program.name, path);
    if (!error && strcmp(path, "/bin/sh") == 0) /* for `system` and `popen` */
        error = path_make_full(ROOT, "sh", path);
    if (error)
        return error;

    if (directory_named(path) >= 0)
        return open_directory(directory_named(path), flags, file);
    if (directory_of(path) >= 0)
        return open_regular(path, flags, file);

    bool is_zero = strcmp(path, "/dev/zero") == 0;
    error = open_in_core(is_zero ? "/dev/null" : path, flags, file);
    if (is_zero && !error)
        (*file)->operations = &zero_operations;
    return error == -EROFS ? -ENOENT : error;
}

static int open_at(int start, vaddr_t path, uint32_t flags, uint32_t mode)
{
    struct file *file = NULL;

    own_standing()->new_mode = mode;

    int result = path_open(start, path, flags, &file);
    if (result == 0)
        result = descriptor_add(0, file, flags & O_CLOEXEC);
    file_release(file);
    return result;
}

static int open_with_mode(const uint32_t *argument)
{
    return open_at(AT_FDCWD, argument[0], argument[1], argument[2]);
}

ON(configure)
{
    open_in_core = file_open;
    file_open = open_by_name;
    syscall_wrap(5, open_with_mode);
}

SYSCALL(openat, 295)
{
    return open_at((int)argument[0], argument[1], argument[2], argument[3]);
}

SYSCALL(creat, 8)
{
    return open_at(AT_FDCWD, argument[0], O_WRONLY | O_CREAT | O_TRUNC, argument[1]);
}

SYSCALL(memfd_create, 356)
{
    enum { MFD_CLOEXEC = 1 };
    struct file *file = NULL;

    own_standing()->new_mode = 0777;

    int result = argument[1] & ~MFD_CLOEXEC ? -EINVAL : open_regular(NULL, O_RDWR, &file);
    if (result == 0)
        result = descriptor_add(0, file, argument[1] & MFD_CLOEXEC);
    file_release(file);
    return result;
}

SYSCALL(umask, 60)
{
    uint32_t old = USUAL_UMASK ^ own_standing()->umask_change;

    own_standing()->umask_change = USUAL_UMASK ^ (argument[0] & 0777);
    return (int)old;
}

int file_named(int start, vaddr_t path, uint32_t flags, struct file **file)
{
    char first;

    *file = NULL;
    if (path && user_read(&first, path, 1) < 0)
        return -EFAULT;
    if (!(flags & AT_EMPTY_PATH) || (path && first))
        return path_open(start, path, flags & O_ACCMODE, file);
    if (!(*file = descriptor_file(start)))
        return -EBADF;
    (*file)->references++;
    return 0;
}
