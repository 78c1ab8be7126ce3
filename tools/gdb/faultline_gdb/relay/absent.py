"""Reads what a program would find in a page that is not present. It causes no fault."""

from __future__ import annotations

from .. import names
from ..x86 import ENTRY_SIZE, KERNEL_BASE, PAGE_SIZE, kind_of
from .guest import Guest, Unreadable


class _Reader:
    """Reads some bytes of one page, from each of the places where a page can be."""

    def __init__(self, guest: Guest, offset: int, size: int) -> None:
        self._guest, self._offset, self._size = guest, offset, size

    def frame(self, number: int) -> bytes:
        guest = self._guest
        page = guest.variable(names.FRAME_TABLE) + number * guest.layout["sizeof page"]
        if guest.read(page + guest.layout["page.transits"], 1) != b"\0":
            raise Unreadable  # nothing here says whether the frame or the disk has the contents
        return guest.read(KERNEL_BASE + number * PAGE_SIZE + self._offset, self._size)

    def slot(self, number: int) -> bytes:
        ramdisk = self._guest.variable(names.RAMDISK)
        return self._guest.read(ramdisk + number * PAGE_SIZE + self._offset, self._size)

    def area(self, area: int, address: int) -> bytes:
        guest = self._guest
        if guest.field(area, "area.kind") != guest.layout["AREA_FILE"]:
            return bytes(self._size)
        index = (guest.field(area, "area.file_page")
                 + (address - guest.field(area, "area.start")) // PAGE_SIZE)
        file = area + guest.layout["area.file"]
        if backing := guest.field(file, "file_contents.backing"):
            return self._cache(backing - guest.layout["inode.backing"], index)
        if index * PAGE_SIZE >= guest.field(file, "file_contents.size"):
            raise Unreadable
        return self._archive(file, index)

    def _archive(self, file: int, index: int) -> bytes:
        """Zeros follow the end of the file."""
        guest, start = self._guest, index * PAGE_SIZE + self._offset
        size = min(self._size, guest.field(file, "file_contents.size") - start)
        data = guest.read(guest.field(file, "file_contents.data") + start, size)
        return data.ljust(self._size, b"\0")

    def _cache(self, inode: int, index: int) -> bytes:
        guest, layout = self._guest, self._guest.layout
        if index * PAGE_SIZE >= guest.field(inode, "inode.size"):
            raise Unreadable
        number, within = divmod(index * layout["sizeof place"], PAGE_SIZE)
        if table := guest.field(inode + number * ENTRY_SIZE, "inode.tables"):
            if page := guest.field(table + within, "place.page"):
                return self.frame((page - guest.variable(names.FRAME_TABLE))
                                  // layout["sizeof page"])
            if block := guest.field(table + within, "place.block"):
                return self.slot((block - guest.variable(names.SLOT_TABLE))
                                 // layout["sizeof slot"])
        return self._archive(inode + layout["inode.original"], index)


def read(guest: Guest, address: int, size: int) -> bytes:
    """Stops at the end of the page. GDB then asks for the rest."""
    size = min(size, PAGE_SIZE - address % PAGE_SIZE)
    try:
        return guest.read(address, size)  # perhaps only the next page is absent
    except Unreadable:
        space = guest.current_space()
        if address >= KERNEL_BASE or space not in guest.spaces():
            raise

    reader, bits = _Reader(guest, address % PAGE_SIZE, size), guest.entry(space, address)
    if kind_of(bits) == guest.layout["PTE_SWAPPED"]:
        return reader.slot(bits // PAGE_SIZE)
    if kind_of(bits) == guest.layout["PTE_WITHHELD"]:
        return reader.frame(bits // PAGE_SIZE)
    if kind_of(bits) != guest.layout["PTE_LOST"]:
        for area in guest.areas(space):
            if guest.field(area, "area.start") <= address < guest.field(area, "area.end"):
                return reader.area(area, address)
    raise Unreadable
