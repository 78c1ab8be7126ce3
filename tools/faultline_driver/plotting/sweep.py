"""Runs policies over a range of frame counts, and draws a line for each policy."""

from __future__ import annotations

import argparse
from dataclasses import dataclass

from .. import simulator, units
from . import style
from ..string_options import frame_list, policy_list
from .data import Row, column, grouped
from .progress import run_jobs
from .source import Source

# A job is long enough to be worth a new process, and short enough for the bar to move.
_REFERENCES_PER_JOB = 10_000_000

# These keep their look from one figure to the next. OPT, the bound, is the black line.
_STYLES = {"lru": 0, "fifo": 1, "clock": 2, "random": 3, "opt": 6}


@dataclass(frozen=True)
class Sweep:
    source: Source
    references: int
    frames: list[int]


def add_policy_arguments(parser: argparse.ArgumentParser, default: str) -> None:
    """Declares --policy and the options that change how a policy runs."""
    parser.set_defaults(default_policies=policy_list(default))
    parser.add_argument("--policy", metavar="P", type=policy_list, action="extend",
                        help=f"several with commas, or all (default: {default})")
    parser.add_argument("--load-bit", choices=["0", "1"], default="1",
                        help="the accessed bit after a load (default: 1, as on x86)")
    parser.add_argument("--tick", metavar="N",
                        type=units.whole_number(1, simulator.MOST_REFERENCES),
                        help="tick every N references, for nru and aging (default: as for sim)")


def add_frames_argument(parser: argparse.ArgumentParser, default: str) -> None:
    """Declares --frames."""
    parser.add_argument("--frames", metavar="LIST", type=frame_list, action="extend",
                        help=f"such as 1-64 or 8,16,32 (default: {default})")


def policies_from(arguments: argparse.Namespace) -> list[str]:
    """Returns the policies to run, once each. The simulator checks them and spells out `all`."""
    options = [f"--policy={name}" for name in arguments.policy or arguments.default_policies]
    report = simulator.simulate([*options, "--totals", "0"])
    return list(dict.fromkeys(run["policy"] for run in simulator.runs_of(report)))


def run_options(arguments: argparse.Namespace) -> list[str]:
    """Returns --load-bit and --tick for the simulator."""
    tick = [f"--tick={arguments.tick}"] if arguments.tick else []
    return [f"--load-bit={arguments.load_bit}", *tick]


def frames_from(arguments: argparse.Namespace, highest: int, points: int = 100) -> list[int]:
    """Returns --frames in order or, by default, about `points` counts from 1 to `highest`."""
    if arguments.frames:
        return sorted(set(arguments.frames))
    return sorted({1} | {max(1, highest * point // points) for point in range(1, points + 1)})


def run_sweeps(sweeps: list[Sweep], policies: list[str], options: list[str]) -> list[list[Row]]:
    """Returns the rows of each sweep: one for each policy and number of frames."""
    jobs = []
    for index, sweep in enumerate(sweeps):
        size = max(1, _REFERENCES_PER_JOB // sweep.references)
        jobs += [(index, policy, sweep.frames[start:start + size])
                 for policy in policies for start in range(0, len(sweep.frames), size)]

    def simulate(job: tuple[int, str, list[int]]) -> list[Row]:
        index, policy, frames = job
        report = sweeps[index].source.simulate(f"--policy={policy}", *options,
                                               *(f"--frames={count}" for count in frames))
        keys = ("policy", "frames", "references", "hits", "faults", "writebacks", "hit_rate")
        return [{key: run[key] for key in keys} for run in simulator.runs_of(report)]

    results: list[list[Row]] = [[] for _ in sweeps]
    for (index, _, _), rows in zip(jobs, run_jobs("Simulating", simulate, jobs)):
        results[index] += rows
    return results


def draw_policies(axes: style.Axes, rows: list[Row], x: str, y: str) -> None:
    """Draws column `y` against column `x`, a line for each policy."""
    lines = grouped(rows, "policy")
    taken = {_STYLES[policy] for policy in lines if policy in _STYLES}
    spare = (index for index in range(len(lines) + len(_STYLES)) if index not in taken)
    for policy, line in lines.items():
        index = _STYLES[policy] if policy in _STYLES else next(spare)
        style.draw_series(axes, index, policy, column(line, x), column(line, y))


def draw_hit_rates(axes: style.Axes, rows: list[Row]) -> None:
    """Fills a panel with hit rate against frames."""
    draw_policies(axes, rows, "frames", "hit_rate")
    axes.set_xlim(0, max(column(rows, "frames")))
    style.count_axis(axes.xaxis, "Frames")
    style.percent_axis(axes, "Hit rate")
