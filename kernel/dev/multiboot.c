#include "dev/multiboot.h"

#include "dev/link.h"
#include "dev/terminal.h"
#include "lib/arithmetic.h"
#include "lib/string.h"

/* The structures of the Multiboot specification, version 0.6.96. */

enum { LOADER_MAGIC = 0x2badb002 };
enum { HAS_COMMAND_LINE = 1 << 2, HAS_MODULES = 1 << 3, HAS_MEMORY_MAP = 1 << 6 };
enum { MEMORY_AVAILABLE = 1 };

struct information {
    uint32_t flags, memory_lower, memory_upper, boot_device;
    paddr_t command_line;
    uint32_t module_count;
    paddr_t modules;
    uint32_t symbols[4];
    uint32_t memory_map_size;
    paddr_t memory_map;
};

struct module {
    paddr_t start, end, name;
    uint32_t reserved;
};

struct __attribute__((packed)) memory_range {
    uint32_t size_of_rest;
    uint64_t start, length;
    uint32_t type;
};

extern char kernel_end[]; /* from linker.ld */

struct boot boot;

/* Makes boot.free the largest part of [start, end) between modules, unless it is larger now. */
static void offer(char *start, char *end)
{
    for (const struct region *module = boot.modules; module < boot.modules + boot.module_count;
         module++) {
        if (module->start < end && start < module->end && module->start - start > end - module->end)
            end = module->start;
        else if (module->start < end && start < module->end)
            start = module->end;
    }
    start = (char *)page_round_up((uint32_t)(start > kernel_end ? start : kernel_end));
    end = (char *)page_round_down((uint32_t)end);
    if (end - start > boot.free.end - boot.free.start)
        boot.free = (struct region){start, end};
}

static char *direct_map_or_its_end(uint64_t address)
{
    return direct_map((paddr_t){address < DIRECT_MAP_SIZE ? (uint32_t)address : DIRECT_MAP_SIZE});
}

static void read_memory_map(const struct information *information)
{
    const char *next = direct_map(information->memory_map);
    const char *end = next + information->memory_map_size;

    while (next < end) {
        const struct memory_range *range = (const struct memory_range *)next;

        if (range->type == MEMORY_AVAILABLE) {
            boot.installed_pages += range->length / PAGE_SIZE;
            offer(direct_map_or_its_end(range->start),
                  direct_map_or_its_end(range->start + range->length));
        }
        next += sizeof(range->size_of_rest) + range->size_of_rest;
    }
}

static void read_modules(const struct information *information)
{
    const struct module *modules = direct_map(information->modules);

    boot.module_count = min(information->module_count, MODULE_LIMIT);
    for (unsigned i = 0; i < boot.module_count; i++)
        boot.modules[i] = (struct region){direct_map_or_its_end(modules[i].start.value),
                                          direct_map_or_its_end(modules[i].end.value)};
}

void boot_read(uint32_t magic, paddr_t address)
{
    const struct information *information = direct_map(address);

    if (magic != LOADER_MAGIC || !(information->flags & HAS_MEMORY_MAP))
        panic("the loader gave no Multiboot memory map (its magic number is 0x%x)", magic);
    if (information->flags & HAS_MODULES)
        read_modules(information);
    read_memory_map(information);
    if (information->flags & HAS_COMMAND_LINE)
        strlcpy(boot.command_line, direct_map(information->command_line),
                sizeof(boot.command_line));
    boot.usable_pages = boot_free_pages();
}

void *boot_take(uint64_t bytes)
{
    if (bytes > boot_free_pages() * PAGE_SIZE)
        boot_out_of_memory();
    boot.free.end -= (bytes + 7) / 8 * 8;
    return boot.free.end;
}

void *boot_allocate(uint32_t bytes)
{
    return memset(boot_take(bytes), 0, bytes);
}

void boot_out_of_memory(void)
{
    refuse_to_boot("a ramdisk of %u KiB and its tables leave too little of the %u KiB of usable "
                   "memory\n",
                   boot.ramdisk_pages * 4, boot.usable_pages * 4);
}
