"""Checks that replay strings under a student's policy, and compare with our simulator's answers.

A lab that uses them defines `cases(seed)`, so that `lab start` can record the answers. The scripts
are packed here, not by the simulator as in `faultline replay`: in a student's tree the simulator
holds the student's code, and ours does not know a contest's entry.
"""

from __future__ import annotations

import hashlib
import random
import shlex
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from .. import link, replay
from ..simulator import simulate
from ..units import MIB, PAGE_SIZE
from . import guest
from .bench import Bench
from .definition import Lab
from .verdict import GraderError, Wrong

# These follow tools/sim/replay/script.h.
_SCRIPT = struct.Struct("<I96s7I")
_SCRIPT_VERSION = 1
_WRITE = 0x10000000
_DETAIL_STEPS, _DETAIL_FRAMES = 1, 2
_HIT, _FAULT, _DROPPED, _WRITTEN, _CLEANED, _FRAME, _BITS, _STATE, _TICK, _END_OF_STEP = range(10)
_ACCESSED, _DIRTY, _HAND = 1, 2, 4
_NO_PAGE = -1

LONGEST_DETAILED = 200  # references; of a longer string, only the count of faults is compared


class Question(Protocol):
    """Something whose right answer a student's tree cannot work out, and so has on record."""

    def key(self) -> str: ...

    def solve(self) -> Any: ...


class Case(NamedTuple):
    policy: str
    frames: int
    string: str  # such as "7 0w 1", with pages below 1024
    load_bit: int = 1

    def options(self) -> list[str]:
        load_bit = [] if self.load_bit else ["--load-bit", "0"]
        return ["--policy", self.policy, "--frames", str(self.frames), *load_bit]

    def key(self) -> str:
        return hashlib.sha256(repr(tuple(self)).encode()).hexdigest()[:16]

    def solve(self) -> dict[str, Any]:
        return _simulate(self)


class Step(NamedTuple):
    page: int  # _NO_PAGE in a tick
    fault: bool
    victims: list[int]
    frames: list[list[int]]  # afterwards, in the policy's order: each frame's page and bits


def random_string(generator: random.Random, pages: int, length: int, writes: float = 0) -> str:
    """Returns a string that often comes back to recent pages, so that their bits matter."""
    string: list[int] = []
    for _ in range(length):
        again = string and generator.random() < 0.4
        string.append(generator.choice(string[-5:]) if again else generator.randrange(pages))
    return " ".join(f"{page}w" if generator.random() < writes else str(page) for page in string)


# The right answers

def record_answers(lab: Lab) -> dict[str, Any]:
    groups = lab.module["cases"](lab.seed) if "cases" in lab.module else {}
    return {case.key(): case.solve() for group in groups.values() for case in group}


def right_faults(bench: Bench, case: Case) -> int:
    faults: int = right_answer(bench, case)["faults"]
    return faults


def right_answer(bench: Bench, case: Question) -> Any:
    if bench.answers is None:
        return case.solve()
    if case.key() not in bench.answers:
        raise GraderError("this tree has no recorded answer for a check's string")
    return bench.answers[case.key()]


def _simulate(case: Case) -> dict[str, Any]:
    detailed = len(case.string.split()) <= LONGEST_DETAILED
    report = simulate([f"--policy={case.policy}", f"--frames={case.frames}",
                       f"--load-bit={case.load_bit}", "--format=list", "--file=-",
                       *(["--steps", "--table"] if detailed else ["--totals"])],
                      case.string.encode(), notes=False)
    steps = [Step(int(step["page"]), step["fault"], [int(page) for page in step["victims"]],
                  [[int(frame["page"]), _ACCESSED * frame["accessed"] + _DIRTY * frame["dirty"]
                    + _HAND * frame["hand"]] for frame in step["frames"]])
             for step in report.get("steps", []) if step["page"] is not None]
    return {"faults": report["faults"], "steps": steps}


# The student's kernel

