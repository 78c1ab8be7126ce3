/* Lets the probe try mmu_translate on tables of its choice, and make areas of every kind. */
#include "arch/translate.h"
#include "common.h"
#include "grader/calls.h"
#include "vm/reclaim.h"
#include "vm/swap.h"

enum { REFUSED = 1, IS_WRITE = 1 << 12, RIGHTS = BIT_PRESENT | BIT_WRITABLE | BIT_USER };
enum { AREA_PAGES = 24, LARGEST_FILE = 20 * PAGE_SIZE };
enum { NOWHERE = 0x3fead000 }; /* past the direct map, so that following it is a fault */

static uint32_t after_walk[2]; /* the PTE, and the flags in the directory */

/* (address, the directory entry's flags, PTE). Every other entry allows all, and leads nowhere. */
SYSCALL(translate, FL_TRANSLATE)
{
    static _Alignas(PAGE_SIZE) struct directory directory, table, decoy;
    vaddr_t address = argument[0];
    uint32_t flags = argument[1] % PAGE_SIZE;
    pte_t *upper = &directory.entries[directory_index(address)];
    pte_t *lower = &table.entries[table_index(address)];
    paddr_t result = {UINT32_MAX};

    for (uint32_t i = 0; i < TABLE_ENTRIES && !decoy.entries[TABLE_ENTRIES - 1]; i++) {
        directory.entries[i] = physical_address(&decoy).value | RIGHTS;
        table.entries[i] = decoy.entries[i] = NOWHERE | RIGHTS;
    }
    *upper = (flags & BIT_PRESENT ? physical_address(&table).value : NOWHERE) | flags;
    *lower = argument[2];
    if (!mmu_translate(&directory, address, argument[1] & IS_WRITE, &result))
        result.value = REFUSED;
    after_walk[0] = *lower;
    after_walk[1] = *upper % PAGE_SIZE;
    *upper = physical_address(&decoy).value | RIGHTS;
    *lower = NOWHERE | RIGHTS;
    return (int)result.value;
}

/* A store that fills an area's first page with ones, and refuses the others in two ways. */
static enum fault_result store_fault(struct area *area, vaddr_t address)
{
    if (address != area->start)
        return address == area->start + PAGE_SIZE ? FAULT_FORBIDDEN : FAULT_UNREADABLE;

    struct frame *frame =
        space_make_entry(area->space, address) ? frame_get(area->space, address) : NULL;
    if (!frame)
        return FAULT_NO_MEMORY;
    memset(frame_memory(frame), 1, PAGE_SIZE);
    page_install(frame, area, address);
    return FAULT_RESOLVED;
}

/* As in the boot archive, it does not start a page. checks.py knows its bytes. */
static struct file_contents file_of_size(uint32_t size)
{
    static struct backing store = {.fault = store_fault};
    static char memory[4 + LARGEST_FILE];
    char *data = memory + 4;

    for (uint32_t i = 0; i < LARGEST_FILE && !data[LARGEST_FILE - 1]; i++)
        data[i] = (char)(i % PAGE_SIZE == 1 ? 0 : 1 + i % 251);
    return size > LARGEST_FILE ? (struct file_contents){"store", .backing = &store}
                               : (struct file_contents){"file", data, size};
}

/* The page and the frame that a fault names in its TRACE must be those that it maps. */
static uint32_t is_listening, false_traces;
static struct {
    vaddr_t address;
    const struct frame *frame;
} said;

/* clang-format off */
ON_IF(is_listening, zero_fill) { said.address = event->address; said.frame = event->frame; }
ON_IF(is_listening, file_read) { said.address = event->address; said.frame = event->frame; }
ON_IF(is_listening, fault)     { said.address = UINT32_MAX; }
/* clang-format on */

ON_IF(is_listening, fault_done)
{
    const struct page *page = page_at(event->space, page_round_down(event->address));

    if (said.address != UINT32_MAX)
        false_traces +=
            !page || &page->frame != said.frame || said.address != page_round_down(event->address);
}

static uint32_t usual_limit;
static bool (*usual_way)(struct space *space);

/* Stands for an eviction, which comes in a later lab. */
static bool lift_limit(struct space *space)
{
    frame_limit = usual_limit;
    make_room_for = usual_way;
    return true;
}

enum request {
    LAST_ENTRY,   /* (index) in after_walk */
    SET_FILE,     /* (size, first page) of the next areas of a file */
    MAP,          /* (address, kind) */
    DROP,         /* (address), as the eviction of a clean page does */
    SET_FLOOR,    /* (address) */
    FALSE_TRACES, /* how many there were since the first such request */
    FILL_MEMORY,  /* no frame is free until frame_get makes room */
};

SYSCALL(demand, FL_DEMAND)
{
    static struct area file_area;
    struct space *space = own_space();
    vaddr_t address = argument[1];
    struct area area = argument[2] == AREA_FILE ? file_area : (struct area){0};

    switch (argument[0]) {
    case LAST_ENTRY:
        return (int)after_walk[argument[1] % 2];
    case SET_FILE:
        file_area = (struct area){.file = file_of_size(argument[1]), .file_page = argument[2]};
        return 0;
    case MAP:
        area.start = address;
        area.end = address + AREA_PAGES * PAGE_SIZE;
        area.protection = PROT_READ | PROT_WRITE;
        area.kind = argument[2];
        return space_map(space, &area);
    case DROP:
        space_discard(space, address, address + PAGE_SIZE);
        *pte_walk(space->directory, address) = PTE_DROPPED << KIND_SHIFT;
        return 0;
    case SET_FLOOR:
        space->stack_floor = address;
        return 0;
    case FALSE_TRACES:
        trace_start(&is_listening);
        return (int)false_traces;
    case FILL_MEMORY:
        usual_limit = frame_limit;
        usual_way = make_room_for;
        frame_limit = frames_in[FRAME_USER];
        make_room_for = lift_limit;
        return 0;
    default:
        return -EINVAL;
    }
}
