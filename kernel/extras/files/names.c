#include "files/names.h"

#include "dev/clock.h"
#include "lib/kmalloc.h"

const char *const directory_paths[DIRECTORIES] = {"", "/tmp", "/dev/shm"};

PROCESS_RECORD(struct standing, standing_of);

struct standing *own_standing(void)
{
    return standing_of(current_process());
}

ON(fork)
{
    *standing_of(event->child) = *own_standing();
}

/* Paths */

int directory_named(const char *path)
{
    struct file_contents hides_it;

    for (int directory = 0; directory < DIRECTORIES; directory++)
        if (strcmp(path, directory_paths[directory]) == 0)
            return directory != ROOT && archive_find(path, &hides_it) ? -1 : directory;
    return -1;
}

static char *last_slash(char *path)
{
    char *slash = path + strlen(path);

    while (slash > path && *slash != '/')
        slash--;
    return slash;
}

int directory_of(const char *path)
{
    for (int directory = 0; directory < DIRECTORIES; directory++) {
        const char *rest = string_after(path, directory_paths[directory]);

        if (rest && *rest == '/' && !strchr(rest + 1, '/'))
            return directory;
    }
    return -1;
}

int path_make_full(uint32_t directory, const char *given, char path[FULL_PATH_LIMIT])
{
    if (!*given)
        return -ENOENT;
    strlcpy(path, *given == '/' ? "" : directory_paths[directory], FULL_PATH_LIMIT);
    while (*given) {
        uint32_t length = (strchr(given, '/') ?: given + strlen(given)) - given;
        uint32_t used = strlen(path);

        if (length > NAME_LIMIT || used + length + 2 > FULL_PATH_LIMIT)
            return -ENAMETOOLONG;
        if (length == 2 && string_after(given, "..")) {
            *last_slash(path) = '\0';
        } else if (length > 1 || (length == 1 && *given != '.')) {
            path[used] = '/';
            strlcpy(path + used + 1, given, length + 1);
        }
        given += length;
        if (*given && name_exists(path))
            return -ENOTDIR;
        given += *given != '\0';
    }
    return 0;
}

int path_read(int start, vaddr_t address, char path[FULL_PATH_LIMIT])
{
    const struct file *file = descriptor_file(start);
    char given[PATH_LIMIT];
    int error = syscall_read_path(given, address);

    if (error)
        return error;
    if (given[0] == '/' || start == AT_FDCWD)
        return path_make_full(own_standing()->directory, given, path);
    if (!file || file->operations != &directory_operations)
        return file ? -ENOTDIR : -EBADF;
    return path_make_full(file->channel, given, path);
}

int path_open(int start, vaddr_t address, uint32_t flags, struct file **file)
{
    char path[FULL_PATH_LIMIT];
    int error = path_read(start, address, path);

    return error ? error : file_open(*path ? path : "/", flags, file);
}

/* Names. A file of the archive has an inode only while it is in use, or once it has changed. */

struct removal {
    const char *name; /* in the archive */
    struct list link;
};

static struct list removals = LIST_INIT(removals);

static bool find_in_archive(const char *path, struct file_contents *file)
{
    if (directory_of(path) != ROOT || !archive_find(path, file))
        return false;
    list_for_each (struct removal, removal, &removals, link)
        if (removal->name == file->name)
            return false;
    return true;
}

/* The inode's copy of the path, or NULL. */
static char *find_link(const char *path, struct inode **found)
{
    list_for_each (struct inode, inode, &inodes, link) {
        for (unsigned i = 0; i < LINK_LIMIT && *path; i++) {
            if (strcmp(inode->paths[i], path) == 0) {
                *found = inode;
                return inode->paths[i];
            }
        }
    }
    return NULL;
}

bool name_exists(const char *path)
{
    struct file_contents file;
    struct inode *inode;

    return find_link(path, &inode) || find_in_archive(path, &file);
}

static uint32_t number_in_archive(const struct file_contents *file)
{
    return physical_address(file->name).value;
}

