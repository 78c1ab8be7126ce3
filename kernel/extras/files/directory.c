/* The calls that list a directory, or change the names in it. */
#include "files/names.h"
#include "proc/exec.h"

enum { AT_REMOVEDIR = 0x200, RENAME_NOREPLACE = 1 };

/* Returns the directory's number, or an error. */
static int directory_in(const struct file *file)
{
    return !file ? -EBADF : file->operations == &directory_operations ? file->channel : -ENOTDIR;
}

static int enter(const struct file *file)
{
    if (directory_in(file) < 0)
        return directory_in(file);
    own_standing()->directory = directory_in(file);
    return 0;
}

SYSCALL(chdir, 12)
{
    struct file *file = NULL;
    int error = path_open(AT_FDCWD, argument[0], O_RDONLY, &file);

    error = error ? error : enter(file);
    file_release(file);
    return error;
}

SYSCALL(fchdir, 133)
{
    return enter(descriptor_file(argument[0]));
}

SYSCALL(getcwd, 183)
{
    uint32_t directory = own_standing()->directory;
    const char *path = directory == ROOT ? "/" : directory_paths[directory];
    uint32_t size = strlen(path) + 1;

    if (argument[1] < size)
        return -ERANGE;
    return user_write(argument[0], path, size) < 0 ? -EFAULT : (int)size;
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
    struct file *file = descriptor_file(argument[0]);
    struct file_contents listed;

    if (directory_in(file) < 0)
        return directory_in(file);

    uint32_t position = file->position, number;
    if (!directory_list(directory_in(file), &position, &listed, &number))
        return 0;
    strlcpy(entry.name, listed.name, PATH_LIMIT);
    entry.inode = number;
    entry.next_position = position;
    entry.size = (offsetof(struct directory_entry, name) + strlen(entry.name) + ALIGNMENT) &
                 ~(ALIGNMENT - 1);
    if (entry.size > argument[2])
        return -EINVAL;
    if (user_write(argument[1], &entry, entry.size) < 0)
        return -EFAULT;
    file->position = position;
    return entry.size;
}

/* The call behind the bundled `ls`, which lists the root. */
static int list_file(const uint32_t *argument)
{
    struct file_contents file;
    struct elf_program program;
    uint32_t position = 0, number;

    for (uint32_t index = 0; directory_list(ROOT, &position, &file, &number); index++) {
        if (index < argument[0])
            continue;

        struct fl_file answer = {"", file.size,
                                 file.data && !elf_read(file.data, file.size, &program)};
        strlcpy(answer.name, file.name, sizeof(answer.name));
        return user_write(argument[1], &answer, sizeof(answer));
    }
    return -ENOENT;
}

/* Removing and renaming */

static int remove_at(int start, vaddr_t address, uint32_t flags)
{
    char path[FULL_PATH_LIMIT];
    struct inode *inode;
    int error = flags & ~AT_REMOVEDIR ? -EINVAL : path_read(start, address, path);

    if (error || !flags)
        return error ? error : name_remove(path);
    if (directory_named(path) >= 0)
        return -EBUSY;
    if ((error = name_find(path, &inode)))
        return error;
    inode_release(inode);
    return -ENOTDIR;
}

SYSCALL(unlink, 10)
{
    return remove_at(AT_FDCWD, argument[0], 0);
}

SYSCALL(unlinkat, 301)
{
    return remove_at((int)argument[0], argument[1], argument[2]);
}

SYSCALL(rmdir, 40)
{
    return remove_at(AT_FDCWD, argument[0], AT_REMOVEDIR);
}

/* As on a file system that has no directories to give. */
SYSCALL(mkdir, 39)
{
    char path[FULL_PATH_LIMIT];
    int error = path_read(AT_FDCWD, argument[0], path);

    return error ? error : directory_named(path) >= 0 || name_exists(path) ? -EEXIST : -EPERM;
}

/* `argument` is a start and a path, twice. */
static int give_name(const uint32_t *argument, bool may_replace, bool keeps_old)
{
    char old[FULL_PATH_LIMIT], new[FULL_PATH_LIMIT];
    struct inode *inode;
    int error = path_read((int)argument[0], argument[1], old);

    if (error || (error = path_read((int)argument[2], argument[3], new)))
        return error;
    if (directory_named(old) >= 0)
        return keeps_old ? -EPERM : -EBUSY;
    if ((error = name_find(old, &inode)))
        return error;

    bool has_that_name = false;
    for (unsigned i = 0; i < LINK_LIMIT; i++)
        has_that_name |= *new &&strcmp(inode->paths[i], new) == 0;
    if (!(has_that_name && may_replace) && !(error = name_add(inode, new, may_replace)))
        error = keeps_old ? 0 : name_remove(old);
    inode_release(inode);
    return error;
}

SYSCALL(rename, 38)
{
    return give_name((uint32_t[]){AT_FDCWD, argument[0], AT_FDCWD, argument[1]}, true, false);
}

SYSCALL(renameat, 302)
{
    return give_name(argument, true, false);
}

SYSCALL(renameat2, 353)
{
    return argument[4] & ~RENAME_NOREPLACE ? -EINVAL : give_name(argument, !argument[4], false);
}

SYSCALL(link, 9)
{
    return give_name((uint32_t[]){AT_FDCWD, argument[0], AT_FDCWD, argument[1]}, false, true);
}

SYSCALL(linkat, 303)
{
    return give_name(argument, false, true);
}

/* The only symbolic link is /proc/self/exe. */
static int read_link(int start, const uint32_t *argument)
{
    char path[FULL_PATH_LIMIT];
    struct file *file = NULL;
    int error = (int)argument[2] <= 0 ? -EINVAL : path_read(start, argument[0], path);

    if (error)
        return error;
    if (strcmp(path, "/proc/self/exe") != 0) {
        error = path_open(start, argument[0], O_RDONLY, &file);
        file_release(file);
        return error ? error : -EINVAL;
    }

    uint32_t length = min(snprintf(path, sizeof(path), "/%s", current_process()->program.name),
                          min(argument[2], sizeof(path)));
    return user_write(argument[1], path, length) < 0 ? -EFAULT : (int)length;
}

SYSCALL(readlink, 85)
{
    return read_link(AT_FDCWD, argument);
}

SYSCALL(readlinkat, 305)
{
    return read_link((int)argument[0], argument + 1);
}

ON(configure)
{
    syscall_wrap(FL_FILE, list_file);
}
