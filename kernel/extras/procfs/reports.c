#include "procfs/reports.h"

#include "usage/usage.h"
#include "vm/slot.h"

static void say_size(const char *name, uint32_t pages)
{
    say("%s:\t%8u kB\n", name, pages * (PAGE_SIZE / 1024));
}

/* A file's own page, as opposed to a copy that a write has made. */
static bool is_of_file(const struct area *area, const struct page *page)
{
    return page->backing != &swap ||
           (area->kind == AREA_FILE && !page->slot && !page_is_dirty(page));
}

/* One process */

void report_maps(const struct process *process)
{
    if (!process->space)
        return;
    list_for_each (struct area, area, &process->space->areas, link) {
        bool is_file = area->kind == AREA_FILE;
        const char *name = area->kind == AREA_ANONYMOUS ? "" : area_name(area);

        say("%08x-%08x %c%c%c%c %08llx 00:00 0 ", area->start, area->end,
            area->protection & PROT_READ ? 'r' : '-', area->protection & PROT_WRITE ? 'w' : '-',
            area->protection & PROT_EXEC ? 'x' : '-', area->is_shared ? 's' : 'p',
            is_file ? (uint64_t)area->file_page * PAGE_SIZE : 0);
        say(*name ? "         %s%s\n" : "\n", is_file && !strchr("/[", *name) ? "/" : "", name);
    }
}

struct sizes {
    uint32_t mapped, data, stack, code, locked;
    uint32_t resident, of_files, swapped, tables;
};

static struct sizes measure(const struct space *space)
{
    struct sizes sizes = {0};

    if (!space)
        return sizes;
    sizes = (struct sizes){
        .resident = space->resident, .swapped = space->swapped, .tables = space->tables};
    list_for_each (struct area, area, &space->areas, link) {
        uint32_t pages = (area->end - area->start) / PAGE_SIZE;

        sizes.mapped += pages;
        sizes.data += area_is_data(area) ? pages : 0;
        sizes.stack += area->kind == AREA_STACK ? pages : 0;
        sizes.code += (area->protection & (PROT_EXEC | PROT_WRITE)) == PROT_EXEC ? pages : 0;
        sizes.locked += area->tags & TAG_LOCKED ? pages : 0;
        pte_for_each (pte, address, space->directory, area->start, area->end)
            sizes.of_files += pte_has_frame(pte) && is_of_file(area, page_of_pte(pte));
    }
    return sizes;
}

void report_statm(const struct process *process)
{
    struct sizes sizes = measure(process->space);

    say("%u %u %u %u 0 %u 0\n", sizes.mapped, sizes.resident, sizes.of_files, sizes.code,
        sizes.data + sizes.stack);
}

void report_status(const struct process *process)
{
    struct sizes sizes = measure(process->space);
    struct usage usage = usage_of(process);

    say("Name:\t%s\nState:\t%s\n", process->name,
        process->is_zombie                         ? "Z (zombie)"
        : process->thread.state == THREAD_SLEEPING ? "S (sleeping)"
                                                   : "R (running)");
    say("Tgid:\t%d\nPid:\t%d\nPPid:\t%d\n", process->thread.id, process->thread.id,
        process->parent->thread.id);
    say_size("VmSize", sizes.mapped);
    say_size("VmLck", sizes.locked);
    say_size("VmHWM", usage.peak_resident);
    say_size("VmRSS", sizes.resident);
    say_size("RssAnon", sizes.resident - sizes.of_files);
    say_size("RssFile", sizes.of_files);
    say_size("VmData", sizes.data);
    say_size("VmStk", sizes.stack);
    say_size("VmExe", sizes.code);
    say_size("VmPTE", sizes.tables);
    say_size("VmSwap", sizes.swapped);
    say("Threads:\t1\nvoluntary_ctxt_switches:\t%u\nnonvoluntary_ctxt_switches:\t%u\n",
        usage.sleeps, usage.preemptions);
}

uint64_t describe_page(struct space *space, vaddr_t address)
{
    enum { SLOT_SHIFT = 5, EXCLUSIVE = 56, OF_FILE = 61, SWAPPED = 62, PRESENT = 63 };
    const pte_t *pte = pte_find(space->directory, address);
    const struct page *page = page_at(space, address);

    if (page)
        return 1ull << PRESENT | frame_number(&page->frame) |
               (uint64_t)is_of_file(area_find(space, address), page) << OF_FILE |
               (uint64_t)(page->sharers.count == 1) << EXCLUSIVE;
    return pte && pte_kind(pte) == PTE_SWAPPED ? 1ull << SWAPPED | pte_slot(pte) << SLOT_SHIFT : 0;
}

/* The machine */

struct census {
    uint32_t free, anonymous, cached, mapped, dirty, kept_in_swap, tables;
};

static struct census take_census(void)
{
    struct census census = {
        min(frames_in[FRAME_FREE], frame_limit - min(frame_limit, frames_in[FRAME_USER]))};

    for (const struct page *page = frame_table; page < frame_table + frame_table_size; page++) {
        if (page->use != FRAME_USER)
            continue;
        census.anonymous += page->backing == &swap;
        census.kept_in_swap += page->slot != NULL;
        census.cached += page->backing != &swap;
        census.mapped += page->backing != &swap && page->sharers.count > 0;
        census.dirty += page->backing != &swap && page_is_dirty(page);
    }
    spaces_for_each (space)
        census.tables += space->tables;
    return census;
}

/* The memory is what user pages may take: the frame limit. */
void report_meminfo(const struct process *unused)
{
    struct census census = take_census();

    say_size("MemTotal", frame_limit);
    say_size("MemFree", census.free);
    say_size("MemAvailable", census.free + census.cached - census.mapped);
    say_size("Buffers", 0);
    say_size("Cached", census.cached);
    say_size("SwapCached", census.kept_in_swap);
    say_size("Mlocked", locked_pool.size);
    say_size("SwapTotal", slot_count);
    say_size("SwapFree", free_slot_count);
    say_size("Dirty", census.dirty);
    say_size("AnonPages", census.anonymous);
    say_size("Mapped", census.mapped);
    say_size("PageTables", census.tables);
}

/* 0 for the counter of an extra that is absent. */
static uint64_t count_of(const char *name)
{
    for (unsigned i = 0; i < registry_size(counters); i++)
        if (strcmp(registry_items(counters)[i]->name, name) == 0)
            return registry_items(counters)[i]->value;
    return 0;
}

void report_vmstat(const struct process *unused)
{
    struct census census = take_census();
    uint64_t swap_ins = count_of("swap_ins"), swap_outs = count_of("swap_outs");

    say("nr_free_pages %u\nnr_mlock %u\nnr_anon_pages %u\nnr_mapped %u\n", census.free,
        locked_pool.size, census.anonymous, census.mapped);
    say("nr_file_pages %u\nnr_dirty %u\nnr_page_table_pages %u\n", census.cached, census.dirty,
        census.tables);
    say("pgpgin %llu\npgpgout %llu\n", (swap_ins + count_of("block_reads")) * (PAGE_SIZE / 1024),
        (swap_outs + count_of("block_writes")) * (PAGE_SIZE / 1024));
    say("pswpin %llu\npswpout %llu\n", swap_ins, swap_outs);
    say("pgfault %llu\npgmajfault %u\n", count_of("faults"), usage_major_faults);
    say("pgsteal_direct %llu\noom_kill %llu\n", count_of("evictions"), count_of("oom_kills"));
}
