"""The sentence for each kind of event. `explain` and the viewer both use these.

A sentence is a format for the event's keys, or a function that chooses one. It may also use
{who}, the running process; {whose}, the page's owner; {it}, the page; and {bits}.
"""

from __future__ import annotations

import signal
from collections.abc import Callable
from enum import IntEnum
from typing import Union

from . import Event

Sentence = Union[str, Callable[[Event], str]]


class Level(IntEnum):
    HEADLINE = 0  # something that a process did
    STEP = 1  # what the kernel did about it
    SEARCH = 2  # how the policy found its victim
    BOOKKEEPING = 3


def count(number: int, noun: str) -> str:
    """Returns `1 page` or `2 pages`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _either(key: str, if_true: str, if_false: str) -> Sentence:
    return lambda event: if_true if event[key] else if_false


def _signal(event: Event) -> str:
    names = {each.value: each.name for each in signal.Signals}
    return names.get(event["signal"], "signal {signal}")


def _exit(event: Event) -> str:
    if not event["signal"]:
        return "{who} exits with status {status}."
    return f"{{who}} is killed by {_signal(event)}."


def _fork(event: Event) -> str:
    if event["how"] == "vfork":
        return "{who} lends its address space to a new child, pid {child}, with vfork."
    return "{who} forks pid {child}."


_RESULTS = {
    "resolved": "The access can now go ahead, and is tried again.",
    "unmapped": "The access is refused: nothing is mapped at that address.",
    "forbidden": "The access is refused: the area does not allow it.",
    "past-file": "The access is refused: the page is past the end of the mapped file.",
    "unreadable": "The access is refused: the page could not be read from swap.",
    "no-memory": "The fault cannot be resolved: memory and swap are both full.",
}


_OBSTACLES = {
    "guarded": "an unfinished instruction may need it",
    "in-transit": "the disk is busy with it",
    "swap-full": "it is dirty and swap is full",
}


def obstacle(examination: Event) -> str:
    """Says why an examined page was not evictable."""
    return _OBSTACLES.get(examination["obstacle"], "it is not evictable")


def _examine(event: Event) -> str:
    verdict = "" if event["evictable"] else f" It must stay: {obstacle(event)}."
    return "The policy examines frame {frame}, {it}: {bits}." + verdict


def _evict(event: Event) -> str:
    return "Evicts {it} from frame {frame}, because {reason}. " + fate(event)


def fate(eviction: Event) -> str:
    """Says what became of an evicted page's contents."""
    if isinstance(eviction.get("block"), int):
        return ("It was dirty, so it was written back to its file first." if eviction["dirty"] else
                "It was clean, and its file has it, so it is dropped.")
    if eviction["dirty"]:
        return f"It was dirty, so it was written to slot {eviction['slot']} first."
    if eviction["slot"] is not None:
        return f"It was clean, and slot {eviction['slot']} has a copy, so it needs no write now."
    return "It was clean and can be filled again, so it is dropped."


def _request(event: Event) -> str:
    queue = f", behind {count(event['queued'], 'request')}" if event["queued"] else ""
    return f"Asks the disk to {{access}} {count(event['count'], 'page')} at slot {{slot}}{queue}."


HEADLINES: dict[str, Sentence] = {
    "memory": "Memory has {frames} frames for user pages, and swap has {slots} slots.",
    "policy": "The replacement policy is {name}.",
    "exec": "pid {pid} starts the program {program}.",
    "fork": _fork,
    "exit": _exit,
    "oom_kill": "Memory and swap are full. The kernel kills pid {process}, which holds the most: "
                "{pages} pages.",
    "fault": lambda event: "Fault {number}: {who} " + (
        "writes to {address}{place}." if event["access"] == "write" else
        "runs the code at {address}{place}." if event["address"] == event["eip"] else
        "reads {address}{place}."),
    "tick": "The policy's timer ticks.",
    "replay": "The string is replayed under {policy}, with {limit}.",
    "replay_begin": "The string is replayed under {policy}, with {limit}. {start}",
    "reference": _either("write", "Reference {index} writes {it}.",
                         "Reference {index} reads {it}."),
    "replay_done": "The string ends. References: {references}; faults: {faults}; "
                   "write-backs: {writebacks}.",
    "share_changed": "The share of {whose} is now {frames} frames.",
    "suspend": "Load control suspends {whose}, because {why}.",
    "resume": "Load control readmits {whose}, because {why}.",
    "pff_share": "By its fault rate, the share of {whose} becomes {frames} frames.",
    "working_set": "The working set of {whose} is now estimated at {pages} pages.",
    "advice": "{whose} gives the advice '{advice}' for {start} to {end}.",
    "raw": lambda event: f"{{who}} asks the disk to {{access}} {count(event['count'], 'block')} of "
                         "the raw region, from block {block}.",
    "buffer_cleaning": "The disk is idle, so the daemon cleans {it} in the buffer.",
    "cache_fill": "{who} uses the file {file} at offset {offset}, so the page cache takes frame "
                  "{frame} for that page.",
    "handler": lambda event: f"{{who}} runs its handler for {_signal(event)}.",
}

