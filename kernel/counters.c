/* The core's statistics. They come from trace points, so the pager's steps need not count. */
#include "lib/counter.h"
#include "seams.h"

/* clang-format off */
#define COUNT(point, name, summary) COUNTER(name, summary); ON(point) { name.value++; }

COUNT(fault,          faults,           "page faults of every kind")
COUNT(zero_fill,      zero_fills,       "pages filled with zeros on first use")
COUNT(file_read,      file_reads,       "pages read from a program or a mapped file")
COUNT(soft_fault,     soft_faults,      "faults on a page that was in a frame all along")
COUNT(cow_copy,       cow_copies,       "shared pages copied at a write")
COUNT(cow_takeover,   cow_takeovers,    "write-protected pages that their last sharer took over")
COUNT(evict,          evictions,        "pages that lost their frame")
COUNT(swap_in,        swap_ins,         "pages read from swap")
COUNT(swap_out,       swap_outs,        "pages written to swap")
COUNT(swap_request,   swap_requests,    "disk requests that those took")
COUNT(slot_retired,   slots_retired,    "swap slots taken out of use after a disk error")
COUNT(context_switch, context_switches, "times that the CPU went to another process")
COUNT(fork,           forks,            "processes made by fork or vfork")
COUNT(oom_kill,       oom_kills,        "processes killed because memory and swap were full")
/* clang-format on */

COUNTER(fork_shared, "pages that fork shared, in frames or in swap");
ON(space_forked)
{
    fork_shared.value += event->pages;
}

COUNTER(peak_resident, "the most frames that user pages have held at once");
ON(frame_taken)
{
    if (event->resident > peak_resident.value)
        peak_resident.value = event->resident;
}
