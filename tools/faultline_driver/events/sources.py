"""Finds the source line of an instruction in one of the programs that a log names."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from . import Event
from .. import build, elf
from ..errors import Failure
from ..symbols import LineReader, addr2line


class Program:
    """One ELF file, and the places that were looked up in it."""

    def __init__(self, reader: LineReader) -> None:
        self._reader = reader
        self._places: dict[str, str] = {}

    def place(self, address: str) -> str:
        """Returns `function (file:line)`, or as much of that as the symbols give."""
        if address not in self._places and re.fullmatch("0x[0-9a-f]{8}", address):
            self._places[address] = "".join(
                str(line._replace(file=line.file and os.path.basename(line.file)))
                for line in self._reader.lines(int(address, 16))[:1])
        return self._places.get(address, "")


class Sources(ExitStack):
    """`given` are files to try first. `notes` says which programs have no lines, and why."""

    def __init__(self, given: Sequence[str] = ()) -> None:
        super().__init__()
        for path in given:
            if not os.path.isfile(path):
                raise Failure(f"--program: there is no file '{path}'")
        self._given = [Path(path) for path in given]
        self._programs: dict[str, Program | None] = {}
        self.notes: list[str] = []

    def program(self, event: Event) -> Program | None:
        """Returns the program of an `exec` event, if the very file that ran can be found."""
        name = event["program"]
        if name not in self._programs:
            self._programs[name] = self._open(event)
        return self._programs[name]

    def _open(self, event: Event) -> Program | None:
        name = os.path.basename(event["program"])
        home = Path(str(event["path"])) if "path" in event else build.ROOT / "build/user" / name
        path = next((path for path in [*self._given, home, Path(name)]
                     if _digest(path) == event.get("sha256", "")), None)
        if path and addr2line():
            return Program(self.enter_context(LineReader(path, elf.load_offset(path.read_bytes()))))

        if path:
            cause = "addr2line is not installed"
        else:
            state = "has changed since the run" if _digest(home) else "is not there"
            cause = f"{home} {state}; give the file that ran with --program"
        self.notes.append(f"no source lines for {name}: {cause}")
        return None


def _digest(path: Path) -> str | None:
    with suppress(OSError, ValueError):
        if path.is_file():
            return hashlib.sha256(path.read_bytes()).hexdigest()
    return None
