"""vm walk."""

from __future__ import annotations

import gdb

from .. import paging, words, x86
from ..paging import Entry
from ..x86 import PAGE_SIZE, TABLE_SPAN
from .base import Arguments, Command, UsageError

# A bit, its letter, and what it means when set and when clear. None leaves it out when clear.
_BITS: list[tuple[int, str, str, str | None]] = [
    (x86.PRESENT, "P", "present", "not present"),
    (x86.WRITABLE, "W", "writable", "read-only"),
    (x86.USER, "U", "user", "kernel only"),
    (x86.WRITE_THROUGH, "PWT", "write-through", None),
    (x86.UNCACHED, "PCD", "not cached", None),
    (x86.ACCESSED, "A", "accessed", "not accessed"),
    (x86.DIRTY, "D", "dirty", "clean"),
    (x86.LARGE, "PS", "4 MiB page", None),
    (x86.GLOBAL, "G", "global", None),
]


def _bits(entry: Entry, maps_a_page: bool) -> str:
    if not entry.has(x86.PRESENT):
        return "P=0 not present, so the MMU ignores the other bits"
    return ", ".join(f"{letter}={int(entry.has(bit))} {when_set if entry.has(bit) else when_clear}"
                     for bit, letter, when_set, when_clear in _BITS
                     if (entry.has(bit) or when_clear) and (maps_a_page or bit != x86.DIRTY))


def _level(name: str, table: int, index: int, entry: Entry, maps_a_page: bool
           ) -> list[tuple[str, str]]:
    place = words.address(table + index * x86.ENTRY_SIZE)
    return [(f"{name}[{index}]", f"{words.address(entry.bits)}, read from physical {place}"),
            ("", _bits(entry, maps_a_page))]


def _walk(directory: int, address: int) -> tuple[list[tuple[str, str]], str]:
    """Returns the steps of the walk, and its result."""
    index = x86.directory_index(address)
    upper = paging.read_entry(directory, index)
    rows = _level("Directory", directory, index, upper, upper.has(x86.LARGE))
    if not upper.has(x86.PRESENT):
        return rows, "There is no page table for these 4 MiB, so an access faults."
    if upper.has(x86.LARGE):
        start = upper.bits - upper.bits % TABLE_SPAN
        return rows, (f"Physical address {words.address(start + address % TABLE_SPAN)}: offset "
                      f"{address % TABLE_SPAN:#x} in the 4 MiB page at {words.address(start)}.")

    table, index = x86.page_of(upper.bits), x86.table_index(address)
    lower = paging.read_entry(table, index)
    rows += _level("Table", table, index, lower, True)
    if not lower.has(x86.PRESENT):
        return rows, f"An access faults. The kernel's note in the entry says: {words.entry(lower)}."
    offset = address % PAGE_SIZE
    return rows, (f"Physical address {words.address(lower.number * PAGE_SIZE + offset)}: "
                  f"offset {offset:#x} in frame {lower.number}.")


class Walk(Command):
    """Translate an address step by step, as the MMU does.
    Usage: vm walk ADDRESS [--pid N]

    It goes from CR3 through the directory entry and the table entry to a frame
    or a swap slot, and names each bit. ADDRESS is any expression; in a replay it
    may be a page's name. --pid walks the tables of a process that is not running.

    Examples: vm walk $cr2;  vm walk &array[1024];  vm walk $pc"""

    options = ("--pid",)
    takes_address = True
    needs_tables = False

    def run(self, arguments: Arguments) -> None:
        if not arguments.words:
            raise UsageError("Which address?")
        if not paging.is_on():
            raise gdb.GdbError("Paging is not on yet, so every address is a physical one.")
        address = arguments.address()
        if "--pid" in arguments.numbers:
            space = arguments.space()
            directory, whose = space.directory, f"the page directory of process {space.pid}"
        else:
            directory, whose = x86.page_of(paging.register("cr3")), "the page directory in use"

        rows, result = _walk(directory, address)
        words.say(f"{words.address(address)} is directory index {x86.directory_index(address)}, "
                  f"table index {x86.table_index(address)}, offset {address % PAGE_SIZE:#x}.")
        words.facts([("CR3", f"{words.address(directory)}, {whose}"), *rows])
        words.say(result)
