/*
 * The audit. It walks the real page tables and checks them against the frame table and the swap
 * map, then those against the page tables. It changes nothing. Every run ends with one.
 */
#include "common.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "vm/swap.h"

enum { FINDINGS_SHOWN = 20 };

static uint32_t findings;
static uint32_t *retired_slots, *held_slots; /* bitmaps; extras hold slots that have no sharer */

/* Prints "SUBJECT COMPLAINT", and returns false. */
PRINTF_LIKE(2) static bool report(const char *complaint, const char *subject, ...)
{
    char text[64];

    FORMAT_ARGUMENTS(text, subject);
    if (++findings <= FINDINGS_SHOWN)
        print("audit: %s %s\n", text, complaint);
    return false;
}

#define CHECK(holds, complaint, ...) ((holds) ? true : report(complaint, __VA_ARGS__))

/* How many spaces are in the set, counted without trusting its own count. */
static uint32_t count_sharers(const struct sharers *sharers)
{
    uint32_t count = 0;

    for (unsigned i = 0; i < BITMAP_WORDS(SPACE_LIMIT); i++)
        for (uint32_t bits = sharers->bits[i]; bits; bits &= bits - 1)
            count++;
    return count;
}

/* From the page tables */

#define CHECK_PTE(holds, complaint)                                                                \
    CHECK(holds, complaint, "page 0x%x of pid %d", address, space->thread->id)

static bool knows_mapping(const struct page *page, const struct space *space, vaddr_t address)
{
    if (page->backing == &swap)
        return page->address == address && bitmap_has(page->sharers.bits, space->index);
    page_for_each_mapping (mapping, page)
        if (mapping.space == space && mapping.address == address)
            return true;
    return false;
}

static void audit_resident_pte(struct space *space, vaddr_t address, const pte_t *pte,
                               const struct area *area)
{
    const struct page *page = page_of_pte(pte);

    if (!CHECK_PTE(frame_number(&page->frame) < frame_table_size && page->use == FRAME_USER,
                   "maps a frame that is free or not a user's"))
        return;
    CHECK_PTE(knows_mapping(page, space, address), "maps a frame that does not know of this PTE");
    if (pte_kind(pte) != PTE_PRESENT)
        return;
    CHECK_PTE(area_allows(area, ACCESS_READ), "is present in an area that allows no access");
    CHECK_PTE(page->pool && page->pool != &buffer_pool,
              "is present although it is on its way in or out");
    CHECK_PTE(!pte_writable(pte) || area_allows(area, ACCESS_WRITE),
              "is writable in a read-only area");
    CHECK_PTE(!pte_writable(pte) || area->is_shared ||
                  (page->backing == &swap && count_sharers(&page->sharers) == 1),
              "is writable although it is shared");
}

static void audit_space(struct space *space)
{
    uint32_t resident = 0, swapped = 0;

    pte_for_each (pte, address, space->directory, 0, USER_END) {
        const struct area *area = area_find(space, address);

        if (!CHECK_PTE(area, "has a PTE but lies in no area"))
            continue;
        if (pte_has_frame(pte)) {
            resident++;
            audit_resident_pte(space, address, pte, area);
        } else if (pte_kind(pte) == PTE_SWAPPED) {
            swapped++;
            CHECK_PTE(pte_slot(pte) < slot_count &&
                          bitmap_has(slot_of_pte(pte)->sharers.bits, space->index),
                      "is in a slot that does not know of this PTE");
        }
    }
    CHECK(resident == space->resident && swapped == space->swapped,
          "counts other numbers of resident and swapped pages than its tables hold", "pid %d",
          space->thread->id);
}

/* From the frame table */

#define CHECK_PAGE(holds, complaint)                                                               \
    CHECK(holds, complaint, "page 0x%x in frame %u", page->address, frame_number(&page->frame))

/* The PTEs that do map a page of swap's, among those of its sharers. */
static uint32_t count_mappings(const struct page *page)
{
    uint32_t mappings = 0;

    spaces_for_each (space)
        mappings +=
            bitmap_has(page->sharers.bits, space->index) && page_at(space, page->address) == page;
    return mappings;
}

static void audit_page(const struct page *page)
{
    if (page->backing == &swap) {
        uint32_t mappings = count_mappings(page);

        CHECK_PAGE(mappings == count_sharers(&page->sharers) && mappings == page->sharers.count,
                   "lists a sharer whose PTE does not map it");
        CHECK_PAGE(mappings > 0 || page->transits > 0, "is mapped by nobody, yet was not freed");
    }
    CHECK_PAGE(page->sharers.count == 0 ||
                   (page->owner && page_at(page->owner, page->address) == page),
               "is charged to a process that does not have it");
    CHECK_PAGE(page->pool || page->transits > 0, "is neither under the policy nor in transit");
    CHECK_PAGE(!page_is_under_policy(page) || (page->owner && page->pool == page->owner->pool),
               "is not in its owner's pool");
    CHECK_PAGE(!page->slot || page->slot->page == page, "keeps a slot that is not its own");
}

