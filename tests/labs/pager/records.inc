/*
 * A pager of another shape than ours, for the starter's area.c. A model wrote it from the handout's
 * rules, having seen the checks. Each page has a record with a count of its PTEs, whether it is in a
 * frame or in a slot. A PTE that is not present holds the record's number, and a page's PTEs are
 * found by looking at its address in every space.
 */
#include "vm/pager.h"

#include "dev/disk.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/arithmetic.h"
#include "lib/kmalloc.h"
#include "lib/option.h"
#include "sched/thread.h"
#include "syscall/errors.h"

enum { HIDDEN = 1 << 9, NO_SLOT = -1 };

struct record {
    vaddr_t address;
    uint32_t references;
    char *memory; /* NULL without a frame */
    int slot;
    bool dirty, accessed, busy;
    struct list link; /* in the clock while it has a frame, or else in free_records if unused */
};

NUMBER_OPTION(boot_frames, "frames", 0, 8, 1 << 20);

static struct record *records, **in_frame;
static struct space *spaces[SPACE_LIMIT];
static uint32_t space_count;
static struct list free_records = LIST_INIT(free_records), free_frames = LIST_INIT(free_frames);
static struct list clock = LIST_INIT(clock), sleepers = LIST_INIT(sleepers);
static int *free_slots;
static uint32_t free_slot_count, all_frames, frame_limit, user_frames, busy_count;

/* Records and their PTEs */

static struct record *record_of(const pte_t *pte)
{
    if (!pte || !*pte)
        return NULL;
    return *pte & BIT_PRESENT ? in_frame[*pte / PAGE_SIZE] : &records[*pte / PAGE_SIZE];
}

#define each_entry(pte, record)                                                                    \
    for (uint32_t i = 0; i < space_count; i++)                                                     \
        for (pte_t *pte = pte_find(spaces[i]->directory, (record)->address);                       \
             record_of(pte) == (record); pte = NULL)

static uint32_t hidden_entry(const struct record *record)
{
    return (uint32_t)(record - records) * PAGE_SIZE | HIDDEN;
}

static void change(pte_t *pte, struct record *record, uint32_t bits)
{
    record->dirty |= pte_dirty(pte);
    record->accessed |= pte_accessed(pte);
    *pte = bits;
    tlb_flush(record->address);
}

static void show(pte_t *pte, struct record *record, const struct area *area)
{
    bool writable = area_allows(area, ACCESS_WRITE) && record->references == 1;

    change(pte, record,
           physical_address(record->memory).value | BIT_PRESENT | BIT_USER |
               (writable ? BIT_WRITABLE : 0));
    record->accessed = true;
}

static void attach(struct record *record, char *memory)
{
    record->memory = memory;
    in_frame[physical_address(memory).value / PAGE_SIZE] = record;
    list_append(&clock, &record->link);
    user_frames++;
}

static void detach(struct record *record)
{
    list_remove(&record->link);
    kernel_page_free(record->memory);
    record->memory = NULL;
    user_frames--;
}

static void free_if_unused(struct record *record)
{
    if (record->references > 0 || record->busy)
        return;
    if (record->memory)
        detach(record);
    if (record->slot != NO_SLOT)
        free_slots[free_slot_count++] = record->slot;
    list_append(&free_records, &record->link);
}

static void drop_entry(pte_t *pte, struct record *record)
{
    change(pte, record, 0);
    record->references--;
}

/* Swap */

static bool transfer(struct record *record, enum direction direction)
{
    struct disk_request request = {direction, (uint32_t)record->slot, 1, {record->memory}};

    record->busy = true;
    busy_count++;
    disk_submit(&request, NULL);
    bool worked = disk_wait(&request);
    record->busy = false;
    busy_count--;
    thread_wake_all(&sleepers);
    return worked;
}

static int take_slot(void)
{
    if (free_slot_count > 0)
        return free_slots[--free_slot_count];
    list_for_each (struct record, keeper, &clock, link) {
        int slot = keeper->slot;

        if (slot != NO_SLOT && !keeper->busy) {
            keeper->slot = NO_SLOT;
            keeper->dirty = true;
            return slot;
        }
    }
    return NO_SLOT;
}

/* False if there is no slot for it. */
static bool evict(struct record *victim)
{
    each_entry(pte, victim) change(pte, victim, hidden_entry(victim));
    if (victim->dirty && victim->slot == NO_SLOT && (victim->slot = take_slot()) == NO_SLOT)
        return false;
    if (victim->dirty && !transfer(victim, DISK_WRITE)) {
        victim->slot = NO_SLOT; /* never to be used again */
    } else {
        victim->dirty = false;
        if (victim->slot == NO_SLOT)
            each_entry(pte, victim) drop_entry(pte, victim);
        detach(victim);
    }
    free_if_unused(victim);
    return true;
}

