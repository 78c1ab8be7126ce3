/* What extras have in common. README.md lists them, and says how they join the core. */
#pragma once

#include "dev/terminal.h"
#include "event.h"
#include "lib/counter.h"
#include "lib/option.h"
#include "syscall/syscall.h"
#include "vm/page.h"

/* Facts that one extra keeps and others may read. Without that extra, they stay zero. */

#define SHARED __attribute__((common))

enum { CACHE_SPACE = SPACE_LIMIT }; /* the index of the owner of files' pages that nobody maps */

SHARED struct pool buffer_pool;                  /* buffer/ */
SHARED struct pool locked_pool;                  /* lock/ */
SHARED int8_t process_nice[PROCESS_LIMIT];       /* allocation/ */
SHARED bool space_is_suspended[CACHE_SPACE + 1]; /* load-control/ */

SHARED uint32_t record_bytes;                                       /* PROCESS_RECORD */
SHARED uint32_t (*file_size)(const struct file *file);              /* files/ */
SHARED bool (*cache_has)(const struct area *area, vaddr_t address); /* files/ */
SHARED bool (*space_may_grow)(uint32_t bytes, bool is_data);        /* limits/ */
SHARED uint32_t (*bytes_allowed_locked)(void);                      /* limits/ */

enum { O_APPEND = 0x400 }; /* in file->flags */
enum { MAP_SHARED = 1, MAP_POPULATE = 0x8000 };

/* The bits of area->tags. */
enum {
    TAG_RANDOM = 1, /* advice/ */
    TAG_SEQUENTIAL = 2,
    TAG_LOCKED = 4, /* lock/ */
    TAG_BEING_LOCKED = 8,
    TAG_NEVER_WRITABLE = 16, /* files/: shared, from a file that was opened for reading */
};

/* Each extra checks its own records in an audit, and names the slots that it holds. */
TRACE_POINT(audit, bool (*report)(const char *complaint, const char *subject, ...);
            void (*hold_slot)(uint32_t number));

/*
 * Gives each process a `type`, which starts as zeros, and defines `accessor(process)` to find it.
 * Records lie in the part of its page that struct process leaves free.
 */
#define PROCESS_RECORD(type, accessor)                                                             \
    static uint32_t accessor##_offset;                                                             \
    __attribute__((constructor)) static void accessor##_reserve(void)                              \
    {                                                                                              \
        record_bytes += (sizeof(type) + 7) / 8 * 8;                                                \
        assert(sizeof(struct process) + record_bytes <= PAGE_SIZE);                                \
        accessor##_offset = PAGE_SIZE - record_bytes;                                              \
    }                                                                                              \
    static inline __typeof__(type) *accessor(const struct process *process)                        \
    {                                                                                              \
        return (void *)((const char *)process + accessor##_offset);                                \
    }                                                                                              \
    extern uint32_t record_bytes

/* Helpers */

/* Connects the listeners that are written ON_IF(flag, ...). Until then, they cost nothing. */
static inline void trace_start(uint32_t *flag)
{
    if (!*flag) {
        *flag = true;
        trace_connect();
    }
}

/* A call's argument of 64 bits comes in two registers. */
static inline int64_t join_words(uint32_t high, uint32_t low)
{
    return (int64_t)((uint64_t)high << 32 | low);
}

static inline bool bitmap_has(const uint32_t *words, uint32_t bit)
{
    return words[bit / 32] >> bit % 32 & 1;
}

/* Puts `handler` in the place of a system call's, and returns the old one. */
static inline syscall_handler *syscall_wrap(uint32_t number, syscall_handler *handler)
{
    syscall_handler *old = *syscall_entry(number);

    *syscall_entry(number) = handler;
    return old;
}

static inline struct space *space_from(uint32_t index)
{
    while (index < SPACE_LIMIT && !spaces[index])
        index++;
    return index < SPACE_LIMIT ? spaces[index] : NULL;
}

#define spaces_for_each(item)                                                                      \
    for (struct space *item = space_from(0); item; item = space_from(item->index + 1))

static inline struct process *process_of(const struct thread *thread)
{
    return container_of(thread, struct process, thread);
}

/* Pid 0 stands for the caller. May be NULL. */
static inline struct process *process_named(uint32_t pid)
{
    processes_for_each (process)
        if (process->thread.id == (pid ? (int)pid : current_thread->id))
            return process;
    return NULL;
}

/* The page at an address, if it has a frame; otherwise NULL. */
static inline struct page *page_at(const struct space *space, vaddr_t address)
{
    const pte_t *pte = pte_find(space->directory, address);

    return pte && pte_has_frame(pte) ? page_of_pte(pte) : NULL;
}

/* Pools that are mere queues have no name. */
static inline bool page_is_under_policy(const struct page *page)
{
    return page->pool && page->pool->policy->name;
}

static inline const char *area_name(const struct area *area)
{
    static const char *const names[] = {
        [AREA_ANONYMOUS] = "[anonymous]", [AREA_HEAP] = "[heap]", [AREA_STACK] = "[stack]"};

    return area->kind == AREA_FILE ? area->file.name : names[area->kind];
}

/* What RLIMIT_DATA counts. */
static inline bool area_is_data(const struct area *area)
{
    return area_allows(area, ACCESS_WRITE) && !area->is_shared && area->kind != AREA_STACK;
}

/* How much of a range the running process has mapped, in areas that `counts`; NULL counts all. */
static inline uint32_t bytes_mapped(vaddr_t start, vaddr_t end, bool (*counts)(const struct area *))
{
    uint32_t bytes = 0;

    areas_for_each (area, own_space(), start, end)
        if (!counts || counts(area))
            bytes += min(end, area->end) - max(start, area->start);
    return bytes;
}

/* Takes the page's faults now, a copy on write among them, so that no access has to. May sleep. */
static inline enum fault_result page_populate(const struct area *area, vaddr_t address)
{
    bool would_copy = area_allows(area, ACCESS_WRITE) && !area->is_shared;

    return fault_ahead(area->space, address, would_copy ? ACCESS_WRITE : ACCESS_READ);
}

/* The same for a range of the running process's, as far as each area allows. */
static inline void space_populate(vaddr_t start, vaddr_t end)
{
    areas_for_each (area, own_space(), start, end) {
        vaddr_t address = max(start, area->start);

        while (address < min(end, area->end) && area_allows(area, ACCESS_READ) &&
               !current_process()->fatal_signal && page_populate(area, address) == FAULT_RESOLVED)
            address += PAGE_SIZE;
    }
}

/* Clears some tags of the areas in a range and sets others. False without memory. May sleep. */
static inline bool areas_tag(struct space *space, vaddr_t start, vaddr_t end, uint8_t clear,
                             uint8_t set)
{
    if (!areas_split(space, start, end))
        return false;
    areas_for_each (area, space, start, end)
        area->tags = (area->tags & ~clear) | set;
    areas_merge(space, start, end);
    return true;
}

/* The fields that most events have. */
#define PAGE_EVENT(name, page)                                                                     \
    EVENT(name, "page=%x frame=%u", (page)->address, frame_number(&(page)->frame))
