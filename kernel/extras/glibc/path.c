/* Finding files by name, and listing the directory. */
#include "glibc/path.h"

#include "lib/arithmetic.h"
#include "lib/string.h"
#include "syscall/syscall.h"

static int read_directory(struct file *file, vaddr_t buffer, uint32_t size)
{
    return -EISDIR;
}

/* As a disk, it has a position but cannot be mapped. The position counts entries. */
const struct file_operations directory_operations = {.type = FILE_DISK, .read = read_directory};

static bool names_the_directory(const char *path)
{
    while (*path == '/' || string_after(path, "./"))
        path++;
    return strcmp(path, "") == 0 || strcmp(path, ".") == 0 || strcmp(path, "..") == 0;
}

/* Returns 0 if the descriptor is open on the directory, or else an error. */
static int check_directory(uint32_t descriptor)
{
    struct file *file = descriptor_file(descriptor);

    return !file ? -EBADF : file->operations == &directory_operations ? 0 : -ENOTDIR;
}

static int (*open_other)(const char *path, uint32_t flags, struct file **file);

static int open_with_directory(const char *path, uint32_t flags, struct file **file)
{
    if (path[0] == '\0')
        return -ENOENT;
    if (strcmp(path, "/proc/self/exe") == 0)
        path = current_process()->program.name;
    if (!names_the_directory(path))
        return open_other(path, flags, file);

    if ((flags & O_ACCMODE) != O_RDONLY || (flags & O_CREAT))
        return -EISDIR;
    *file = file_create(&directory_operations, O_RDONLY);
    return *file ? 0 : -ENOMEM;
}

ON(configure)
{
    open_other = file_open;
    file_open = open_with_directory;
}

/* A relative path starts from `directory`, which can only be the one directory. */
static int check_start(int directory, vaddr_t path)
{
    char first;

    if (user_read(&first, path, 1) < 0)
        return -EFAULT;
    return first == '/' || directory == AT_FDCWD ? 0 : check_directory(directory);
}

int path_open(int directory, vaddr_t path_address, uint32_t flags, struct file **file)
{
    char path[PATH_LIMIT];
    int error = check_start(directory, path_address);

    if (!error)
        error = syscall_read_path(path, path_address);
    return error ? error : file_open(path, flags, file);
}

/* Returns what opening would, but keeps nothing open. */
static int try_to_open(int directory, vaddr_t path, uint32_t flags)
{
    struct file *file = NULL;
    int error = path_open(directory, path, flags, &file);

    file_release(file);
    return error;
}

SYSCALL(openat, 295)
{
    extern syscall_handler sys_open;
    int error = check_start((int)argument[0], argument[1]);

    return error ? error : sys_open(argument + 1);
}

/* Every file may be read and run. */
static int check_access(int directory, vaddr_t path, uint32_t wanted)
{
    enum { X_OK = 1, W_OK = 2, R_OK = 4 };

    if (wanted & ~(R_OK | W_OK | X_OK))
        return -EINVAL;

    int error = try_to_open(directory, path, wanted & W_OK ? O_WRONLY : O_RDONLY);
    return error == -EISDIR ? -EROFS : error;
}

SYSCALL(access, 33)
{
    return check_access(AT_FDCWD, argument[0], argument[1]);
}

SYSCALL(faccessat, 307)
{
    return check_access((int)argument[0], argument[1], argument[2]);
}

SYSCALL(chdir, 12)
{
    return try_to_open(AT_FDCWD, argument[0], O_DIRECTORY);
}

SYSCALL(getcwd, 183)
{
    static const char root[] = "/";

    if (argument[1] < sizeof(root))
        return -ERANGE;
    return user_write(argument[0], root, sizeof(root)) < 0 ? -EFAULT : (int)sizeof(root);
}

/* The only link is /proc/self/exe. */
SYSCALL(readlink, 85)
{
    char path[PATH_LIMIT];
    int error = (int)argument[2] <= 0 ? -EINVAL : syscall_read_path(path, argument[0]);

    if (error)
        return error;
    if (strcmp(path, "/proc/self/exe") != 0) {
        error = try_to_open(AT_FDCWD, argument[0], O_RDONLY);
        return error ? error : -EINVAL;
    }

    path[0] = '/';
    strlcpy(path + 1, current_process()->program.name, sizeof(path) - 1);
    uint32_t length = min(strlen(path), argument[2]);
    return user_write(argument[1], path, length) < 0 ? -EFAULT : (int)length;
}

/* Gives one entry at a time; callers go on until they get none. */
SYSCALL(getdents64, 220)
{
    enum { DT_REG = 8, ALIGNMENT = 8 };
    struct directory_entry {
        uint64_t inode, next_position;
        uint16_t size;
        uint8_t type;
        char name[PATH_LIMIT + ALIGNMENT];
    } entry = {.type = DT_REG};
    struct file *directory = descriptor_file(argument[0]);
    struct file_contents listed;
    int error = check_directory(argument[0]);

    if (error || !archive_list(directory->position, &listed))
        return error;

    strlcpy(entry.name, listed.name, PATH_LIMIT);
    entry.inode = inode_number(&listed);
    entry.next_position = directory->position + 1;
    entry.size = (offsetof(struct directory_entry, name) + strlen(entry.name) + ALIGNMENT) &
                 ~(ALIGNMENT - 1);
    if (entry.size > argument[2])
        return -EINVAL;
    if (user_write(argument[1], &entry, entry.size) < 0)
        return -EFAULT;
    directory->position = entry.next_position;
    return entry.size;
}
