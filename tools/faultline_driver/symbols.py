"""Names the code addresses in the kernel's messages."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path

_ADDRESS = r"\[<([0-9a-f]{8})>\]"
_TOOLS = ("i686-linux-gnu-addr2line", "i686-elf-addr2line", "llvm-addr2line", "addr2line")


def addr2line() -> str | None:
    """Returns the name of an installed tool that reads i386 symbols."""
    return next(filter(shutil.which, _TOOLS), None)


def symbolise(line: str, kernel: Path) -> str:
    """Replaces each `[<c0101234>]` with the address, its function and its source line."""
    if "[<" not in line:
        return line
    # A backtrace has one address on each line. It is a return address, which may belong to the
    # next source line or even the next function; the byte before it is in the call.
    step_back = 1 if re.fullmatch(rf"\s*(#?\d+:?\s+)?{_ADDRESS}\s*", line) else 0

    def name(match: re.Match[str]) -> str:
        return f"0x{match[1]} {_describe(int(match[1], 16) - step_back, kernel)}".rstrip()
    return re.sub(_ADDRESS, name, line)


def _describe(address: int, kernel: Path) -> str:
    """Returns `function (file:line)`, then the same for each caller that it is inlined in."""
    tool = addr2line()
    if not tool:
        return ""
    answer = subprocess.run([tool, "-f", "-i", "-e", os.fspath(kernel), f"{address:#x}"],
                            stdin=subprocess.DEVNULL, capture_output=True, text=True,
                            errors="replace").stdout.splitlines()
    places = [f"{function} ({_short_place(place)})"
              for function, place in zip(answer[0::2], answer[1::2]) if function != "??"]
    return ", inlined in ".join(places)


def _short_place(place: str) -> str:
    """Cuts `./kernel/vm/fault.c:12 (discriminator 1)` to `kernel/vm/fault.c:12`."""
    return re.sub(r"^(\./)+| \(discriminator \d+\)$", "", place)