static bool take_accessed(struct record *record)
{
    each_entry(pte, record) record->accessed |= pte_take_accessed(pte, record->address);

    bool accessed = record->accessed;
    record->accessed = false;
    return accessed;
}

/* One instruction may need six pages, so once swap is full the latest six faults' are spared. */
static vaddr_t latest[6];
static uint32_t faults;

static bool is_spared(const struct record *record)
{
    for (unsigned i = 0; i < ARRAY_SIZE(latest); i++)
        if (latest[i] == record->address && free_slot_count == 0)
            return true;
    return false;
}

/* False if there is no hope. */
static bool reclaim(void)
{
    for (uint32_t steps = 2 * user_frames; steps > 0; steps--) {
        struct record *record = container_of(clock.next, struct record, link);

        list_remove(&record->link);
        list_append(&clock, &record->link);
        if (!record->busy && !is_spared(record) && !take_accessed(record) && evict(record))
            return true;
    }
    if (busy_count == 0)
        return false;
    thread_sleep(&sleepers);
    return true;
}

/* Frames */

static void *get_frame(bool for_user)
{
    while (list_is_empty(&free_frames) || (for_user && user_frames >= frame_limit))
        if (!reclaim())
            return NULL;

    struct list *frame = free_frames.previous;
    list_remove(frame);
    return frame;
}

void *kernel_page_get(void)
{
    return get_frame(false);
}

void kernel_page_free(void *memory)
{
    if (memory)
        list_append(&free_frames, memory);
}

void vm_init(void)
{
    uint32_t count = boot_free_pages() + disk.swap_blocks;

    in_frame = boot_allocate(physical_address(boot.free.end).value / PAGE_SIZE * sizeof(void *));
    records = boot_allocate(count * sizeof(*records));
    free_slots = boot_allocate(disk.swap_blocks * sizeof(int));
    for (uint32_t i = 0; i < count; i++)
        list_append(&free_records, &records[i].link);
    for (; free_slot_count < disk.swap_blocks; free_slot_count++)
        free_slots[free_slot_count] = (int)free_slot_count;
    all_frames = boot_free_pages();
    for (uint32_t i = 0; i < all_frames; i++)
        kernel_page_free(boot.free.start + i * PAGE_SIZE);
    if (vm_set_frames(boot_frames) < 0)
        refuse_to_boot("there are only %u frames\n", all_frames);
}

int vm_set_frames(uint32_t frames)
{
    frames = frames ? frames : all_frames;
    if (frames < 8 || frames > all_frames)
        return -EINVAL;
    while (user_frames > frames)
        if (!reclaim())
            return -ENOMEM;
    frame_limit = frames;
    return 0;
}

bool vm_set_policy(const char *text)
{
    return false;
}

void vm_describe(struct fl_memory *memory)
{
    *memory = (struct fl_memory){.frame_limit = frame_limit, .policy = "clock"};
}

/* Faults */

static pte_t *make_entry(struct space *space, vaddr_t address)
{
    void *table = pte_find(space->directory, address) ? NULL : kernel_page_get();

    if (table)
        directory_add_table(space->directory, address, table);
    return pte_find(space->directory, address);
}

static struct record *new_record(vaddr_t address, char *memory, bool dirty)
{
    struct record *record = container_of(free_records.next, struct record, link);

    list_remove(&record->link);
    *record = (struct record){address, 1, NULL, NO_SLOT, dirty};
    attach(record, memory);
    return record;
}

static enum fault_result try_fault(const struct area *area, vaddr_t address, enum access access)
{
    uint64_t offset = (uint64_t)area->file_page * PAGE_SIZE + (address - area->start);
    if (area->kind == AREA_FILE && offset >= area->file.size)
        return FAULT_PAST_FILE;

    pte_t *pte = make_entry(area->space, address);
    if (!pte)
        return FAULT_NO_MEMORY;

    struct record *record = record_of(pte);
    if (record && record->busy) {
        thread_sleep(&sleepers);
        return FAULT_LOOK_AGAIN;
    }
    bool is_here = record && record->memory;
    if (is_here && (access == ACCESS_READ || record->references == 1)) {
        show(pte, record, area);
        return FAULT_RESOLVED;
    }

    char *memory = get_frame(true);
    if (!memory)
        return FAULT_NO_MEMORY;
    if (record_of(pte) != record ||
        (record && (record->busy || is_here != (record->memory != NULL)))) {
        kernel_page_free(memory);
        return FAULT_LOOK_AGAIN;
    }

