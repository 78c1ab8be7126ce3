"""Runs the C program in tools/sim/.

    report = simulate(["--policy=lru", "--frames=3", "--", "1", "2", "3", "1"])
    print(report["faults"])
"""

from __future__ import annotations

import json
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import build
from .errors import MACHINE_FAILED, SIGNAL_BASE, USAGE, Failure

MOST_FRAMES = 1 << 24
MOST_REFERENCES = 2_000_000_000

# A report in JSON. docs/replay.md lists its keys.
Json = dict[str, Any]


def simulator_path() -> Path:
    """Returns the simulator, after rebuilding it if it is stale."""
    return build.ensure(build.SIMULATOR)


def failure_from(status: int, errors: str) -> Failure:
    """Returns the Failure for a simulator that ended badly, given what it wrote to stderr."""
    if status in (-signal.SIGPIPE, -signal.SIGINT):
        return Failure("", SIGNAL_BASE - status)
    message = errors.strip().removeprefix("faultline: ")
    if status in (USAGE, MACHINE_FAILED):
        return Failure(message, status)
    cause = f"signal {-status} killed it" if status < 0 else f"its status was {status}"
    return Failure(f"the simulator failed: {cause}\n{message}".strip(), MACHINE_FAILED)


def output_of(words: Sequence[str], stdin: bytes | None = None, *, notes: bool = True) -> bytes:
    """Runs the simulator and returns its output. `notes` on the input are passed to stderr."""
    process = subprocess.run([simulator_path(), *words], input=stdin, capture_output=True)
    errors = process.stderr.decode(errors="replace")
    if process.returncode != 0:
        raise failure_from(process.returncode, errors)
    if notes:
        sys.stderr.write(errors)
    return process.stdout


def simulate(words: Sequence[str], stdin: bytes | None = None, *, notes: bool = True) -> Json:
    """Returns the simulator's report. Its --policy and --frames take one value each, and repeat."""
    report: Json = json.loads(output_of(["--json", *words], stdin, notes=notes))
    return report


def runs_of(report: Json) -> list[Json]:
    """Returns a report's runs, policy by policy, whether it has one or several."""
    runs: list[Json] = report.get("runs", [report])
    return runs
