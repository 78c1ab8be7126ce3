"""The experiments that `faultline experiment` offers."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Experiment:
    summary: str
    common: str  # the options of `faultline run` that all cases share
    cases: dict[str, str]  # a label, and the rest of the command
    columns: str  # keys of --stats, or of the program's output


EXPERIMENTS = {
    "disk": Experiment(
        "a few faults on a slow disk outweigh millions of hits",
        "--frames 64",
        {"ram": "--disk ram thrash 1 64 200 1 0",
         "ssd": "--disk ssd thrash 1 64 200 1 0",
         "hdd": "--disk hdd thrash 1 64 200 1 0"},
        "faults elapsed_ms cpu_utilisation effective_access_ns"),
    "allocation": Experiment(
        "local replacement shields a small process from a greedy one",
        "--frames 96 --disk 500us",
        {"global": "neighbours",
         "equal": "--allocation equal neighbours",
         "proportional": "--allocation proportional neighbours",
         "proportional, minimum": "--allocation proportional --min-frames 32 neighbours",
         "priority, greedy is nice": "--allocation priority neighbours 24 400 15"},
        "small_share greedy_share small_faults burst_us"),
    "load-control": Experiment(
        "suspending some processes lets all of them finish sooner",
        "--frames 128 --disk hdd",
        {"none": "thrash 8 24 500 0 5 500",
         "working-set": "--load-control working-set thrash 8 24 500 0 5 500",
         "pff": "--load-control pff thrash 8 24 500 0 5 500"},
        "faults suspensions cpu_utilisation fastest_ms slowest_ms"),
    "buffer": Experiment(
        "a pool of free frames hides writes, and gives FIFO's victims a second chance",
        "--frames 64 --disk ssd --policy fifo",
        {"hot pages, no buffer": "80-20 128 4000 30",
         "hot pages, buffer": "--buffer 16:24 80-20 128 4000 30",
         "idle disk, no buffer": "thrash 1 96 300 0 0 500",
         "idle disk, buffer": "--buffer 16:24 thrash 1 96 300 0 0 500"},
        "swap_ins buffer_rescues swap_outs buffer_cleanings idle_ms elapsed_ms"),
    "prefetch": Experiment(
        "reading ahead speeds up a scan, and hurts a program that jumps about",
        "--frames 64 --disk hdd",
        {"scan": "loop 256 8 0",
         "scan, prefetch": "--prefetch 16 loop 256 8 0",
         "hot pages": "80-20 200 3000 0",
         "hot pages, prefetch": "--prefetch 16 80-20 200 3000 0"},
        "swap_requests prefetched prefetch_used prefetch_wasted elapsed_ms"),
    "cluster": Experiment(
        "writing neighbours together saves a seek for each",
        "--frames 64 --disk hdd",
        {"single pages": "fill 1024",
         "clusters of 4": "--cluster 4 fill 1024",
         "clusters of 16": "--cluster 16 fill 1024"},
        "swap_outs swap_requests elapsed_ms"),
    "fork": Experiment(
        "what it costs a large process to start a program",
        "",
        {"eager fork": "--fork eager spawn",
         "copy-on-write fork": "spawn",
         "vfork": "spawn 1024 20 1"},
        "fork_copies fork_shared cow_copies each_us"),
    "madvise": Experiment(
        "a program that knows its future can tell the kernel",
        "--frames 128 --disk hdd",
        {"no advice": "advise 0",
         "SEQUENTIAL": "advise 1",
         "WILLNEED": "advise 2",
         "DONTNEED": "advise 3"},
        "table_resident scratch_resident major_faults read_ms"),
    "mlock": Experiment(
        "locked pages stay in, up to a limit",
        "--frames 96 --disk 500us",
        {"not locked": "neighbours",
         "locked": "neighbours 24 400 0 1",
         "over the limit": "--lock-limit 16 neighbours 24 400 0 1"},
        "lock pages_locked small_faults burst_us"),
    "mmap": Experiment(
        "mapping a file saves the calls of read, and its second copy",
        "--disk ssd",
        {"read each word": "lookup 0",
         "read it all": "lookup 1",
         "mmap": "lookup 2",
         "few frames, read each word": "--frames 80 lookup 0",
         "few frames, read it all": "--frames 80 lookup 1",
         "few frames, mmap": "--frames 80 lookup 2"},
        "faults peak_resident swap_outs swap_ins block_reads lookup_us"),
    "text": Experiment(
        "processes of one program share the pages of its code",
        "",
        {"a copy each": "--kernel-option text=private crowd",
         "shared": "crowd",
         "few frames, a copy each": "--frames 96 --kernel-option text=private crowd",
         "few frames, shared": "--frames 96 crowd"},
        "peak_resident file_reads cache_hits evictions"),
    "raw": Experiment(
        "a database that manages its own buffers beats the kernel's paging",
        "--frames 128 --disk hdd --raw 1M",
        {"kernel's paging": "database 0",
         "with prefetching": "--prefetch 16 --cluster 16 database 0",
         "own buffers": "database 116"},
        "swap_ins raw_reads scan_ms"),
}
