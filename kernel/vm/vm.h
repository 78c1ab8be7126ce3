/*
 * The pager, as the rest of the kernel sees it. No page is touched until the program touches it, so
 * a space may map far more than memory and swap can hold.
 */
#pragma once

#include "arch/mmu.h"
#include "dev/archive.h"
#include "lib/list.h"
#include "syscall/faultline.h"

struct space; /* an address space */
struct thread;

/* Takes over all the memory that is still free. */
void vm_init(void);

/* Page faults. Both functions may sleep. */

enum access { ACCESS_READ, ACCESS_WRITE };

enum fault_result {
    FAULT_RESOLVED,   /* restart the instruction */
    FAULT_LOOK_AGAIN, /* the page changed while we slept; fault_take never returns this */
    FAULT_UNMAPPED,   /* the address is in no area */
    FAULT_FORBIDDEN,  /* its area does not allow the access */
    FAULT_PAST_FILE,  /* the page lies wholly past the end of its file */
    FAULT_UNREADABLE, /* the disk lost the page */
    FAULT_NO_MEMORY,  /* memory and swap are both full */
};

/* Makes possible the access that the instruction at `eip` faulted on, or says why it is not. */
enum fault_result fault_take(struct space *space, vaddr_t address, enum access access, vaddr_t eip);

/* Takes the faults that the access would cause, if any, without making it. */
enum fault_result fault_ahead(struct space *space, vaddr_t address, enum access access);

/* Spaces */

enum { SPACE_LIMIT = 128 };

/* A space for `thread` to run in: empty, or with the parent's contents. May be NULL. May sleep. */
struct space *space_create(struct thread *thread);
struct space *space_fork(struct space *parent, struct thread *thread);

/* The CPU must not be using its directory. */
void space_destroy(struct space *space);

struct directory *space_directory(const struct space *space);

/* Frames and slots that the space holds, its bookkeeping included. */
uint32_t space_size(const struct space *space);

/* Called every millisecond for the running process's space. May sleep. */
void space_tick(struct space *space);

/* Areas: the stretches of a space that exist, and where their pages first come from. */

enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2, PROT_EXEC = 4, ALL_PROTECTIONS = 7 };
enum area_kind { AREA_ANONYMOUS, AREA_FILE, AREA_HEAP, AREA_STACK };

/* The stack may grow to 8 MiB. The gap below makes an overflow fault, not run into other data. */
#define STACK_TOP    USER_END
#define STACK_FLOOR  (STACK_TOP - (8 << 20))
#define STACK_GAP    (1 << 20)
#define MAPPINGS_TOP (STACK_FLOOR - STACK_GAP)

struct area {
    vaddr_t start, end; /* whole pages */
    uint32_t protection;
    enum area_kind kind;
    struct file_contents file; /* for AREA_FILE: its contents, */
    uint32_t file_page;        /* and which page of them is at `start` */
    bool is_shared;            /* a write changes the file's own page, and not a copy */
    uint8_t tags;              /* for extras; areas whose tags differ are not merged */

    /* The pager's own. */
    struct space *space;
    struct list link;      /* in space->areas, by address */
    struct list same_file; /* for the file's backing store, if it has one */
};

/* Ranges are whole pages of user addresses. These return 0 or -ENOMEM, and may sleep. */
int space_map(struct space *space, const struct area *model); /* in place of what was there */
int space_unmap(struct space *space, vaddr_t start, vaddr_t end);

/* Like Linux, stops with -ENOMEM at the first hole, having changed what lies before it. */
int space_protect(struct space *space, vaddr_t start, vaddr_t end, uint32_t protection);

/* The first area that ends above `address`, or NULL. */
struct area *area_at_or_above(struct space *space, vaddr_t address);

/* The start of the highest free stretch of `size` bytes below MAPPINGS_TOP, or 0. */
vaddr_t space_find_gap(struct space *space, uint32_t size);

/* Pages for the kernel's own use. They do not count towards the frame limit. */
void *kernel_page_get(void);         /* NULL if there is none; may sleep */
void kernel_page_free(void *memory); /* NULL does nothing */

/* Settings and figures */

/* Takes NAME[:KEY=VALUE,...]. Prints why, and returns false, if it refuses. */
bool vm_set_policy(const char *text);

/* Changes the frame limit, evicting down to it; 0 means all. Returns 0 or an error. May sleep. */
int vm_set_frames(uint32_t frames);

void vm_describe(struct fl_memory *memory);
