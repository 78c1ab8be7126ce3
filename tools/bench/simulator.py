"""Measures `faultline sim`, start-up included, beside `LC_ALL=C wc -w` on the same file."""

from __future__ import annotations

import os
import random
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from faultline_driver import build

from .table import Table

REFERENCES = 10_000_000
FRAMES = 1000
ROUNDS = 5
STREAMED = ["fifo", "lru", "clock"]

SPEED_TARGET = 3.0  # times wc
TIME_GROWTH_TARGET = 12.0  # for ten times the input
MEMORY_GROWTH_TARGET = 1.1

_CHUNK = 10_000

Workload = Callable[[random.Random], object]
WORKLOADS: dict[str, Workload] = {
    "80-20": lambda draw: draw.randrange(1000) if draw.random() < 0.8 else draw.randrange(5000),
    "uniform": lambda draw: draw.randrange(100_000),
    "letters": lambda draw: draw.choice("abcdefghijklmnopqrstuvwxyz"),
}


class Cost(NamedTuple):
    milliseconds: int  # of CPU time, which other work on the host disturbs less than wall time
    kilobytes: int  # the peak of resident memory


def _write_string(path: Path, workload: Workload, references: int) -> Path:
    draw = random.Random(1)
    with open(path, "w") as file:
        for _ in range(references // _CHUNK):
            file.write("".join(f"{workload(draw)}\n" for _ in range(_CHUNK)))
    return path


def _cost_once(command: Sequence[str]) -> Cost:
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    child = os.posix_spawnp(command[0], [*command], {**os.environ, "LC_ALL": "C"},
                            file_actions=silence)
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return Cost(round(1000 * (usage.ru_utime + usage.ru_stime)), usage.ru_maxrss)


def _costs(*commands: Sequence[str]) -> list[Cost]:
    """Runs the commands in turn, several times, and returns each one's least cost."""
    rounds = [[_cost_once(command) for command in commands] for _ in range(ROUNDS)]
    return [min(costs) for costs in zip(*rounds)]


def _sim(policy: str, file: Path, frames: int = FRAMES) -> list[str]:
    return [f"{build.ROOT}/tools/faultline", "sim", f"--policy={policy}", f"--frames={frames}",
            f"--file={file}"]


def speed(files: dict[str, Path]) -> Table:
    table = Table(f"{REFERENCES:,} references and {FRAMES:,} frames, in ms of CPU", "sim", "wc -w")
    for name, file in files.items():
        counting, *costs = _costs(["wc", "-w", str(file)], *(_sim(each, file) for each in STREAMED))
        for policy, cost in zip(STREAMED, costs):
            table.row(f"{policy}, {name}", [cost.milliseconds, counting.milliseconds],
                      cost.milliseconds / counting.milliseconds, SPEED_TARGET)
    return table


def growth(short: Path, long: Path) -> Table:
    table = Table("Ten times the references", f"{REFERENCES:,}", f"{REFERENCES // 10:,}")
    for policy in [*STREAMED, "opt"]:
        more, less = _costs(_sim(policy, long), _sim(policy, short))
        table.row(f"{policy}, ms of CPU", [more.milliseconds, less.milliseconds],
                  more.milliseconds / less.milliseconds, TIME_GROWTH_TARGET)
        table.row(f"{policy}, KiB of memory", [more.kilobytes, less.kilobytes],
                  more.kilobytes / less.kilobytes,
                  MEMORY_GROWTH_TARGET if policy in STREAMED else None)
    return table


def opt_scaling(file: Path) -> Table:
    """A hundred times the frames would cost a scan a hundred times as much, and a tree double."""
    table = Table("A hundred times the frames", "10,000", "100")
    more, less = _costs(_sim("opt", file, 10_000), _sim("opt", file, 100))
    table.row("opt, ms of CPU", [more.milliseconds, less.milliseconds],
              more.milliseconds / less.milliseconds, 4.0)
    return table


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="faultline-bench-") as folder:
        files = {name: _write_string(Path(folder, name), workload, REFERENCES)
                 for name, workload in WORKLOADS.items()}
        short = _write_string(Path(folder, "short"), WORKLOADS["uniform"], REFERENCES // 10)
        tables = [speed(files), growth(short, files["uniform"]), opt_scaling(short)]
    return 1 if any(table.misses for table in tables) else 0


if __name__ == "__main__":
    sys.exit(main())
