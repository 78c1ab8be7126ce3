"""The page cache of kernel/extras/files. A kernel without that extra has no pages here."""

from __future__ import annotations

from typing import NamedTuple

import gdb

from . import kernel, names, x86
from .symbols import container, elements, fetch, find, items, structure, text, variable


class FilePage(NamedTuple):
    file: str
    offset: int
    frame: int | None
    slot: int | None  # its block

    def __str__(self) -> str:
        return f"{self.file} at {self.offset:#x}"


def _name(inode: gdb.Value) -> str:
    path = next(filter(None, map(text, items(inode["paths"]))), "[shared]")
    return path.removeprefix("/") if path.count("/") == 1 else path


def _page(inode: gdb.Value, index: int, place: gdb.Value) -> FilePage:
    return FilePage(_name(inode), index * x86.PAGE_SIZE,
                    kernel.frame_number(place["page"]) if place["page"] else None,
                    int(place["block"] - variable(names.SLOT_TABLE)) if place["block"] else None)


def _places_in_a_table() -> int:
    return x86.PAGE_SIZE // int(structure("place").sizeof)


def pages() -> list[FilePage]:
    """Returns each page of a file that has a frame or a block."""
    found = []
    count = _places_in_a_table() if find(names.INODES) else 0
    for inode in elements(variable(names.INODES), "inode") if count else []:
        for number in range(int(inode["tables_used"])):
            table = inode["tables"][number]
            places = items(fetch(table.cast(table.type.target().array(count - 1).pointer()))
                           ) if table else []
            found += [_page(inode, number * count + index, place)
                      for index, place in enumerate(places) if place["page"] or place["block"]]
    return found


def by_frame() -> dict[int, FilePage]:
    return {page.frame: page for page in pages() if page.frame is not None}


def page_at(area: kernel.Area, address: int) -> FilePage | None:
    """Returns the file's own page for an address, or None if the cache does not serve the area."""
    if not area.backing:
        return None
    inode = container(area.backing, "inode", "backing")
    index = area.file_page + (address - area.start) // x86.PAGE_SIZE
    number, within = divmod(index, _places_in_a_table())
    if number < int(inode["tables_used"]) and inode["tables"][number]:
        return _page(inode, index, inode["tables"][number][within])
    return FilePage(_name(inode), index * x86.PAGE_SIZE, None, None)


def first_contents(area: kernel.Area, address: int) -> str:
    """Says what a fault on an empty PTE finds: zero, file, cached, or nothing past a file's end."""
    page = page_at(area, address)
    if not page:
        return "file" if area.kind == "file" else "zero"
    inode = container(area.backing, "inode", "backing")
    if page.offset >= int(inode["size"]):
        return "nothing"
    if page.frame is not None:
        return "cached"
    return "zero" if page.slot is None and page.offset >= int(inode["original"]["size"]) else "file"
