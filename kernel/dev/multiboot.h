/* What the boot loader tells us: the command line, the modules, and which memory is free. */
#pragma once

#include "arch/address.h"

enum { MODULE_LIMIT = 8 };

/* A stretch of the direct map. */
struct region {
    char *start, *end;
};

extern struct boot {
    char command_line[1024];
    struct region modules[MODULE_LIMIT];
    unsigned module_count;
    struct region free;       /* the largest stretch that nothing else lies in */
    uint32_t installed_pages; /* all the RAM there is, in reach of the direct map or not */
    uint32_t usable_pages, ramdisk_pages;
} boot;

/* Copies all that we need out of the loader's structures, which lie in free memory. */
void boot_read(uint32_t magic, paddr_t address);

static inline uint32_t boot_free_pages(void)
{
    return (uint32_t)(boot.free.end - boot.free.start) / PAGE_SIZE;
}

/* Both take from the end of the free region for good, or refuse to boot. The second zeroes. */
void *boot_take(uint64_t bytes);
void *boot_allocate(uint32_t bytes);
_Noreturn void boot_out_of_memory(void);