def _boot(bench: Bench, cases: Sequence[Case], detail: int, instructions: int) -> guest.Boot:
    machine = guest.machine_with(["--policy", "fifo"])
    machine.tree, machine.memory = bench.tree, 24 * MIB
    machine.set_command(replay.PROGRAM)
    scripts, most_pages = [], 0
    for case in cases:
        items = [int(word.rstrip("w")) + _WRITE * word.endswith("w")
                 for word in case.string.split()]
        pages = max(item % _WRITE for item in items) + 1
        most_pages = max(most_pages, pages)
        tick = case.frames  # as in `sim` and `replay`, where students try their policies
        scripts += [_SCRIPT.pack(_SCRIPT_VERSION, case.policy.encode(), case.frames, tick,
                                 case.load_bit, detail, pages, len(items), 0),
                    struct.pack(f"<{len(items)}I", *items)]
    machine.files[replay.SCRIPT_FILE] = b"".join(scripts)
    machine.files[replay.PAGES_FILE] = b"".join(
        struct.pack("<I", page + 1) * (PAGE_SIZE // 4) for page in range(most_pages))
    return guest.boot(machine, instructions)


def _runs(boot: guest.Boot) -> list[list[Step]]:
    """Returns the steps of each run that reached its end."""
    runs = []
    for records in replay.split_runs(bytes(boot.output[link.REPLAY_STEPS])):
        steps, step = [], Step(_NO_PAGE, False, [], [])
        for kind, value in struct.iter_unpack("<II", records):
            if kind in (_HIT, _FAULT):
                step = step._replace(page=value, fault=kind == _FAULT)
            elif kind in (_DROPPED, _WRITTEN):
                step.victims.append(value)
            elif kind == _FRAME:
                step.frames.append([value, 0])
            elif kind == _BITS and step.frames:
                step.frames[-1][1] = value
            elif kind == _END_OF_STEP:
                steps.append(step)
                step = Step(_NO_PAGE, False, [], [])
        runs.append(steps)
    return runs


def _references(run: list[Step]) -> list[Step]:
    return [step for step in run if step.page != _NO_PAGE]


def _stopped(boot: guest.Boot) -> str:
    return boot.trouble or f"The replay did not finish:{boot.said()}"


def compare(bench: Bench, cases: Sequence[Case], in_place: bool = False) -> None:
    """Raises Wrong at the first eviction that differs, or with `in_place` if a frame has moved."""
    boot = _boot(bench, cases, _DETAIL_FRAMES, guest.INSTRUCTIONS)
    if boot.is_unfinished:
        raise Wrong(boot.trouble)
    runs = [_references(run) for run in _runs(boot)]
    for index, case in enumerate(cases):
        right = [Step(*step) for step in right_answer(bench, case)["steps"]]
        if index >= len(runs) or len(runs[index]) != len(right):
            raise Wrong(f"{_stopped(boot)}\nTo see it happen:\n  "
                        + _gdb_command(case, "continue"))
        for number, (found, wanted) in enumerate(zip(runs[index], right), start=1):
            if (found.page, found.fault, sorted(found.victims)) != \
                    (wanted.page, wanted.fault, sorted(wanted.victims)):
                raise Wrong(_difference(case, runs[index][:number], right[:number]))
            if in_place and _order(found) != _order(wanted):
                raise Wrong(_moved(case, number, found, wanted))
    boot.require_clean_end()


def count_faults(bench: Bench, case: Case, instructions: int) -> tuple[int, int]:
    """Counts on the host, from the evictions, so a policy cannot just claim a good result.

    Also returns the instructions that the run took.
    """
    boot = _boot(bench, [case], _DETAIL_STEPS, instructions)
    pages = [int(word.rstrip("w")) for word in case.string.split()]
    runs = _runs(boot)
    if f"{instructions:,} instructions" in boot.trouble:
        raise Wrong(f"{boot.trouble}\nA policy that is only slow is stopped here too: the limit is "
                    f"{instructions // len(pages):,} for a reference, with the kernel's own.")
    if boot.trouble or not runs or [step.page for step in _references(runs[0])] != pages:
        raise Wrong(_stopped(boot))
    boot.require_clean_end()

    resident: set[int] = set()
    faults = number = 0
    for step in runs[0]:
        if step.page != _NO_PAGE:
            number += 1
            faults += step.page not in resident
            resident.add(step.page)
        resident.difference_update(step.victims)
        if len(resident) > case.frames:
            raise Wrong(f"After reference {number}, {len(resident)} pages are in memory, but there "
                        f"are only {case.frames} frames. A policy may not set pool->capacity.")
    elapsed, idle = (boot.report.statistics.get(key) for key in ("elapsed_ns", "idle_ns"))
    return faults, elapsed - idle if isinstance(elapsed, int) and isinstance(idle, int) else 0


# Saying what went wrong

def _difference(case: Case, found: list[Step], right: list[Step]) -> str:
    number = len(right)
    stop = (f"vm break evict --reference {number}" if found[-1].victims else
            f"break replay_observe if 'replay.c'::run.total[0] == {number}")
    lines = [f"Under {case.policy} with {case.frames} frames, the first eviction that differs is "
             f"at reference {number}, to page {right[-1].page}: your policy evicted "
             f"{_pages(found[-1].victims)}, and should have evicted {_pages(right[-1].victims)}."]
    if number > 1:
        lines.append("The right state just before (A: accessed, D: dirty): "
                     + _state(right[-2].frames))
    lines += [_first_drift(found[:-1], right[:-1]), "To stop there:",
              "  " + _gdb_command(_cut(case, number), stop, "continue")]
    return "\n".join(line for line in lines if line)


def _moved(case: Case, number: int, found: Step, right: Step) -> str:
    return (f"Under {case.policy} with {case.frames} frames, the ring after reference {number} "
            f"should be {_order(right)}, but is {_order(found)}. Only the hand may move.\n"
            "To stop there:\n  "
            + _gdb_command(_cut(case, number), f"vm break evict --reference {number}", "continue"))


def _order(step: Step) -> str:
    return " ".join(str(page) for page, _ in step.frames)


def _cut(case: Case, references: int) -> Case:
    return case._replace(string=" ".join(case.string.split()[:references]))


def _gdb_command(case: Case, *commands: str) -> str:
    return shlex.join(["tools/faultline", "gdb", *case.options(),
                       *(word for command in commands for word in ("--ex", command)),
                       "--replay", *case.string.split()])


def _pages(pages: list[int]) -> str:
    return "page " + " and ".join(map(str, pages)) if pages else "nothing"


def _state(frames: list[list[int]]) -> str:
    return "  ".join(f"{'hand>' * bool(bits & _HAND)}{page}"
                     f"({'A' if bits & _ACCESSED else '-'}{'D' if bits & _DIRTY else '-'})"
                     for page, bits in frames)


def _first_drift(found: list[Step], right: list[Step]) -> str:
    """The cause often lies earlier than the wrong victim, in a bit or in the hand."""
    for number, (ours, theirs) in enumerate(zip(right, found), start=1):
        wanted, actual = ({page: bits for page, bits in step.frames} for step in (ours, theirs))
        opening = f"The trouble starts earlier. After reference {number},"
        for page in wanted:
            if (wanted[page] ^ actual.get(page, wanted[page])) & _ACCESSED:
                return f"{opening} the accessed bit of page {page} should " + (
                    "still be set." if wanted[page] & _ACCESSED else "have been cleared.")
        hands = [[page for page, bits in state.items() if bits & _HAND]
                 for state in (wanted, actual)]
        if all(hands) and hands[0] != hands[1]:
            return (f"{opening} the hand should rest on page {hands[0][0]}, but is on page "
                    f"{hands[1][0]}.")
        if not any(hands) and list(wanted) != list(actual):
            return (f"{opening} the queue should be {' '.join(map(str, wanted))} from the front, "
                    f"but is {' '.join(map(str, actual))}.")
    return ""
