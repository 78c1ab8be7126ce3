/*
 * Tells the driver which instruction and which address caused each fault, for `faultline compare`.
 * The driver has the symbols of the first program only, so only that and its forks are reported.
 *
 * A record is two words:
 *
 *     EIP, ADDRESS               a fault; EIP is 0 if the kernel made the access
 *     USER_END + PAGES, START    the program has mapped a block, as malloc does for a large one
 */
#include "common.h"
#include "dev/link.h"

enum { CHANNEL_PROFILE = 10, BUFFERED_RECORDS = 32 };
enum { CALL_MREMAP = 163, CALL_MMAP2 = 192 };

NUMBER_OPTION(profiling, "profile", 0, 0, 1);

static uint32_t records[BUFFERED_RECORDS][2], buffered;
static bool has_first_program[SPACE_LIMIT], first_program_is_loaded;

static void flush(void)
{
    link_send(CHANNEL_PROFILE, records, buffered * sizeof(records[0]));
    buffered = 0;
}

static void record(uint32_t first, uint32_t second)
{
    records[buffered][0] = first;
    records[buffered][1] = second;
    if (++buffered == BUFFERED_RECORDS)
        flush();
}

ON_IF(profiling, space_created)
{
    has_first_program[event->space->index] = !first_program_is_loaded;
}

ON_IF(profiling, exec)
{
    first_program_is_loaded = true;
}

ON_IF(profiling, space_forked)
{
    has_first_program[event->child->index] = has_first_program[event->parent->index];
}

ON_IF(profiling, fault)
{
    if (has_first_program[event->space->index])
        record(event->eip < USER_END ? event->eip : 0, event->address);
}

ON_IF(profiling, syscall)
{
    if (event->number != CALL_MMAP2 && event->number != CALL_MREMAP)
        return;

    vaddr_t start = event->trap->eax; /* an error is not a multiple of the page size */
    uint32_t size = event->trap->argument[event->number == CALL_MMAP2 ? 1 : 2];

    if (page_aligned(start) && has_first_program[own_space()->index])
        record(USER_END + page_round_up(size) / PAGE_SIZE, start);
}

ON_IF(profiling, power_off)
{
    flush();
}
