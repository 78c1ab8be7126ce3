"""The kernel's structures, read through QEMU. A structure is known by its address."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping

from .. import names
from ..x86 import ENTRY_SIZE, KERNEL_BASE, PAGE_SIZE, PRESENT, TABLE_SPAN, page_of, table_index
from .packets import Line

_MOST_BYTES = 2048  # that QEMU reads for one packet


class Unreadable(Exception):
    """There is nothing at the address, or the kernel's tables are damaged."""


class Guest:
    """`layout` has the address of each variable, and the offset of each `structure.field`."""

    def __init__(self, qemu: Line, layout: Mapping[str, int]) -> None:
        self.qemu, self.layout = qemu, layout

    def read(self, address: int, size: int) -> bytes:
        data = b""
        while len(data) < size:
            reply = self.qemu.ask(b"m%x,%x" % (address + len(data),
                                               min(size - len(data), _MOST_BYTES)))
            if not reply or reply.startswith(b"E"):
                raise Unreadable
            data += bytes.fromhex(reply.decode())
        return data

    def words(self, address: int, count: int) -> tuple[int, ...]:
        return struct.unpack(f"<{count}I", self.read(address, count * ENTRY_SIZE))

    def word(self, address: int) -> int:
        return self.words(address, 1)[0]

    def variable(self, name: str) -> int:
        return self.word(self.layout[name])

    def field(self, structure: int, name: str) -> int:
        return self.word(structure + self.layout[name])

    def spaces(self) -> list[int]:
        every = self.words(self.layout[names.SPACES], self.layout["space limit"])
        return [space for space in every if space]

    def current_space(self) -> int:
        """If the running thread has no space, the result is none of `spaces`."""
        process = self.variable(names.CURRENT_THREAD) - self.layout["process.thread"]
        return self.field(process, "process.space")

    def areas(self, space: int) -> Iterator[int]:
        node = head = space + self.layout["space.areas"]
        seen = {head}
        while (node := self.field(node, "list.next")) not in seen:
            seen.add(node)
            yield node - self.layout["area.link"]

    def entry(self, space: int, address: int) -> int:
        """Returns the bits of a PTE, which are 0 if there is no page table for it."""
        table = self.word(self.field(space, "space.directory") + address // TABLE_SPAN * ENTRY_SIZE)
        if not table & PRESENT:
            return 0
        return self.word(KERNEL_BASE + page_of(table) + table_index(address) * ENTRY_SIZE)

    def mapped_by(self, pte: int) -> tuple[int, int] | None:
        """Returns a space and a page, if the word at the address `pte` is that page's entry."""
        for space in self.spaces():
            tables = self.words(self.field(space, "space.directory"), KERNEL_BASE // TABLE_SPAN)
            for index, table in enumerate(tables):
                if table & PRESENT and KERNEL_BASE + page_of(table) == page_of(pte):
                    return space, index * TABLE_SPAN + pte % PAGE_SIZE // ENTRY_SIZE * PAGE_SIZE
        return None