STEPS: dict[str, Sentence] = {
    "hit": "A hit: it is in frame {frame}.",
    "fault_done": lambda event: _RESULTS.get(event["result"], "The fault ends as '{result}'."),
    "zero_fill": "Fills frame {frame} with zeros for {it}, in {area}.",
    "file_read": "Reads {it} from the file {file}, at offset {offset}, into frame {frame}.",
    "soft_fault": _either("buffered",
                          "Takes {it} back from the buffer: frame {frame} is intact, so no I/O.",
                          "Finds {it} already in frame {frame}, so no I/O is needed."),
    "unshare": "Copies the shared {it} from frame {from} to frame {frame}, for {whose} alone.",
    "cow_takeover": "Nobody else shares {it}, so it becomes writable with no copy.",
    "victim": lambda event: "The policy chooses {it}." + (
        "" if event["hand"] is None else " Its hand rests on frame {hand}."),
    "released": "The policy gives up {it}, although its frame is not needed yet.",
    "evict": _evict,
    "swap_in": "Reads {it} from swap slot {slot} into frame {frame}.",
    "swap_out": "Writes {it} from frame {frame} to swap slot {slot}.",
    "write_back": "Writes frame {frame} back to the file {file}, at offset {offset}, which is in "
                  "slot {slot}.",
    "slot_retired": "The disk failed at slot {slot}, which is never used again.",
    "page_lost": "The disk could not read {it}, so it is lost.",
    "buffered": "Moves {it} to the buffer, where it stays intact until its frame is needed.",
    "prefetched": "That read was a guess: {it} is prefetched.",
    "prefetch_used": "Prefetching {it} has paid off.",
    "prefetch_wasted": "Prefetching {it} was wasted: it leaves untouched.",
    "clustered": "Adds the dirty neighbour {it} to the same write.",
    "locked": "Locks {it} in frame {frame}, out of the policy's reach.",
}

SEARCH: dict[str, Sentence] = {
    "examine": _examine,
    "clear_accessed": "It clears the accessed bit of {it}.",
    "swap_request": _request,
}

BOOKKEEPING: dict[str, Sentence] = {
    "policy_rule": "Under this policy, a page may stay because {reason}.",
    "space_created": "Creates address space {space} for {whose}.",
    "space_destroyed": "Destroys address space {space}.",
    "map": _either("writable", "Maps {it} to frame {frame}, writable.",
                   "Maps {it} to frame {frame}, read-only."),
    "protect": lambda event: "mprotect leaves {it} " + (
        "writable." if event["writable"] else "read-only." if event["present"] else "no access."),
    "withheld": "Takes {it} away from the MMU, in every process that has it.",
    "unmap": "Unmaps {it}.",
    "frame_freed": "Frame {frame} is free.",
    "share": "Shares {it} between the parent and the child.",
    "block_read": "The disk read that page of the file from slot {slot}.",
    "move": "mremap moves {it} to {to}.",
    "cow_copy": "That was a copy on write.",
    "fork_copy": "That was the eager fork's copy of {it}.",
    "owner": "Frame {frame} is now charged to {whose}.",
    "loaded": "Puts frame {frame} under the policy.",
    "frame_state": "Frame {frame}, {it}, is now {bits}.",
    "slot_freed": "Swap slot {slot} is free.",
}

SENTENCES = {kind: (level, sentence)
             for level, table in zip(Level, (HEADLINES, STEPS, SEARCH, BOOKKEEPING))
             for kind, sentence in table.items()}
