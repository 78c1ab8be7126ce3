"""Parses the numbers of the command line. Each parser can be an argparse `type`."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from collections.abc import Callable

KIB = 1 << 10
MIB = 1 << 20
GIB = 1 << 30
PAGE_SIZE = 4 * KIB

_BYTES = {"": 1, "k": KIB, "m": MIB, "g": GIB}
_NANOSECONDS = {"ns": 1, "us": 10**3, "µs": 10**3, "μs": 10**3, "ms": 10**6, "s": 10**9}
_DECIMAL = r"([0-9]{1,15}(?:\.[0-9]{1,9})?)"


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    """Returns a parser of the whole numbers from `lowest` to `highest`."""
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,20}", text) or not lowest <= int(text) <= highest:
            raise ArgumentTypeError(f"'{text}' is not a whole number from {lowest} to {highest}")
        return int(text)
    return parse


def size(text: str) -> int:
    """Parses a size such as 64K, 1.5M or 1GiB into bytes. Each unit is a power of 1,024."""
    match = re.fullmatch(_DECIMAL + r" ?(?:([kmg])i?)?b?", text.lower())
    if not match:
        raise ArgumentTypeError(f"'{text}' is not a size such as 512K, 64M or 1G")
    return round(float(match[1]) * _BYTES[match[2] or ""])


def positive_size(text: str) -> int:
    """Parses a size of at least one byte."""
    if not 1 <= size(text) <= 1 << 48:
        raise ArgumentTypeError(f"'{text}' is not a size from 1 byte to 2^48")
    return size(text)


def pages(text: str) -> int:
    """Parses a size into a number of pages."""
    count, rest = divmod(size(text), PAGE_SIZE)
    if rest:
        raise ArgumentTypeError(f"'{text}' is not a whole number of 4K pages, as 512K or 64M is")
    return count


def format_size(count: int) -> str:
    """Writes a number of bytes in the largest unit that is exact."""
    for letter, unit in (("G", GIB), ("M", MIB), ("K", KIB)):
        if count and count % unit == 0:
            return f"{count // unit}{letter}"
    return f"{count} bytes"


def nanoseconds(text: str) -> int:
    """Parses a time with a unit, such as 250us or 2ms, into nanoseconds."""
    match = re.fullmatch(_DECIMAL + r" ?(\w+)", text.lower())
    if not match or match[2] not in _NANOSECONDS:
        raise ArgumentTypeError(f"'{text}' is not a time such as 100ns, 250us or 2ms")
    return round(float(match[1]) * _NANOSECONDS[match[2]])


def seconds(text: str) -> float:
    """Parses a positive number of seconds."""
    try:
        if 0 < float(text) <= 10**9:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"'{text}' is not a positive number of seconds")
