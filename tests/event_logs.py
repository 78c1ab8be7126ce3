"""Helpers for the tests of event logs, `explain` and `view`."""

import json

from harness import ROOT, faultline, guest_program, run

# Written by the first release. Every later one must open them, so never regenerate them.
VERSION_1 = ROOT / "tests/logs/version-1.jsonl"
VERSION_1_REPLAY = ROOT / "tests/logs/version-1-replay.jsonl"

# Short runs that between them use every option of the pager: the machine, the shell's commands,
# and events that they must send.
RUNS = {
    "plain": ("--frames 24", "stress 1 400 24 3",
              "fault zero_fill file_read swap_in swap_out evict examine clear_accessed fork share "
              "cow_copy cow_takeover soft_fault exit"),
    "refined": ("--frames 32 --policy lru --disk ssd --buffer 2:6 --prefetch 4 --cluster 4 "
                "--allocation equal --fork eager", "stress 2 400 32 3",
                "swap_request buffered buffer_cleaning prefetched prefetch_used prefetch_wasted "
                "clustered share_changed fork_copy tick"),
    "working-set": ("--frames 40 --disk hdd --load-control working-set", "thrash 3 20 40",
                    "working_set suspend resume"),
    "pff": ("--frames 40 --disk hdd --load-control pff", "thrash 3 20 40",
            "pff_share suspend resume"),
    "calls": ("--frames 40 --raw 128K",
              "spawn 8 2 1; policy wsclock; advise 2 8 40; frames 36; database 16 24 2",
              "advice raw"),
    "files": ("--frames 24 --disk 20us", "stress 4 900 48 3; userpager 12 4 20; lookup 0 30 40",
              "cache_fill block_read write_back move handler"),
    "disk-errors": ("--frames 32 --kernel-option inject=1",
                    "injection a_failed_read_gives_no_sharer_wrong_data", "slot_retired page_lost"),
}


def read_log(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def write_log(path, events):
    """Writes a whole log around the events."""
    header = {"event": "header", "format": "faultline-events", "version": 1}
    end = {"event": "end", "events": len(events), "complete": True}
    path.write_text("".join(json.dumps(line) + "\n" for line in [header, *events, end]))
    return path


def log_run(path, *arguments, **options):
    """Runs a program with --events, and returns the result."""
    return run("--events", path, *arguments, **options)


def log_one_of_the_runs(path, name):
    """Makes the run of that name in RUNS, and returns its statistics."""
    options, commands, _ = RUNS[name]
    return log_run(path, *options.split(), "--add", guest_program("injection"), "sh",
                   stdin=f"{commands}\n").stats


def log_replay(path, *arguments):
    """Replays a string with --events, and returns the JSON report."""
    return json.loads(faultline("replay", "--json", "--events", path, *arguments).out)


def named(events, name):
    return [event for event in events if event["event"] == name]
