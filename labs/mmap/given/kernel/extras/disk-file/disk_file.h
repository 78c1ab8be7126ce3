/* /dev/file: one file of a fixed size, on the disk after swap, that programs map with MAP_SHARED.
 */
#pragma once

#include "common.h"
#include "vm/transfer.h"

enum { FILE_PAGES = 16 };

/* The file's pages have this store, and so do its areas, in area->file.backing. */
extern struct backing disk_file;

/* The block of the disk that holds a page of the file. */
static inline uint32_t file_block(uint32_t file_page)
{
    return disk.swap_blocks + file_page;
}

/* In mapping.c. The first three are the store's members, which seams.h describes. */

enum fault_result file_fault(struct area *area, vaddr_t address);
bool file_next_mapping(const struct page *page, struct mapping *mapping);
void file_start_write(struct transfer *transfer);

/* For msync. Returns once the disk has all that was stored in the page; false if it fails. */
bool file_sync(uint32_t file_page);
