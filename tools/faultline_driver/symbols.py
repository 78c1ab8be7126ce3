"""Finds the source lines of code addresses, with the help of the GNU binary tools."""

from __future__ import annotations

import bisect
import os
import re
import shutil
import subprocess
from contextlib import ExitStack, suppress
from functools import lru_cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

_ADDRESS = r"\[<([0-9a-f]{8})>\]"
_TOOLS = ("i686-linux-gnu-addr2line", "i686-elf-addr2line", "llvm-addr2line", "addr2line")
_NO_CODE = "0xffffffff"  # asked after each address, to mark the end of an answer of any length


class Line(NamedTuple):
    """A line of source. Code that was compiled without -g has only its function."""
    function: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.function} ({self.file}:{self.line})" if self.file else self.function

    def text(self) -> str | None:
        """Returns what the line says, if its file is still there."""
        if not (self.file and self.line and Path(self.file).is_file()):
            return None
        try:
            lines = Path(self.file).read_bytes().split(b"\n")
            return " ".join(lines[self.line - 1].decode(errors="replace").split())
        except (OSError, IndexError):
            return None


def addr2line() -> str | None:
    """Returns the name of an installed tool that reads i386 symbols."""
    return next(filter(shutil.which, _TOOLS), None)


def ask_tool(tool: str, program: Path, *options: str) -> str:
    """Runs one of the binary tools, such as nm. Without the tool, there is no answer."""
    path = shutil.which((addr2line() or "addr2line").replace("addr2line", tool))
    return subprocess.run([path, *options, program.absolute()], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, errors="replace").stdout if path else ""


class LineReader(ExitStack):
    """The addr2line that answers for one ELF file. `offset` is added to the file's addresses."""

    def __init__(self, program: Path, offset: int = 0) -> None:
        super().__init__()
        self._program, self._offset = program, offset
        tool = addr2line()
        self._process = self.enter_context(subprocess.Popen(
            [tool, "-a", "-C", "-f", "-i", "-e", program.absolute()], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
            errors="replace")) if tool else None

    def lines(self, address: int) -> list[Line]:
        """Returns the instruction's line if it is known, then each call that it is inlined in."""
        address -= self._offset
        answer = self._ask(address) if 0 <= address < int(_NO_CODE, 16) else []
        lines = []
        for function, place in zip(answer[0::2], answer[1::2]):
            if match := re.fullmatch(r"(?:\./)*(.+):([1-9]\d*)( \(discriminator \d+\))?", place):
                lines.append(Line(function, match[1], int(match[2])))
            elif function != "??":
                lines.append(Line(function))
        return [self._corrected(line, address) for line in lines[:1]] + lines[1:]

    def _ask(self, address: int) -> list[str]:
        if self._process and self._process.stdin and self._process.stdout:
            with suppress(OSError):  # it has ended, which it does if the file is not ELF
                os.write(self._process.stdin.fileno(), f"{address:#x}\n{_NO_CODE}\n".encode())
                rows = (row.rstrip("\n") for row in self._process.stdout)
                answer = list(takewhile(lambda row: not re.fullmatch("0x0*f{8}", row), rows))
                next(rows, None), next(rows, None)  # the mark's own function and place
                return answer[1:]
        return []

    def _corrected(self, line: Line, address: int) -> Line:
        """addr2line 2.40 names the C file in place of the first header that has code in it."""
        if not line.file:
            return line
        version = self._program.stat().st_mtime_ns
        starts, rows = _line_table(self._program, version)
        if rows_before := bisect.bisect_right(starts, address):
            name, number = rows[starts[rows_before - 1]]
            if number == line.line and not f"/{line.file}".endswith(f"/{name}"):
                headers = _first_headers(self._program, version)
                return line._replace(file=headers.get((os.path.normpath(line.file), name), name))
        return line


@lru_cache(maxsize=8)
def _line_table(program: Path, version: int) -> tuple[list[int], dict[int, tuple[str, int]]]:
    """Returns each address at which a line starts, and the name of its file, less the folder."""
    rows = {int(address, 16): (name, int(number)) for name, number, address in re.findall(
        r"(?m)^(\S+(?: \S+)*) +(\d+) +(0x\w+)",
        ask_tool("objdump", program, "--wide", "--dwarf=decodedline"))}
    return sorted(rows), rows


@lru_cache(maxsize=8)
def _first_headers(program: Path, version: int) -> dict[tuple[str, str], str]:
    """Returns the path of each unit's file 1, by the path of its file 0 and the name of file 1."""
    headers = {}
    for folder_table, file_table in re.findall(
            r"The Directory Table.*\n((?:.+\n)*)\n The File Name Table.*\n((?:.+\n)*)",
            ask_tool("objdump", program, "--wide", "--dwarf=rawline")):
        folders = dict(re.findall(r"(?m)^ +(\d+)\t.*?\): (.*)", folder_table))
        paths = [os.path.normpath(os.path.join(folders.get("0", ""), folders.get(folder, ""), name))
                 for folder, name in re.findall(r"(?m)^ +[01]\t\D*(\d+)\t.*?\): (.*)", file_table)]
        if len(paths) == 2:
            headers[paths[0], os.path.basename(paths[1])] = paths[1]
    return headers


def symbolise(line: str, kernel: Path) -> str:
    """Replaces each `[<c0101234>]` with the address, its function and its source line."""
    if "[<" not in line:
        return line
    # A backtrace has one address on each line. It is a return address, which may belong to the
    # next source line or even the next function; the byte before it is in the call.
    step_back = 1 if re.fullmatch(rf"\s*(#?\d+:?\s+)?{_ADDRESS}\s*", line) else 0

    def name(match: re.Match[str]) -> str:
        with LineReader(kernel) as reader:
            places = map(str, reader.lines(int(match[1], 16) - step_back))
        return f"0x{match[1]} {', inlined in '.join(places)}".rstrip()
    return re.sub(_ADDRESS, name, line)
