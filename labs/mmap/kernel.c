/* Lets a check see where a page of the file is written. */
#include "disk-file/disk_file.h"

COUNTER(file_blocks, "for each write past swap, which block of the file it was, counted from 1");

ON(disk_request)
{
    const struct disk_request *request = event->request;

    if (request->direction == DISK_WRITE && request->first_block >= file_block(0))
        file_blocks.value += request->first_block - file_block(0) + 1;
}
