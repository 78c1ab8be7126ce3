/* The pages of /dev/file. In this stand-in the file seems to be empty. */
#include "disk-file/disk_file.h"
#include "lib/todo.h"
#include "vm/reclaim.h"

/* Steps 1 and 3. Handles a fault on the page that starts at `address`. May sleep. */
enum fault_result file_fault(struct area *area, vaddr_t address)
{
    return FAULT_PAST_FILE;
}

/* Step 2. Starts the write of transfer->pages[0] to its block. */
void file_start_write(struct transfer *transfer)
{
    TODO("mmap");
}

/* Step 2. The PTE of event->address in event->space, which is not empty, is about to be emptied. */
ON(unmap)
{
}

/* Step 2. The frame of event->page is about to be freed. It may be any page, not only the file's.
 */
ON(page_freed)
{
}

/* Step 3. Moves `mapping` from all zeros to the page's first mapping, then on. False at the end. */
bool file_next_mapping(const struct page *page, struct mapping *mapping)
{
    TODO("mmap");
}

/* Step 5. May sleep. */
bool file_sync(uint32_t file_page)
{
    return true;
}