int name_find(const char *path, struct inode **inode)
{
    struct file_contents file;

    if (!find_link(path, inode) && find_in_archive(path, &file)) {
        struct inode *new = inode_create();

        if (!new)
            return -ENOMEM;
        if (!find_link(path, inode) && find_in_archive(path, &file)) { /* we may have slept */
            strlcpy(new->paths[0], path, FULL_PATH_LIMIT);
            new->original = file;
            new->size = file.size;
            new->number = number_in_archive(&file);
            new->mode = 0755;
            *inode = new;
            return 0;
        }
        inode_release(new);
    }
    if (!find_link(path, inode))
        return -ENOENT;
    (*inode)->references++;
    return 0;
}

/* Does not sleep, so that replacing a name is one step. Uses up `spare`. */
static void forget_name(const char *path, struct removal *spare)
{
    struct file_contents file;
    struct inode *inode;
    char *link = find_link(path, &inode);

    if (find_in_archive(path, &file)) {
        spare->name = file.name;
        list_append(&removals, &spare->link);
    } else {
        kfree(spare);
    }
    if (link) {
        *link = '\0';
        inode->changed_ns = clock_now();
        inode->references++;
        inode_release(inode);
    }
}

int name_remove(const char *path)
{
    struct removal *spare = kmalloc(sizeof(*spare));
    bool exists = name_exists(path);

    if (!spare)
        return -ENOMEM;
    forget_name(path, spare);
    return exists ? 0 : directory_named(path) >= 0 ? -EISDIR : -ENOENT;
}

int name_add(struct inode *inode, const char *path, bool may_replace)
{
    struct removal *spare = kmalloc(sizeof(*spare));
    unsigned free = 0;

    while (free < LINK_LIMIT && inode->paths[free][0])
        free++;

    int error = !spare                              ? -ENOMEM
                : directory_named(path) >= 0        ? (may_replace ? -EISDIR : -EEXIST)
                : directory_of(path) < 0            ? -ENOENT
                : !may_replace && name_exists(path) ? -EEXIST
                : free == LINK_LIMIT                ? -EMLINK
                                                    : 0;
    if (error) {
        kfree(spare);
        return error;
    }
    forget_name(path, spare);
    strlcpy(inode->paths[free], path, FULL_PATH_LIMIT);
    inode->is_kept = true;
    inode->changed_ns = clock_now();
    return 0;
}

/* A position stays good when other files come and go, as a program that deletes them all needs. */
bool directory_list(uint32_t directory, uint32_t *position, struct file_contents *file,
                    uint32_t *number)
{
    enum { FIRST_NEW = 1 << 20 };
    struct file_contents same;
    char path[FULL_PATH_LIMIT];

    while (directory == ROOT && *position < FIRST_NEW && archive_list((*position)++, file)) {
        struct inode *inode;

        snprintf(path, sizeof(path), "/%s", file->name);
        *number = number_in_archive(file);
        if (find_link(path, &inode) && inode->is_written)
            *file = (struct file_contents){file->name, NULL, inode->size};
        if (find_in_archive(path, &same))
            return true;
    }

    list_for_each (struct inode, inode, &inodes, link) {
        for (unsigned i = 0; i < LINK_LIMIT; i++) {
            uint32_t place = FIRST_NEW + inode->age * LINK_LIMIT + i;

            if (place < *position || directory_of(inode->paths[i]) != (int)directory ||
                find_in_archive(inode->paths[i], &same))
                continue;
            *file = (struct file_contents){last_slash(inode->paths[i]) + 1, NULL, inode->size};
            *number = inode->number;
            *position = place + 1;
            return true;
        }
    }
    return false;
}

void names_forget_all(void)
{
    list_for_each_safe (struct inode, inode, &inodes, link) {
        inode->is_kept = false;
        inode->references++;
        inode_release(inode);
    }
    list_for_each_safe (struct removal, removal, &removals, link) {
        list_remove(&removal->link);
        kfree(removal);
    }
}
