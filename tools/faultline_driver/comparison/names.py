"""Names the instructions and the data of one program, with the help of the GNU binary tools."""

from __future__ import annotations

import bisect
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from .. import elf
from ..symbols import Line, LineReader, ask_tool

_STACK_FLOOR = 0xBF800000  # as in the kernel


class Data(NamedTuple):
    """`kind` is variable, block, heap, stack, code, constants or static."""
    kind: str
    name: str
    address: int | None = None
    size: int | None = None


class Names:
    def __init__(self, program: Path) -> None:
        contents = program.read_bytes()
        self._program = program
        self._offset = elf.load_offset(contents)
        self._parts = elf.loaded_parts(contents)
        self._variables = sorted(self._read_variables(), key=lambda data: data[2:])
        self._starts = [variable.address or 0 for variable in self._variables]

    def lines(self, addresses: Iterable[int]) -> dict[int, Line]:
        """Returns the line of each instruction. Address 0 stands for the kernel."""
        with LineReader(self._program, self._offset) as reader:
            lines = {eip: next(iter(reader.lines(eip)), Line(f"{eip:#010x}"))
                     for eip in sorted(set(addresses) - {0})}
        return {0: Line("(system calls)"), **lines}

    def data(self, address: int) -> Data:
        """Says what is at an address that lies in no mapped block."""
        before = bisect.bisect_right(self._starts, address) - 1
        if before >= 0 and address - self._starts[before] < (self._variables[before].size or 0):
            return self._variables[before]
        for addresses, rights in self._parts:
            if address in addresses:
                return (Data("code", "(code)") if "x" in rights else
                        Data("static", "(other static data)") if "w" in rights else
                        Data("constants", "(constants)"))
        return Data("stack", "(stack)") if address >= _STACK_FLOOR else Data("heap", "(heap)")

    def _read_variables(self) -> Iterable[Data]:
        for row in ask_tool("nm", self._program, "--demangle", "--print-size").splitlines():
            # The compiler adds a number, as in `table.0`, to a static variable in a function.
            if match := re.fullmatch(r"(\w{8}) (\w{8}) [bBdDrRuvV] (.+?)(\.\d+)?", row):
                yield Data("variable", match[3], int(match[1], 16) + self._offset,
                           int(match[2], 16))
