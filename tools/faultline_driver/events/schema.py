"""The events that `explain` and `view` understand, and the keys that they rely on."""

from __future__ import annotations

from . import Event

# Every event also has `time_ns` and `pid`.
KEYS = {
    "memory": "frames slots",
    "policy": "name reason state_names state_bits",
    "policy_rule": "differs reason",
    "space_created": "space owner",
    "space_destroyed": "space",
    "exec": "space program",
    "fork": "child space how",
    "exit": "status signal",
    "oom_kill": "process pages",

    "fault": "number space owner address page access eip",
    "fault_done": "result",
    "zero_fill": "space owner page frame area",
    "file_read": "space owner page frame file offset",
    "soft_fault": "page frame buffered",
    "map": "space page frame writable",
    "protect": "space page present writable",
    "unmap": "space page",
    "frame_freed": "frame",
    "share": "from space page",
    "unshare": "space owner page from frame",
    "cow_copy": "page",
    "cow_takeover": "space page",
    "owner": "owner page frame",

    "loaded": "owner page frame hand",
    "frame_state": "page frame accessed dirty after state",
    "tick": "frames",
    "examine": "owner page frame evictable obstacle accessed dirty state",
    "clear_accessed": "page frame",
    "victim": "owner page frame hand policy reason",
    "released": "owner page frame",
    "withheld": "page frame dirty",
    "evict": "owner page frame why dirty slot policy reason",

    "swap_request": "access slot count queued",
    "swap_in": "owner page frame slot",
    "swap_out": "page frame slot",
    "slot_freed": "slot",
    "slot_retired": "slot",
    "page_lost": "page",

    "cache_fill": "space owner page frame file offset",
    "block_read": "frame slot",
    "write_back": "frame file offset slot",
    "move": "space page to",
    "handler": "signal eip",

    "replay": "frames",
    "replay_begin": "",
    "reference": "index page write",
    "hit": "page frame",
    "replay_done": "references faults writebacks",

    "share_changed": "owner frames",
    "suspend": "owner why",
    "resume": "owner why",
    "pff_share": "owner frames",
    "working_set": "owner pages",
    "buffered": "page frame dirty",
    "buffer_cleaning": "page frame",
    "prefetched": "page frame",
    "prefetch_used": "page frame",
    "prefetch_wasted": "page frame",
    "clustered": "page frame",
    "fork_copy": "owner page",
    "advice": "owner start end advice",
    "locked": "page frame",
    "raw": "access block count",
}

# The statistics that are a count of one kind of event.
COUNTED = {
    "fault": "faults", "zero_fill": "zero_fills", "file_read": "file_reads",
    "soft_fault": "soft_faults", "cow_copy": "cow_copies", "cow_takeover": "cow_takeovers",
    "swap_in": "swap_ins", "swap_out": "swap_outs", "swap_request": "swap_requests",
    "evict": "evictions", "fork": "forks", "fork_copy": "fork_copies", "oom_kill": "oom_kills",
    "slot_retired": "slots_retired", "buffer_cleaning": "buffer_cleanings",
    "prefetched": "prefetched", "prefetch_used": "prefetch_used",
    "prefetch_wasted": "prefetch_wasted", "clustered": "clustered", "advice": "advice_calls",
    "locked": "pages_locked", "suspend": "suspensions", "resume": "resumptions",
    "cache_fill": "cache_fills", "write_back": "block_writes",
}

# A key that is not here holds a whole number.
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys("access address advice area differs eip end file how name page policy program "
                    "reason result start to why".split(), (str,)),
    **dict.fromkeys("accessed buffered dirty evictable present writable write".split(), (bool,)),
    **dict.fromkeys("after hand slot".split(), (int, type(None))),
    "obstacle": (str, type(None)),
    "state": (dict,),
    "state_names": (list,),
}

_CHECKS = {name: [(key, _TYPES.get(key, (int,))) for key in f"time_ns pid {keys}".split()]
           for name, keys in KEYS.items()}


def kind_of(event: Event) -> str:
    """Returns the event's name, or `other` if that is unknown or the keys are not as expected."""
    name: str = event["event"]
    if name not in _CHECKS:
        return "other"
    for key, types in _CHECKS[name]:
        if not isinstance(event.get(key, ...), types):
            return "other"
    return name