    if (!record) {
        zero_page(memory);
        if (area->kind == AREA_FILE)
            memcpy(memory, area->file.data + offset,
                   min(area->file.size - (uint32_t)offset, PAGE_SIZE));
        show(pte, new_record(address, memory, false), area);
    } else if (is_here) {
        copy_page(memory, record->memory);
        drop_entry(pte, record);
        free_if_unused(record);
        show(pte, new_record(address, memory, true), area);
    } else {
        attach(record, memory);
        if (transfer(record, DISK_READ))
            return FAULT_LOOK_AGAIN;
        detach(record);
        return FAULT_UNREADABLE;
    }
    return FAULT_RESOLVED;
}

enum fault_result fault_take(struct space *space, vaddr_t address, enum access access, vaddr_t eip)
{
    struct area *area = area_at_or_above(space, address);
    enum fault_result result = FAULT_LOOK_AGAIN;

    if (area && address < area->start && area->kind == AREA_STACK && address >= STACK_FLOOR)
        area->start = page_round_down(address);
    if (!area || address < area->start)
        return FAULT_UNMAPPED;
    if (!area_allows(area, access))
        return FAULT_FORBIDDEN;
    latest[faults++ % ARRAY_SIZE(latest)] = page_round_down(address);
    while (result == FAULT_LOOK_AGAIN)
        result = try_fault(area, page_round_down(address), access);
    return result;
}

enum fault_result fault_ahead(struct space *space, vaddr_t address, enum access access)
{
    return fault_take(space, address, access, 0);
}

/* Spaces */

struct space *space_create(struct thread *thread)
{
    struct space *space = kmalloc(sizeof(*space));
    struct directory *directory = space ? kernel_page_get() : NULL;

    if (!directory) {
        kfree(space);
        return NULL;
    }
    copy_page(directory, &kernel_directory);
    space->directory = directory;
    list_init(&space->areas);
    return spaces[space_count++] = space;
}

static bool share_area(const struct area *area, struct space *child)
{
    if (!area_add(child, area))
        return false;
    pte_for_each (pte, address, area->space->directory, area->start, area->end) {
        pte_t *copy = make_entry(child, address);
        struct record *record = record_of(pte);

        if (!copy)
            return false;
        if (record) {
            pte_forbid_writes(pte, address);
            pte_copy(copy, pte);
            record->references++;
        }
    }
    return true;
}

struct space *space_fork(struct space *parent, struct thread *thread)
{
    struct space *child = space_create(thread);

    list_for_each (struct area, area, &parent->areas, link) {
        if (child && !share_area(area, child)) {
            space_destroy(child);
            return NULL;
        }
    }
    return child;
}

void space_destroy(struct space *space)
{
    space_unmap(space, 0, USER_END);
    for (uint32_t i = 0; i < space_count; i++)
        if (spaces[i] == space)
            spaces[i] = spaces[--space_count];
    for (vaddr_t address = 0; address < USER_END; address += TABLE_SPAN)
        if (pte_find(space->directory, address))
            kernel_page_free(directory_remove_table(space->directory, address));
    kernel_page_free(space->directory);
    kfree(space);
}

struct directory *space_directory(const struct space *space)
{
    return space->directory;
}

uint32_t space_size(const struct space *space)
{
    uint32_t pages = 0;

    pte_for_each (pte, address, space->directory, 0, USER_END)
        pages++;
    return pages;
}

void space_tick(struct space *space)
{
}

int space_map(struct space *space, const struct area *model)
{
    return space_unmap(space, model->start, model->end) == 0 && area_add(space, model) ? 0
                                                                                       : -ENOMEM;
}

int space_unmap(struct space *space, vaddr_t start, vaddr_t end)
{
    if (!areas_split_at(space, start) || !areas_split_at(space, end))
        return -ENOMEM;
    pte_for_each (pte, address, space->directory, start, end) {
        struct record *record = record_of(pte);

        drop_entry(pte, record);
        free_if_unused(record);
    }
    for (struct area *area; (area = area_at_or_above(space, start)) && area->start < end;)
        area_remove(area);
    return 0;
}

int space_protect(struct space *space, vaddr_t start, vaddr_t end, uint32_t protection)
{
    if (!areas_split_at(space, start) || !areas_split_at(space, end))
        return -ENOMEM;
    for (struct area *area; start < end && (area = area_holding(space, start)); start = area->end) {
        area->protection = protection;
        pte_for_each (pte, address, space->directory, area->start, area->end)
            change(pte, record_of(pte), hidden_entry(record_of(pte)));
    }
    return start < end ? -ENOMEM : 0;
}
