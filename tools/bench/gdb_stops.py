"""What it costs to pass over faults in GDB."""

from __future__ import annotations

import time

from faultline_driver import build

from .systems import output_of
from .table import Table

ROUNDS = 3
PROGRAM = "--frames 16 loop 64 400".split()
NTH_TARGET = 1.5


def _milliseconds(*commands: str) -> int:
    def once() -> float:
        start = time.perf_counter()
        output_of([build.ROOT / "tools/faultline", "gdb", "--batch",
                   *(f"--ex={command}" for command in commands), *PROGRAM])
        return time.perf_counter() - start

    return round(min(once() for _ in range(ROUNDS)) * 1000)


def stops() -> Table:
    table = Table(f"A whole run in GDB, in milliseconds (best of {ROUNDS})", "with it", "without")
    plain = _milliseconds("continue")
    taken = _milliseconds("vm break --nth 27000", "continue", "continue")
    table.row("vm break --nth 27000", [taken, plain], taken / plain, NTH_TARGET)
    return table
