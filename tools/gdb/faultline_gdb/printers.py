"""Makes `print` show addresses in hexadecimal, entries in words, and pages as they really are."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import gdb

from . import kernel, names, words
from .paging import Entry
from .settings import settings


class _Text:
    def __init__(self, text: str) -> None:
        self._text = text

    def to_string(self) -> str:
        return self._text


class _Page:
    """The MMU sets its bits in the PTEs, so the fields `dirty` and `accessed` are often behind."""

    def __init__(self, value: gdb.Value, number: int) -> None:
        self._value, self._number = value, number

    def to_string(self) -> str:
        return f"frame {self._number}"

    def children(self) -> Iterator[tuple[str, gdb.Value | str]]:
        frame, users = kernel.Frame(self._number), kernel.mappings_by_frame()[self._number]
        truths = {"dirty": frame.is_dirty, "accessed": frame.is_accessed}
        for field in self._value.type.strip_typedefs().fields():
            value = self._value[field]
            if field.name in truths:
                is_set = truths[field.name](users)
                note = " (so far only in a PTE)" if is_set and not truths[field.name]([]) else ""
                value = f"{str(is_set).lower()}{note}"
            yield field.name, value


def _frame_at(pointer: gdb.Value | None) -> int | None:
    """Returns None for what is not in the frame table, such as NULL or a copy on the stack."""
    with suppress(gdb.error, gdb.GdbError):  # a student's own pager has no frame table
        if pointer is not None and kernel.is_in_frame_table(number := kernel.frame_number(pointer)):
            return number
    return None


def _printer_for(value: gdb.Value) -> _Text | _Page | None:
    name, kind = value.type.unqualified().name, value.type.strip_typedefs()
    if name == names.VIRTUAL_ADDRESS_TYPE and not value.is_optimized_out:
        return _Text(f"{int(value):#x}")
    if name == names.ENTRY_TYPE and not value.is_optimized_out:
        return _Text(f"{words.address(int(value))} ({words.entry(Entry(int(value)))})")
    if kind.tag == "page" and (number := _frame_at(value.address)) is not None:
        return _Page(value, number)
    # An editor could not open a pointer that prints as text.
    if (kind.code == gdb.TYPE_CODE_PTR and kind.target().tag in ("page", "frame")
            and not settings.for_editor and (number := _frame_at(value)) is not None):
        return _Text(f"{int(value):#x} (frame {number})")
    return None


def install() -> None:
    gdb.pretty_printers.append(_printer_for)
