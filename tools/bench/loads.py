"""Whole runs that page heavily: what a user waits for."""

from __future__ import annotations

import json
import tempfile
import time
from pathlib import Path

from faultline_driver import build
from faultline_driver.errors import Failure

from .systems import FAULTLINE, output_of
from .table import Table

ROUNDS = 9
WALL_TARGET = 0.6
LOADS = [("--frames 64", "random 512 200000"), ("--frames 64", "loop 512 400 100"),
         ("--frames 256", "80-20 8192 250000")]

SWITCH_TARGET = 6
CROWD = "--frames 16 --disk ssd thrash 64 16 2 1 0 20"


def _milliseconds(faultline: Path, words: str) -> float:
    start = time.perf_counter()
    output_of([faultline, "run", *words.split()])
    return (time.perf_counter() - start) * 1000


def beside_release_1() -> Table:
    """The two trees take turns. A run repeats exactly, so all above its best time is noise."""
    archive = build.ensure("build/release-1.tar")
    if not archive.exists():
        raise Failure("release 1 comes from the git history, and this tree has none")
    table = Table(f"Wall time of `faultline run`, in milliseconds (best of {ROUNDS})",
                  "now", "release 1")
    with tempfile.TemporaryDirectory(prefix="faultline-bench-") as folder:
        output_of(["tar", "-xf", archive, "-C", folder])
        drivers = [FAULTLINE, Path(folder, "tools/faultline")]
        for options, program in LOADS:
            rounds = [[_milliseconds(driver, f"{options} {program}") for driver in drivers]
                      for _ in range(ROUNDS)]
            now, then = (min(float(taken) for taken in times) for times in zip(*rounds))
            table.row(program, [round(now), round(then)], now / then, WALL_TARGET)
    return table


def switches() -> Table:
    """Whether a page's arrival wakes only those who wait for it."""
    table = Table(f"Context switches for each fault in `run {CROWD}`", "switches", "faults")
    with tempfile.NamedTemporaryFile(prefix="faultline-bench-") as file:
        output_of([FAULTLINE, "run", "--stats", file.name, *CROWD.split()])
        stats = json.loads(Path(file.name).read_text())
    table.row("64 processes", [stats["context_switches"], stats["faults"]],
              stats["context_switches"] / stats["faults"], SWITCH_TARGET)
    return table
