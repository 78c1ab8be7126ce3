/* The calls that write cached pages back, or let go of them. */
#include "files/names.h"
#include "vm/reclaim.h"

SYSCALL(fsync, 118)
{
    struct inode *inode = inode_of_file(descriptor_file(argument[0]));

    if (!descriptor_file(argument[0]))
        return -EBADF;
    if (!inode)
        return descriptor_file(argument[0])->operations->type == FILE_DISK ? 0 : -EINVAL;
    return cache_write_back(inode, 0, inode_pages(inode));
}

SYSCALL(fdatasync, 148)
{
    return sys_fsync(argument);
}

/* The first file that is no older than `age`, with a reference; or NULL. */
static struct inode *take_from(uint32_t age)
{
    list_for_each (struct inode, inode, &inodes, link) {
        if (inode->age >= age) {
            inode->references++;
            return inode;
        }
    }
    return NULL;
}

SYSCALL(sync, 36)
{
    uint32_t age = 0;

    for (struct inode *inode; (inode = take_from(age)); inode_release(inode)) {
        age = inode->age + 1;
        cache_write_back(inode, 0, inode_pages(inode));
    }
    return 0;
}

/* Nothing is read ahead, so only the advice to let go of pages has anything to change. */
SYSCALL(fadvise64_64, 272)
{
    enum { DONT_NEED = 4, LAST_ADVICE = 5 };
    struct file *file = descriptor_file(argument[0]);
    struct inode *inode = inode_of_file(file);
    uint64_t start = join_words(argument[2], argument[1]),
             size = join_words(argument[4], argument[3]);

    if (!file || file->pipe)
        return file ? -ESPIPE : -EBADF;
    if (argument[5] > LAST_ADVICE || size > INT64_MAX)
        return -EINVAL;
    if (!inode || argument[5] != DONT_NEED || start >= inode->size)
        return 0;

    uint32_t first = page_round_up(start) / PAGE_SIZE;
    uint32_t end =
        size && size < inode->size - start ? (start + size) / PAGE_SIZE : inode_pages(inode);
    places_for_each (place, index, inode, first, end)
        if (place->page && place->page->sharers.count == 0 && place->page->transits == 0 &&
            page_is_under_policy(place->page))
            evict(place->page, "advice");
    return 0;
}
