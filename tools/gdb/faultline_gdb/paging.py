"""The x86 page tables, read from memory as the MMU reads them."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import gdb

from . import names, symbols
from .x86 import (ENTRY_SIZE, KERNEL_BASE, LARGE, PAGE_SIZE, PRESENT, TABLE_ENTRIES, TABLE_SPAN,
                  directory_index, kind_of, page_of, table_index)

_CR0_PAGING = 1 << 31


@cache
def _notes() -> dict[int, str]:
    return symbols.enumerators(names.ENTRY_KIND_TYPE)


class Entry(NamedTuple):
    """An entry of a directory or of a table."""

    bits: int

    def has(self, bit: int) -> bool:
        return bool(self.bits & bit)

    @property
    def note(self) -> str:
        """The kernel's own word for the entry, such as `swapped`."""
        return _notes().get(kind_of(self.bits), "")

    @property
    def number(self) -> int:
        """Of a frame or of a slot."""
        return self.bits // PAGE_SIZE

    @property
    def has_frame(self) -> bool:
        return self.has(PRESENT) or self.note == "withheld"

    @property
    def has_slot(self) -> bool:
        return not self.has(PRESENT) and self.note == "swapped"


def register(name: str) -> int:
    """Returns a register as the CPU has it now, whichever frame is selected."""
    return int(gdb.newest_frame().read_register(name)) & 0xffffffff


def is_on() -> bool:
    return bool(register("cr0") & _CR0_PAGING)


def in_user_mode() -> bool:
    return is_on() and register("cs") & 3 == 3


def read_words(address: int, count: int) -> tuple[int, ...]:
    """Reads at a virtual address. GDB's reads set no accessed bit and cause no fault."""
    data = gdb.selected_inferior().read_memory(address, count * ENTRY_SIZE)
    return struct.unpack(f"<{count}I", data)


def read_entry(table: int, index: int) -> Entry:
    """Reads from the directory or table at a physical address, through the direct map."""
    return Entry(read_words(KERNEL_BASE + table + index * ENTRY_SIZE, 1)[0])


def find_entry(directory: int, address: int) -> Entry | None:
    """Returns the entry that maps an address, or None if there is no page table for it."""
    upper = read_entry(directory, directory_index(address))
    if not upper.has(PRESENT):
        return None
    return upper if upper.has(LARGE) else read_entry(page_of(upper.bits), table_index(address))


def user_entries(directory: int) -> Iterator[tuple[int, Entry]]:
    """Yields each user page whose entry is not empty, with that entry."""
    for upper, table in enumerate(read_words(KERNEL_BASE + directory, KERNEL_BASE // TABLE_SPAN)):
        if table & PRESENT and not table & LARGE:
            for lower, bits in enumerate(read_words(KERNEL_BASE + page_of(table), TABLE_ENTRIES)):
                if bits:
                    yield upper * TABLE_SPAN + lower * PAGE_SIZE, Entry(bits)
