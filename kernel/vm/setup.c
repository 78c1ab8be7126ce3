/* Starting the pager, and its settings. */
#include "dev/disk.h"
#include "dev/link.h"
#include "dev/multiboot.h"
#include "dev/terminal.h"
#include "lib/option.h"
#include "lib/string.h"
#include "vm/page.h"
#include "vm/slot.h"

enum { FRAMES_FOR_ONE_PROCESS = 32 }; /* with its page tables and kernel stack */

TEXT_OPTION(boot_policy, "policy", "clock");
NUMBER_OPTION(boot_frames, "frames", 0, FEWEST_FRAMES, 1 << 20);

extern char kernel_data[], kernel_end[]; /* from linker.ld */

static uint32_t table_pages;

void vm_init(void)
{
    uint32_t free_pages = boot_free_pages();

    slots_init(disk.swap_blocks);
    frames_init();
    table_pages = free_pages - frames_usable();
    if (frames_usable() < FRAMES_FOR_ONE_PROCESS)
        boot_out_of_memory();

    pool_start_as_queue(&released_pool);
    if (!vm_set_policy(boot_policy))
        report_outcome("usage");
    if (vm_set_frames(boot_frames) < 0)
        refuse_to_boot("%u frames were asked for, but memory has only %u beside swap\n",
                       boot_frames, frames_usable());
}

bool vm_set_policy(const char *text)
{
    const char *complaint = policy_choose(&policy_in_force, text, false);

    if (complaint) {
        print("policy %s: %s\n", text, complaint);
        return false;
    }
    pool_change_policy(&global_pool);
    TRACE(policy_changed);
    return true;
}

/* As NAME[:KEY=VALUE,...], without the parameters that are at their presets. */
static void describe_policy(char *text, size_t size)
{
    const struct policy *policy = policy_in_force.policy;

    strlcpy(text, policy->name, size);
    for (unsigned i = 0; i < POLICY_PARAMETERS && policy->parameters[i].name; i++)
        if (policy_in_force.parameter[i] != policy->parameters[i].preset)
            snprintf(text + strlen(text), size - strlen(text), "%c%s=%u",
                     strchr(text, ':') ? ',' : ':', policy->parameters[i].name,
                     policy_in_force.parameter[i]);
}

void vm_describe(struct fl_memory *memory)
{
    *memory = (struct fl_memory){
        .frames = frames_usable(),
        .frame_limit = frame_limit,
        .resident = frames_in[FRAME_USER],
        .kernel_frames = frames_in[FRAME_KERNEL],
        .slots = slot_count,
        .slots_used = slot_count - free_slot_count,
        .bookkeeping_bytes = (uint32_t)(kernel_end - kernel_data) + table_pages * PAGE_SIZE,
    };
    for (uint32_t number = 0; number < frame_table_size; number++)
        memory->shared += frame_table[number].sharers.count > 1;
    describe_policy(memory->policy, sizeof(memory->policy));
}
