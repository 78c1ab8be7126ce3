"""Compares memory before and after the machine has run, and says what changed."""

from __future__ import annotations

from collections.abc import Iterator

from . import kernel, names, symbols, words
from .paging import Entry
from .x86 import PRESENT

_MOST_LINES = 12
_MOST_FRAMES = 512  # each costs a request to QEMU, so with more their bits are not compared
_COUNTERS = [names.ZERO_FILLS, names.FILE_READS, names.SWAP_INS, names.SWAP_OUTS,
             names.BLOCK_WRITES, names.COW_COPIES, names.COW_TAKEOVERS, names.EVICTIONS]


class Snapshot:
    def __init__(self) -> None:
        mappings = kernel.mappings()
        self.entries = {(each.pid, each.page): each.entry for each in mappings}
        self.tables = {space.pid: space.tables for space in kernel.spaces()}
        self.hands = {pool.pid: pool.hand for pool in kernel.pools()}
        self.counters = {name: kernel.counter(name) for name in _COUNTERS if symbols.find(name)}

        users = kernel.mappings_by_frame(mappings)
        self.accessed = {} if len(users) > _MOST_FRAMES else {
            (number, its[0].page): kernel.Frame(number).is_accessed(its)
            for number, its in users.items()
            if any(each.entry.has(PRESENT) for each in its) and kernel.is_in_frame_table(number)}


def _entries(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for pid, page in sorted(before.entries.keys() | after.entries.keys()):
        old, new = (words.entry(each.entries.get((pid, page), Entry(0)), usage=False)
                    for each in (before, after))
        if old != new and pid in before.tables and pid in after.tables:
            whose = f" of process {pid}" if len(after.tables) > 1 else ""
            yield f"Page {words.page(page)}{whose}: {old} -> {new}"


def _frames(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for pid, tables in after.tables.items():
        if tables > before.tables.get(pid, tables):
            yield f"Process {pid} has a new page table"
    cleared = [number for (number, page), accessed in before.accessed.items()
               if accessed and after.accessed.get((number, page)) is False]
    if cleared:
        yield (f"The accessed bit was cleared for frame{'s' * (len(cleared) > 1)} "
               f"{words.listing(sorted(cleared))}")
    for owner, hand in after.hands.items():
        old = before.hands.get(owner)
        if hand != old and None not in (hand, old):
            whose = f" of process {owner}'s pool" if owner else ""
            yield f"The hand{whose} moved from frame {old} to frame {hand}"


def _counters(before: Snapshot, after: Snapshot) -> Iterator[str]:
    risen = [f"{name} {before.counters[name]} -> {value}"
             for name, value in after.counters.items() if value != before.counters[name]]
    if risen:
        yield f"Counters: {', '.join(risen)}"


def show_since(before: Snapshot) -> None:
    after = Snapshot()
    entries = list(_entries(before, after))
    if len(entries) > _MOST_LINES:
        entries[_MOST_LINES - 1:] = [f"{len(entries) - _MOST_LINES + 1} more pages changed"]
    for line in [*entries, *_frames(before, after), *_counters(before, after)]:
        words.say(line, "  * ", "    ")
