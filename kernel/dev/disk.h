/* The disk: a ramdisk with blocks of one page. Swap is its first blocks. */
#pragma once

#include <stdint.h>

#include "lib/list.h"

enum { REQUEST_BLOCKS = 17 }; /* a page and up to 16 neighbours */
enum direction { DISK_READ, DISK_WRITE };

extern struct disk {
    uint32_t swap_blocks, other_blocks;
    uint32_t pending; /* requests that have not ended */
    uint32_t seek_ns; /* what it costs to start a request */
} disk;

/* Moves a run of adjacent blocks to or from pages that may lie anywhere. */
struct disk_request {
    enum direction direction;
    uint32_t first_block, count;
    void *buffers[REQUEST_BLOCKS];

    bool is_pending, failed;
    void (*done)(struct disk_request *request);
    struct list link, waiters;
};

void disk_init(void);

/* `done` may be NULL, and may not sleep. It is called at the end, perhaps before this returns. */
void disk_submit(struct disk_request *request, void (*done)(struct disk_request *request));

/* Sleeps until the request has ended. False if it failed. */
bool disk_wait(struct disk_request *request);
