"""Checks that a file is a program that the kernel can load, to say why not before any boot."""

from __future__ import annotations

import struct

from .archive import ELF_MAGIC

_HEADER = struct.Struct("<4sBB10xHH8xI10xHH6x")
_SEGMENT = struct.Struct("<II8xI12x")
_PLACE = struct.Struct("<I4xI8xII4x")
_CLASS_32, _CLASS_64 = 1, 2
_LITTLE_ENDIAN = 1
_EXECUTABLE, _SHARED = 2, 3
_I386 = 3
_LOAD, _INTERPRETER, _THREAD_STORAGE = 1, 3, 7
_ENTRY = slice(24, 28)
_RELOCATABLE_BASE = 0x10000000  # as in kernel/proc/elf.c

_REMEDY = "build it with `i686-linux-gnu-gcc -static`"


def _segments(data: bytes, fields: struct.Struct = _SEGMENT) -> list[tuple[int, ...]]:
    """Returns, by default, each one's role, and its place and size in the file."""
    *_, table, entry_size, count = _HEADER.unpack_from(data)
    return list(fields.iter_unpack(data[table:table + count * entry_size]))


def has_thread_storage(data: bytes) -> bool:
    """Says whether a loadable program has thread-local variables, as each one with glibc does."""
    return any(role == _THREAD_STORAGE for role, _, _ in _segments(data))


def load_offset(header: bytes) -> int:
    """Returns what the kernel adds to each address in the file: 0, unless it is a static PIE."""
    is_relocatable = len(header) >= _HEADER.size and _HEADER.unpack_from(header)[3] == _SHARED
    return _RELOCATABLE_BASE if is_relocatable else 0


def loaded_parts(data: bytes) -> list[tuple[range, str]]:
    """Returns the addresses that each segment has in memory, and its rights, such as `rx`."""
    offset = load_offset(data)
    return [(range(start + offset, start + offset + size),
             "".join(right for bit, right in ((4, "r"), (2, "w"), (1, "x")) if flags & bit))
            for role, start, size, flags in _segments(data, _PLACE) if role == _LOAD]


def why_not_loadable(data: bytes) -> str | None:
    """Returns the end of a sentence that starts with the file's name, or None if all is well."""
    if not data:
        return "is empty"
    if not ELF_MAGIC.startswith(data[:4]):
        return "is not an ELF executable"
    if len(data) < _HEADER.size:
        return "is truncated: it ends inside its ELF header"

    _, word_size, order, kind, processor, table, entry_size, count = _HEADER.unpack_from(data)
    if word_size == _CLASS_64:
        return f"is a 64-bit program, and Faultline runs 32-bit i386 ones; {_REMEDY}"
    if (word_size, order, processor) != (_CLASS_32, _LITTLE_ENDIAN, _I386):
        return f"is not for the i386; {_REMEDY}"
    if kind not in (_EXECUTABLE, _SHARED):
        return "is an ELF file, but not a linked executable"
    if entry_size != _SEGMENT.size or count == 0:
        return "is damaged: it has no valid table of segments"
    if table + count * entry_size > len(data):
        return "is truncated: it ends inside its table of segments"

    segments = _segments(data)
    if any(role == _INTERPRETER for role, _, _ in segments):
        return f"is dynamically linked; {_REMEDY}"
    if kind == _SHARED and data[_ENTRY] == bytes(4):
        return f"is a shared library; {_REMEDY}"
    needed = max((start + size for role, start, size in segments if role == _LOAD and size),
                 default=0)
    if needed > len(data):
        return f"is truncated: it has {len(data)} bytes, and its segments need {needed}"
    return None
