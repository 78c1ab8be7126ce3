/* Lets the probe try mmu_translate on tables of its choice, and map files of any size. */
#include "arch/translate.h"
#include "grader/calls.h"
#include "syscall/syscall.h"

enum { REFUSED = 1, IS_WRITE = 1 << 12, RIGHTS = BIT_PRESENT | BIT_WRITABLE | BIT_USER };

/* Every other entry allows all, and leads somewhere else. */
static uint32_t translate(vaddr_t address, uint32_t flags, uint32_t entry)
{
    static _Alignas(PAGE_SIZE) struct directory directory, table, decoy;
    uint32_t upper = directory_index(address), lower = table_index(address);
    paddr_t result = {0};

    for (uint32_t i = 0; i < TABLE_ENTRIES && !decoy.entries[TABLE_ENTRIES - 1]; i++) {
        directory.entries[i] = physical_address(&decoy).value | RIGHTS;
        table.entries[i] = decoy.entries[i] = 0xdead0000 | RIGHTS;
    }
    directory.entries[upper] = physical_address(&table).value | flags % PAGE_SIZE;
    table.entries[lower] = entry;
    if (!mmu_translate(&directory, address, flags & IS_WRITE, &result))
        result.value = REFUSED;
    directory.entries[upper] = physical_address(&decoy).value | RIGHTS;
    table.entries[lower] = decoy.entries[0];
    return result.value;
}

SYSCALL(translate, FL_TRANSLATE)
{
    return (int)translate(argument[0], argument[1], argument[2]);
}

static enum fault_result refuse(struct area *area, vaddr_t address)
{
    return FAULT_FORBIDDEN;
}

/* (address, size, file_page): maps 4 pages of the program's file as if it had that size. */
SYSCALL(map_part, FL_MAP_PART)
{
    static struct backing failing_store = {.fault = refuse};
    struct area area = {argument[0], argument[0] + 4 * PAGE_SIZE, PROT_READ | PROT_WRITE,
                        AREA_FILE,   current_process()->program,  argument[2]};

    if (argument[1] > area.file.size) /* it then stands for a file with a store of its own */
        area.file = (struct file_contents){"store", .backing = &failing_store};
    else
        area.file.size = argument[1];
    return space_map(own_space(), &area);
}
