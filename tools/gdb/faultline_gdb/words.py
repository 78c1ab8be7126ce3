"""The phrases and layouts that several commands share."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache

import gdb

from . import kernel, x86
from .paging import Entry
from .settings import settings

WIDTH = 80
_BAD_BREAK = re.compile(r"(?<=\w) (?=\d)|(?<==\d) ")  # within `frame 7` or `D=1 dirty`
_GLUE = "\N{NO-BREAK SPACE}"

_ABSENT = {
    "empty": "never touched",
    "dropped": "dropped, to be filled again",
    "lost": "lost to a disk error",
}


def say(text: str, indent: str = "", hanging: str | None = None) -> None:
    """Prints a paragraph."""
    lines = textwrap.fill(_BAD_BREAK.sub(_GLUE, text), WIDTH, initial_indent=indent,
                          subsequent_indent=indent if hanging is None else hanging,
                          break_on_hyphens=False, break_long_words=False)
    gdb.write(lines.replace(_GLUE, " ") + "\n")


def facts(rows: Sequence[tuple[str, str]]) -> None:
    """Prints labelled lines."""
    width = max(len(label) for label, _ in rows) + 2
    for label, text in rows:
        say(text, f"  {label:<{width}}", " " * (width + 2))


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints columns. A heading that starts with `>` is aligned to the right."""
    lines = [[title.lstrip(">") for title in heading], *([*map(str, row)] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for line in lines:
        cells = (cell.rjust(width) if title.startswith(">") else cell.ljust(width)
                 for cell, width, title in zip(line, widths, heading))
        gdb.write(f"  {'  '.join(cells)}".rstrip() + "\n")


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def listing(things: Iterable[object], most: int = 8) -> str:
    """Returns `1, 2 and 3`."""
    texts = [str(thing) for thing in things]
    if len(texts) > most:
        texts[most - 1:] = [f"{len(texts) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def address(number: int) -> str:
    return f"{number:#010x}"


@cache
def _labels() -> dict[int, str]:
    return {place: label for label, place in settings.pages.items()}


def is_of_string(place: int) -> bool:
    """Says whether an address is in one of the pages of a replay's string."""
    return x86.page_of(place) in _labels()


def page(place: int) -> str:
    """Names the page that holds an address: in a replay, as the string does."""
    start = x86.page_of(place)
    return _labels().get(start, address(start))


def process(pid: int) -> str:
    name = next((each.name for each in kernel.processes() if each.pid == pid), "")
    return f"process {pid} ({name})" if name else f"process {pid}"


def rights(area: kernel.Area) -> str:
    return "".join(letter if area.protection >> bit & 1 else "-"
                   for bit, letter in enumerate("rwx"))


def contents(area: kernel.Area) -> str:
    """Says where an area's pages first come from."""
    if area.kind == "file":
        return (f"file {area.file}, from offset {area.file_page * x86.PAGE_SIZE:#x}"
                + (", shared" if area.is_shared else ""))
    return area.kind


def area(it: kernel.Area) -> str:
    return f"{address(it.start)}-{address(it.end)} {rights(it)} {contents(it)}"


def entry(it: Entry, usage: bool = True) -> str:
    """Describes a page-table entry. With `usage`, that includes the accessed and dirty bits."""
    if it.has(x86.PRESENT):
        marks = [name for name, bit in [("accessed", x86.ACCESSED), ("dirty", x86.DIRTY)]
                 if usage and it.has(bit)]
        return ", ".join([f"in frame {it.number}",
                          "writable" if it.has(x86.WRITABLE) else "read-only", *marks])
    if it.has_frame:
        return f"withheld in frame {it.number}"
    if it.has_slot:
        return f"in swap slot {it.number}"
    return _ABSENT.get(it.note, "not present")


def entry_with_bits(it: Entry) -> str:
    return f"{address(it.bits)}: {entry(it)}"
