/* From the entry code to the first process. */
#include "arch/interrupt.h"
#include "arch/segment.h"
#include "dev/clock.h"
#include "dev/disk.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "syscall/syscall.h"

enum { PAGES_PER_MIB = (1 << 20) / PAGE_SIZE };

typedef void constructor(void); /* a function that C runs before main: each policy has one */
DECLARE_REGISTRY(constructors, constructor);

static void read_options(void)
{
    const char *word;
    const char *complaint =
        options_parse(boot.command_line, registry_items(options), registry_size(options), &word);

    if (complaint)
        refuse_to_boot("boot option %s %s\n", word, complaint);
}

/* The first code to run as a thread. */
static void init(void)
{
    uint32_t installed = (boot.installed_pages + PAGES_PER_MIB - 1) / PAGES_PER_MIB;
    struct fl_memory memory;

    TRACE(start);
    vm_describe(&memory);
    if (!link_carries_stdio)
        print(
            "Faultline uses %u of %u MiB: %u frames, %u swap slots, %u KiB of tables; policy %s\n",
            min(installed, DIRECT_MAP_SIZE >> 20), installed, memory.frame_limit, memory.slots,
            memory.bookkeeping_bytes / 1024, memory.policy);
    init_run();
}

/* Called by boot/entry.S, with paging on. */
_Noreturn void kernel_main(uint32_t magic, paddr_t information)
{
    terminal_init();
    segments_init();
    traps_init();
    contexts_init();
    interrupts_init();
    clock_init();
    trace_connect();
    TRACE(early_boot);
    syscalls_init();
    for (unsigned i = 0; i < registry_size(constructors); i++)
        registry_items(constructors)[i]();

    boot_read(magic, information);
    read_options();
    trace_connect();
    TRACE(configure);
    disk_init();
    vm_init();

    if (process_create(init, &init_process) < 0)
        boot_out_of_memory();
    thread_make_ready(&init_process->thread);
    thread_exit(); /* leaves the boot stack for good */
}
