"""Names the instructions and the data of one program, with the help of the GNU binary tools."""

from __future__ import annotations

import bisect
import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from .. import elf
from ..symbols import addr2line

_STACK_FLOOR = 0xBF800000  # as in the kernel


class Line(NamedTuple):
    """A line of source. Code that was compiled without -g has only its function."""
    function: str
    file: str | None = None
    line: int | None = None

    def text(self) -> str | None:
        """Returns what the line says, if its file is still there."""
        if not (self.file and self.line and Path(self.file).is_file()):
            return None
        try:
            lines = Path(self.file).read_bytes().split(b"\n")
            return " ".join(lines[self.line - 1].decode(errors="replace").split())
        except (OSError, IndexError):
            return None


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
        wanted = sorted(set(addresses) - {0})
        answer = self._ask("addr2line", "-C", "-f", "-e", stdin="".join(
            f"{abs(address - self._offset):#x}\n" for address in wanted))
        lines = {0: Line("(system calls)"), **{eip: Line(f"{eip:#010x}") for eip in wanted}}
        for address, function, place in zip(wanted, answer[0::2], answer[1::2]):
            if match := re.match(r"(.+):([1-9]\d*)", place):
                lines[address] = Line(function, match[1], int(match[2]))
            elif function != "??":
                lines[address] = Line(function)
        return self._correct_files(lines)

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

    def _correct_files(self, lines: dict[int, Line]) -> dict[int, Line]:
        """addr2line 2.40 names the C file in place of the first header that has code in it."""
        table = {int(match[3], 16) + self._offset: (match[1], int(match[2]))
                 for row in self._ask("objdump", "--wide", "--dwarf=decodedline")
                 if (match := re.match(r"(.+?) +(\d+) +(0x\w+)", row))}
        starts = sorted(table)
        for address, line in lines.items():
            if line.file and (rows_before := bisect.bisect_right(starts, address)):
                name, number = table[starts[rows_before - 1]]
                if number == line.line and not line.file.endswith(name):
                    lines[address] = line._replace(
                        file=os.path.join(os.path.dirname(line.file), name))
        return lines

    def _read_variables(self) -> Iterable[Data]:
        for row in self._ask("nm", "--demangle", "--print-size"):
            # The compiler adds a number, as in `table.0`, to a static variable in a function.
            if match := re.fullmatch(r"(\w{8}) (\w{8}) [bBdDrRuvV] (.+?)(\.\d+)?", row):
                yield Data("variable", match[3], int(match[1], 16) + self._offset,
                           int(match[2], 16))

    def _ask(self, tool: str, *options: str, stdin: str = "") -> list[str]:
        """Runs one of the binary tools on the program. Without the tool, there is no answer."""
        path = shutil.which((addr2line() or "addr2line").replace("addr2line", tool))
        return subprocess.run([path, *options, self._program], input=stdin, capture_output=True,
                              text=True, errors="replace").stdout.splitlines() if path else []
