/* What the kernel gives the further policies. The simulator has its own. */
#include "dev/disk.h"
#include "dev/multiboot.h"
#include "lib/arithmetic.h"
#include "lib/option.h"
#include "policy/future.h"
#include "policy/history.h"
#include "seams.h"

NUMBER_OPTION(history_pages, "history", UNSET, 0, 1 << 24);

ON(make_tables)
{
    if (history_pages == UNSET)
        history_pages = max(disk.swap_blocks / 3, 512); /* as much as 2% of memory has room for */
    history_init(boot_allocate(history_bytes(history_pages)), history_pages);
}

policy_time_t (*next_use_of)(struct frame *frame);

policy_time_t frame_next_use(struct frame *frame)
{
    return next_use_of ? next_use_of(frame) : NEVER_AGAIN;
}
