/*
 * Files that can be written and shared. Each page of a file is in one place for everybody: a frame,
 * a block of the disk, or, until it is first written, the boot archive or nowhere (it is zeros).
 * Blocks are borrowed from swap. Shared anonymous memory is a file with no name.
 */
#pragma once

#include "common.h"
#include "vm/slot.h"

enum { NAME_LIMIT = 255, FULL_PATH_LIMIT = NAME_LIMIT + 17, LINK_LIMIT = 3 };

struct place {
    struct page *page; /* or NULL */
    struct slot *block;
};

enum { PLACES_IN_A_TABLE = PAGE_SIZE / sizeof(struct place), INODE_TABLES = 768 };
#define LARGEST_FILE ((uint32_t)INODE_TABLES * PLACES_IN_A_TABLE * PAGE_SIZE)

/* It fills one of the kernel's pages. */
struct inode {
    struct backing backing; /* by which areas, open files and pages name it */
    struct list link;       /* in `inodes` */
    struct list areas;      /* that map it */
    uint32_t references;    /* areas, open files and calls in progress */
    uint32_t resident, blocks;
    bool is_busy; /* with a write or a change of size */
    struct list waiters;

    uint32_t age; /* how many were made before it */
    uint32_t number, size, mode;
    uint64_t accessed_ns, modified_ns, changed_ns;
    struct file_contents original; /* what is left of its contents in the archive, if any */
    bool is_written;               /* it may differ from those */
    bool is_kept; /* the archive could not give it again, so it lasts while named */

    char paths[LINK_LIMIT][FULL_PATH_LIMIT]; /* from the root; the unused ones are empty */
    uint32_t tables_used;                    /* no later one has been made */
    struct place *tables[INODE_TABLES];
};

extern struct list inodes;

/* NULL for swap, and for no backing store at all. */
static inline struct inode *inode_of(const struct backing *backing)
{
    return backing && backing->fault ? container_of(backing, struct inode, backing) : NULL;
}

static inline struct inode *inode_of_file(const struct file *file)
{
    return file ? inode_of(file->contents.backing) : NULL;
}

static inline uint32_t inode_pages(const struct inode *inode)
{
    return page_round_up(inode->size) / PAGE_SIZE;
}

/* In inode.c. */

/* An empty file with one reference and no name, or NULL. May sleep. */
struct inode *inode_create(void);
void inode_release(struct inode *inode);
uint32_t inode_links(const struct inode *inode);
const char *inode_name(const struct inode *inode);
void inode_note_write(struct inode *inode);

/* Opens it, with a reference of the open file's own. These return 0 or an error, and may sleep. */
int inode_open(struct inode *inode, uint32_t flags, struct file **file);
int inode_resize(struct inode *inode, uint32_t size);

/* Gives blocks to the pages of [start, end), so that writing them cannot fail for lack of room. */
int inode_reserve(struct inode *inode, uint32_t start, uint32_t end);

/* Copies bytes that lie inside the file and inside one page. */
int inode_copy_out(struct inode *inode, uint32_t offset, void *bytes, uint32_t size);

/* In cache.c. */

extern const struct backing cache_operations;

/* Where that page of the file is, or NULL if nothing has been near it yet. */
struct place *place_of(const struct inode *inode, uint32_t index);

#define places_for_each(place, index, inode, first, end)                                           \
    for (uint32_t index = (first); index < (end); index++)                                         \
        for (struct place *place = place_of(inode, index); place; place = NULL)

/* Brings the page in, for the kernel to use before it next sleeps. 0 or an error. May sleep. */
int cache_get(struct inode *inode, uint32_t index, struct page **page);

/* How many more files may have. The second gives a resident page one, if it has none yet. */
uint32_t cache_blocks_left(void);
bool cache_reserve(struct page *page);

/* Zeroes what a mapping has stored in the last page, past the end of the file. */
void cache_clear_tail(struct inode *inode);

/* Writes back the dirty pages among [first, end). 0 or an error. May sleep. */
int cache_write_back(struct inode *inode, uint32_t first, uint32_t end);

/* Forgets a page that nobody maps. If the disk is busy with it, its frame is freed later. */
void cache_drop_page(struct page *page);
void cache_drop_block(struct inode *inode, struct place *place);