static uint32_t audit_pool(const struct pool *pool)
{
    bool hand_found = !pool->hand;
    uint32_t size = 0;

    pool_for_each (frame, pool) {
        const struct page *page = page_in(frame);

        if (!CHECK_PAGE(page->pool == pool && size < frame_table_size,
                        "is in the policy's order, but not in that pool"))
            break;
        hand_found |= frame == pool->hand;
        size++;
    }
    CHECK(size == pool->size, "has lost a frame from its order, or gained one", "policy %s",
          pool->policy->name);
    CHECK(hand_found, "has its hand on a frame outside its pool", "policy %s", pool->policy->name);
    return size;
}

/* Returns how many are in use. */
static uint32_t audit_frames(void)
{
    uint32_t counts[FRAME_USER + 1] = {0}, under_policy = 0, in_pools = audit_pool(&global_pool);

    for (const struct page *page = frame_table; page < frame_table + frame_table_size; page++) {
        counts[page->use]++;
        under_policy += page_is_under_policy(page);
        if (page->use == FRAME_USER)
            audit_page(page);
    }
    CHECK(memcmp(counts, frames_in, sizeof(counts)) == 0, "miscounts the frames in each use",
          "the frame table");
    spaces_for_each (space)
        in_pools += space->pool == &global_pool ? 0 : audit_pool(space->pool);
    CHECK(in_pools == under_policy, "has pages that no policy knows of", "the frame table");
    return counts[FRAME_KERNEL] + counts[FRAME_USER];
}

/* From the swap map */

#define CHECK_SLOT(holds, complaint) CHECK(holds, complaint, "slot %u", slot_number(slot))

ON(make_tables)
{
    retired_slots = boot_allocate(2 * BITMAP_WORDS(slot_count) * sizeof(uint32_t));
    held_slots = retired_slots + BITMAP_WORDS(slot_count);
}

ON(slot_retired)
{
    bitmap_add(retired_slots, event->slot);
}

static void hold_slot(uint32_t number)
{
    CHECK(!bitmap_has(held_slots, number) && !bitmap_has(free_slots, number),
          "is held twice, or held although it is free", "slot %u", number);
    bitmap_add(held_slots, number);
}

static bool slot_is_in_use(uint32_t number)
{
    return !bitmap_has(free_slots, number) && !bitmap_has(retired_slots, number);
}

/* Every swapped PTE is among its slot's sharers, so equal totals leave no sharer without a PTE. */
static void audit_slots(void)
{
    uint32_t sharers_listed = 0, swapped_ptes = 0, free = 0;

    for (const struct slot *slot = slot_table; slot < slot_table + slot_count; slot++) {
        uint32_t sharers = count_sharers(&slot->sharers);

        sharers_listed += sharers;
        free += bitmap_has(free_slots, slot_number(slot));
        CHECK_SLOT(sharers == slot->sharers.count, "miscounts its sharers");
        if (!slot_is_in_use(slot_number(slot)) || bitmap_has(held_slots, slot_number(slot)))
            CHECK_SLOT(sharers == 0 && !slot->page, "is not swap's to use, yet holds a page");
        else if (slot->page)
            CHECK_SLOT(sharers == 0 && slot->page->use == FRAME_USER && slot->page->slot == slot,
                       "is kept for a frame that does not know of it");
        else
            CHECK_SLOT(sharers > 0, "holds nobody's page, yet was not freed");
    }
    spaces_for_each (space)
        swapped_ptes += space->swapped;
    CHECK(sharers_listed == swapped_ptes,
          "lists another number of sharers than the processes count swapped pages", "the swap map");
    CHECK(free == free_slot_count, "miscounts its free slots", "the swap map");
}

/* All together */

static uint32_t frames_in_use, frames_of_init;

/* Prints each broken rule with the page that breaks it, and returns how many there are. */
static uint32_t audit(void)
{
    findings = 0;
    memset(held_slots, 0, BITMAP_WORDS(slot_count) * sizeof(uint32_t));
    spaces_for_each (space)
        audit_space(space);
    frames_in_use = audit_frames();
    TRACE(audit, report, hold_slot);
    audit_slots();
    if (findings > FINDINGS_SHOWN)
        print("audit: and %u more\n", findings - FINDINGS_SHOWN);
    return findings;
}

SYSCALL(audit, FL_AUDIT)
{
    return (int)audit();
}

ON(start)
{
    frames_of_init = frames_in[FRAME_KERNEL];
}

static bool was_sound_at_halt;

ON(halt)
{
    was_sound_at_halt = list_is_empty(&process_list) || audit() == 0;
}

/* With every process gone, whatever is in use has leaked. */
ON(last_check)
{
    uint32_t leaked_slots = 0;

    while (pages_in_transit > 0)
        page_wait_for_transit(NULL);
    *event->is_sound &= audit() == 0 && was_sound_at_halt;

    uint32_t leaked_frames = frames_in_use - frames_of_init;
    for (uint32_t number = 0; number < slot_count; number++)
        leaked_slots += slot_is_in_use(number);
    report_statistic("leaked_frames", leaked_frames);
    report_statistic("leaked_slots", leaked_slots);
    if (leaked_frames || leaked_slots) {
        print("audit: %u frames and %u slots are in use with every process gone\n", leaked_frames,
              leaked_slots);
        *event->is_sound = false;
    }
}
