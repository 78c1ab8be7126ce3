/* /dev/raw: blocks of the ramdisk, after swap, for a program that does its own buffering. */
#include "common.h"
#include "dev/disk.h"

OPTION(raw, .key = "raw", .number = &disk.other_blocks, .maximum = 1 << 20);
COUNTER(raw_reads, "blocks read from the raw region");
COUNTER(raw_writes, "blocks written to the raw region");

static int (*open_other)(const char *path, uint32_t flags, struct file **file);

/* The disk works on kernel pages, because the program's own may be evicted while it waits. */
static int run_request(struct disk_request *request, vaddr_t buffer)
{
    bool is_write = request->direction == DISK_WRITE;

    for (uint32_t i = 0; i < request->count; i++) {
        request->buffers[i] = kernel_page_get();
        if (!request->buffers[i])
            return -ENOMEM;
        if (is_write && user_read(request->buffers[i], buffer + i * PAGE_SIZE, PAGE_SIZE))
            return -EFAULT;
    }

    disk_submit(request, NULL);
    if (!disk_wait(request))
        return -EIO;
    (is_write ? &raw_writes : &raw_reads)->value += request->count;
    EVENT("raw", "access=%s block=%u count=%u", is_write ? "write" : "read",
          request->first_block - disk.swap_blocks, request->count);

    for (uint32_t i = 0; i < request->count && !is_write; i++)
        if (user_write(buffer + i * PAGE_SIZE, request->buffers[i], PAGE_SIZE))
            return -EFAULT;
    return 0;
}

static int move_blocks(struct file *file, enum direction direction, vaddr_t buffer, uint32_t size)
{
    uint32_t done = 0;

    if (!page_aligned(file->position) || !page_aligned(size))
        return -EINVAL;
    if (direction == DISK_WRITE && file->position >= file->contents.size)
        return -ENOSPC;

    while (done < size && file->position < file->contents.size &&
           !current_process()->fatal_signal) {
        uint32_t bytes =
            min(min(size - done, file->contents.size - file->position), REQUEST_BLOCKS * PAGE_SIZE);
        struct disk_request request = {direction, disk.swap_blocks + file->position / PAGE_SIZE,
                                       bytes / PAGE_SIZE};
        int error = run_request(&request, buffer + done);

        for (uint32_t i = 0; i < request.count; i++)
            kernel_page_free(request.buffers[i]);
        if (error)
            return done > 0 ? (int)done : error;
        file->position += bytes;
        done += bytes;
    }
    return (int)done;
}

static int read_raw(struct file *file, vaddr_t buffer, uint32_t size)
{
    return move_blocks(file, DISK_READ, buffer, size);
}

static int write_raw(struct file *file, vaddr_t buffer, uint32_t size)
{
    return move_blocks(file, DISK_WRITE, buffer, size);
}

/* It takes the flags that any device does. */
static int open_raw(const char *path, uint32_t flags, struct file **file)
{
    static const struct file_operations operations = {FILE_DISK, read_raw, write_raw};
    bool is_raw = strcmp(path, "/dev/raw") == 0;
    int error = open_other(is_raw ? "/dev/null" : path, flags, file);

    if (is_raw && !error) {
        (*file)->operations = &operations;
        (*file)->contents.size = disk.other_blocks * PAGE_SIZE;
    }
    return error;
}

ON_IF(disk.other_blocks, configure)
{
    open_other = file_open;
    file_open = open_raw;
}
