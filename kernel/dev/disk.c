#include "dev/disk.h"

#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "sched/thread.h"
#include "seams.h"

struct disk disk = {.swap_blocks = UNSET};
OPTION(swap, .key = "swap", .number = &disk.swap_blocks, .maximum = 1 << 20);

static char (*blocks)[PAGE_SIZE];

void disk_init(void)
{
    if (disk.swap_blocks == UNSET)
        disk.swap_blocks = boot_free_pages() / 2;
    boot.ramdisk_pages = disk.swap_blocks + disk.other_blocks;
    blocks = boot_take((uint64_t)boot.ramdisk_pages * PAGE_SIZE);
}

static void serve(struct disk_request *request)
{
    for (uint32_t i = 0; i < request->count && !request->failed; i++) {
        if (request->direction == DISK_WRITE)
            copy_page(blocks[request->first_block + i], request->buffers[i]);
        else
            copy_page(request->buffers[i], blocks[request->first_block + i]);
    }
    disk.pending--;
    request->is_pending = false;
    thread_wake_all(&request->waiters);
    if (request->done)
        request->done(request);
}

void (*disk_start)(struct disk_request *request) = serve;

void disk_submit(struct disk_request *request, void (*done)(struct disk_request *request))
{
    assert(request->first_block + request->count <= boot.ramdisk_pages);
    request->done = done;
    request->is_pending = true;
    request->failed = false;
    list_init(&request->waiters);
    disk.pending++;
    TRACE(disk_request, request);
    disk_start(request);
}

bool disk_wait(struct disk_request *request)
{
    while (request->is_pending)
        thread_sleep(&request->waiters);
    return !request->failed;
}
