"""Counts faults by source line and by variable, from the records of kernel/extras/profile."""

from __future__ import annotations

import struct
from collections import Counter
from typing import TypeVar

from ..simulator import Json
from ..units import PAGE_SIZE
from ..symbols import Line
from .names import Data, Names

_RECORD = struct.Struct("<II")
_USER_END = 0xC0000000

Key = TypeVar("Key", Line, Data)


class Profile:
    """A sink for the link."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._pending = b""
        self._blocks: dict[int, Data] = {}  # by page number
        self._faults: Counter[tuple[int, Data]] = Counter()  # by instruction and what it touched

    def __call__(self, data: bytes) -> None:
        data = self._pending + data
        whole = len(data) - len(data) % _RECORD.size
        self._pending = data[whole:]
        for first, address in _RECORD.iter_unpack(data[:whole]):
            page = address // PAGE_SIZE
            if first < _USER_END:
                self._faults[first, self._blocks.get(page) or self._names.data(address)] += 1
            else:
                pages = first - _USER_END
                block = Data("block", f"(block at {address:#010x})", address, pages * PAGE_SIZE)
                self._blocks.update(dict.fromkeys(range(page, page + pages), block))

    def summary(self, top: int) -> Json:
        """Returns the `top` lines and variables, each with the one of the other that leads it."""
        line_at = self._names.lines(eip for eip, _ in self._faults)
        by_line: dict[Line, Counter[Data]] = {}
        by_data: dict[Data, Counter[Line]] = {}
        for (eip, data), count in self._faults.items():
            by_line.setdefault(line_at[eip], Counter())[data] += count
            by_data.setdefault(data, Counter())[line_at[eip]] += count

        return {
            "faults_in_program": sum(self._faults.values()),
            "has_lines": any(line.file for line in by_line),
            "lines": [{**line._asdict(), "text": line.text(), "faults": sum(by_line[line].values()),
                       "mostly_on": by_line[line].most_common(1)[0][0].name}
                      for line in _largest(by_line)[:top]],
            "variables": [{**data._asdict(), "faults": sum(by_data[data].values()),
                           "mostly_at": by_data[data].most_common(1)[0][0]._asdict()}
                          for data in _largest(by_data)[:top]],
        }


def _largest(groups: dict[Key, Counter[Line]] | dict[Key, Counter[Data]]) -> list[Key]:
    return sorted(groups, key=lambda key: -sum(groups[key].values()))
