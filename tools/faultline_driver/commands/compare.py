"""Compare policies and memory sizes on a program, and show where it faults.

Runs the program on the kernel once for each policy and size, and prints its faults
and writes beside OPT's. Then it lists the source lines and variables that fault most;
compile with -g for those. Each run gets the same input. The output is not shown.
"""

from __future__ import annotations

import argparse
import json
import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .. import extras, link, units
from ..comparison.names import Names
from ..comparison.profile import Profile
from ..comparison.runs import Runs, ending_of, result_of
from ..comparison.tables import print_comparison
from ..errors import Failure
from ..machine import Machine
from ..machine_options import PROGRAM_FRAMES, add_machine_arguments, check_sizes, machine_from
from ..plotting.progress import run_jobs
from ..policies import check_policy, describe_policies
from ..program import add_program_arguments, command_from, load_program
from ..simulator import Json
from ..string_options import frame_list, policy_list

EXAMPLE = """
i686-linux-gnu-gcc -static -g matrix.c && faultline compare ./a.out
faultline compare --policy lru,mru --frames 32,64 -- ./a.out < input.txt
"""

VERSION = 1
_USUAL_POLICIES = ["clock", "fifo", "lru", "working-set"]
_USUAL_SHARES = [1 / 4, 1 / 2, 3 / 4]  # of the frames that the program uses if it may


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION]... [--] PROGRAM [ARG]..."
    parser.add_argument("--policy", metavar="P", type=policy_list, action="extend",
                        help="NAME[:KEY=VALUE,...], several with commas, or all "
                        f"(default: {','.join(_USUAL_POLICIES)})")
    parser.add_argument("--frames", metavar="N", type=frame_list, action="extend",
                        help="a number, or several as in 32,64 or 16-20 "
                        "(default: a quarter, a half and three quarters of what the program uses)")
    parser.add_argument("--top", metavar="N", type=units.whole_number(1, 10**6), default=5,
                        help="list N lines and N variables, for the first policy and the first "
                        "size (default: 5)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_program_arguments(parser)
    parser.add_argument("--timeout", metavar="S", type=units.seconds,
                        help="give up each run after S seconds of the host's time")
    add_machine_arguments(parser, without=["--policy", "--frames"])


def run(arguments: argparse.Namespace) -> int:
    machine = machine_from(arguments)
    command = command_from(arguments)
    if not command:
        raise Failure("no program given; try `faultline compare ./a.out`")
    program = load_program(machine, command, arguments.add)
    for extra in ("tracer", "profile"):
        extras.require(extra, "compare", machine.tree)
    machine.can_end_early = not extras.missing("host", machine.tree)
    policies = _policies(arguments.policy)
    for frames in arguments.frames or []:
        _check_frames(frames, machine)

    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        runs = Runs(machine, Path(folder), arguments.timeout)
        first = runs.first()
        first.exit_status()  # fails if the program did not run to an end
        used = int(first.statistics["peak_resident"])
        sizes = list(dict.fromkeys(arguments.frames or [
            max(math.ceil(used * share), PROGRAM_FRAMES) for share in _USUAL_SHARES]))

        jobs: list[Callable[[], list[Json]]] = [
            partial(_profile, runs, policies[0], sizes[0], Names(program), arguments.top),
            partial(runs.optimal, sizes),
            *(partial(_count, runs, policy, frames) for policy in policies for frames in sizes)]
        (profile,), optimal, *counts = run_jobs("Running", lambda job: job(), jobs, runs.stop)

    comparison = {"version": VERSION, "command": command, "frames": sizes,
                  "unlimited": {**result_of(first), "peak_resident": used},
                  "runs": [count for count, in counts] + optimal, "profile": profile}
    comparison["notes"] = _notes(comparison, has_forked=bool(first.statistics["forks"]))
    if arguments.json:
        print(json.dumps(comparison, indent=2))
    else:
        print_comparison(comparison)
    return 0


def _policies(wishes: list[str] | None) -> list[str]:
    """OPT is left out: the kernel cannot run a program under it, and it is always shown."""
    known = [policy["name"] for policy in describe_policies() if not policy["needs_future"]]
    usual = [name for name in _USUAL_POLICIES if name in known]
    chosen = [name for wish in wishes or [] if wish != "opt"
              for name in (usual + known if wish == "all" else [wish])]
    for policy in chosen:
        check_policy(policy)
    return list(dict.fromkeys(chosen or usual))


def _check_frames(frames: int, machine: Machine) -> None:
    limited = Machine()
    limited.memory, limited.options = machine.memory, {"frames": str(frames)}
    check_sizes(limited, PROGRAM_FRAMES)


def _count(runs: Runs, policy: str, frames: int) -> list[Json]:
    report = runs.again({"policy": policy, "frames": str(frames)})
    return [{"policy": policy, "frames": frames, **result_of(report)}]


def _profile(runs: Runs, policy: str, frames: int, names: Names, top: int) -> list[Json]:
    """This is a run of its own, because the records take time, which some policies notice."""
    profile = Profile(names)
    report = runs.again({"policy": policy, "frames": str(frames), "profile": "1"},
                        {link.PROFILE: profile})
    return [{"policy": policy, "frames": frames, "ending": ending_of(report),
             "faults": report.statistics.get("faults"), **profile.summary(top)}]


def _notes(comparison: Json, has_forked: bool) -> list[str]:
    ending, profile = comparison["unlimited"]["ending"], comparison["profile"]
    endings = {ending, *(run["ending"] for run in comparison["runs"])}
    elsewhere = (profile["faults"] or 0) - profile["faults_in_program"]
    notes = {
        f"The program ended with {ending}, even with all the frames.":
            ending not in ("exit 0", "out of memory"),
        "Memory and swap ran out, and the kernel killed a process. Raise --mem or --swap.":
            "out of memory" in endings,
        f"The lines and variables are from a run that ended early: {profile['ending']}.":
            profile["ending"] != ending,
        "The program made child processes. The rows of opt count only the first process.":
            has_forked,
        f"{elsewhere:,} faults were in other programs that it ran, and are not listed.":
            elsewhere > 0,
        "No fault has a source line. To get lines, compile with -g, and install binutils.":
            not profile["has_lines"],
    }
    return [note for note, applies in notes.items() if applies]
