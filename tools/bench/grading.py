"""How long each lab takes to grade, beside an empty `faultline run`."""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from faultline_driver.build import ROOT
from faultline_driver.lab.definition import course
from faultline_driver.lab.stage import solution_files

from .systems import output_of
from .table import Table

ROUNDS = 3
TARGET = 15.0


def _milliseconds(*words: object) -> float:
    start = time.perf_counter()
    output_of([ROOT / "tools/faultline", *words])
    return (time.perf_counter() - start) * 1000


def main() -> int:
    """Grades each reference, and CLOCK-Pro as the contest's entry, one machine at a time."""
    table = Table(f"Grading with --jobs 1, in milliseconds of wall time (median of {ROUNDS})",
                  "grading", "empty run")
    policy = (ROOT / "kernel/policy/clock-pro.c").read_text().replace('"clock-pro"', '"entry"')
    for lab in course():
        with tempfile.TemporaryDirectory(prefix="faultline-bench-") as folder:
            for path, text in (solution_files(lab) or {lab.files[0]: policy}).items():
                Path(folder, Path(path).name).write_text(text)
            rounds = [(_milliseconds("lab", "grade", lab.name, folder, "--jobs", 1),
                       _milliseconds("run", "true")) for _ in range(ROUNDS)]
        grading, empty = (median(times) for times in zip(*rounds))
        table.row(lab.name, [round(grading), round(empty)], grading / empty, TARGET)
    return 1 if table.misses else 0


if __name__ == "__main__":
    sys.exit(main())
