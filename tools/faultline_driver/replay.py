"""Replays reference strings on the kernel.

The simulator's program reads the string and writes a script for each run. The kernel follows the
scripts and sends back records. The simulator's program turns those into the report:

    with Replay(["--policy=lru", "--frames=3", "--", "1", "2", "3", "1"]) as replay:
        records = run_replays([replay], machine_for([replay]))
        replay.report(records[0])

`replay_all` does all that for many strings in one boot, and returns the reports as JSON.
"""

from __future__ import annotations

import json
import os
import socket
import struct
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple

from . import extras, link, session
from .errors import MACHINE_FAILED, Failure
from .machine import Machine
from .report import Report
from .simulator import Json, failure_from, simulator_path
from .units import MIB, PAGE_SIZE

# These follow kernel/replay/script.h.
SCRIPT_FILE = ".faultline/replay"
PAGES_FILE = ".faultline/replay-pages"
_FILE_PAGES = 1024
_RECORD = struct.Struct("<II")
_END_OF_RUN = 255

PROGRAM = "replay"
_SPARE_SLOTS = 64
_SPARE_MEMORY = 24 * MIB  # for the kernel, the other files and the page tables


class Run(NamedTuple):
    policy: str
    frames: int


class ReplayFailure(Failure):
    """The kernel did not finish. `report` says how it ended, and `finished` after how many runs."""

    def __init__(self, message: str, status: int, report: Report, finished: int) -> None:
        super().__init__(message, status)
        self.report = report
        self.finished = finished


def _inherited() -> list[int]:
    """Returns the descriptors that this process was given, one of which --file <(...) may name."""
    given = []
    for descriptor in map(int, os.listdir("/dev/fd")):
        with suppress(OSError):  # that of the listing itself is closed by now
            if descriptor > 2 and os.get_inheritable(descriptor):
                given.append(descriptor)
    return given


class Replay:
    """One command line of the simulator, waiting for the kernel. Entering it reads the string.

    With `capture`, `report` returns the report, and notes on the input are dropped unless `notes`
    is set. Otherwise both are printed.
    """

    def __init__(self, words: Sequence[str], *, capture: bool = False, notes: bool = False) -> None:
        self._words = words
        self._capture = capture
        self._notes = notes

    def __enter__(self) -> Replay:
        with ExitStack() as cleanup:
            self._start(cleanup)
            self._read_scripts()
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._cleanup.close()

    def address_of(self, page: str) -> int | None:
        """Returns where a page of the string is in the replaying program's memory."""
        return next((address for address, label in self.labels.items() if label == page), None)

    def report(self, records: bytes) -> bytes:
        """Takes the kernel's records of this string's runs, and makes the report."""
        with suppress(OSError):  # if it refuses them, it says why
            self._socket.sendall(records)
            self._socket.shutdown(socket.SHUT_WR)
        return self._wait()

    def _start(self, cleanup: ExitStack) -> None:
        self._socket, far_end = socket.socketpair()
        cleanup.enter_context(self._socket)
        output = subprocess.PIPE if self._capture else None
        with far_end:
            self._process = cleanup.enter_context(subprocess.Popen(
                [simulator_path(), f"--kernel-socket={far_end.fileno()}", *self._words],
                stdout=output, stderr=None if self._notes else output,
                pass_fds=[far_end.fileno(), *_inherited()]))
        cleanup.callback(self._process.kill)

    def _read_scripts(self) -> None:
        with self._socket.makefile("rb") as stream:
            line = stream.readline()
            self.scripts = stream.read()
        if not line:
            self._wait()
        summary = json.loads(line)
        self.references: int = summary["references"]
        self.span = 1 + max(map(int, summary["labels"]))  # pages of address space
        self.runs = [Run(*run) for run in summary["runs"]]
        self.start_frames: dict[str, int] = summary["start_frames"]  # by label
        self.labels: dict[int, str] = {  # the pages as the user wrote them, by address
            summary["base"] + int(place) * PAGE_SIZE: label
            for place, label in summary["labels"].items()}

    def _wait(self) -> bytes:
        output, errors = self._process.communicate()
        if self._process.returncode != 0:
            raise failure_from(self._process.returncode, (errors or b"").decode(errors="replace"))
        return output or b""


def machine_for(replays: Sequence[Replay], machine: Machine | None = None) -> Machine:
    """Sets up a machine, or a new one, to make all the runs in turn, with enough memory."""
    machine = machine or Machine()
    extras.require("replay", "a replay on the kernel", machine.tree)
    scripts = b"".join(replay.scripts for replay in replays)
    machine.files[SCRIPT_FILE] = scripts
    machine.files[PAGES_FILE] = b"".join(
        struct.pack("<I", page + 1) * (PAGE_SIZE // 4)
        for page in range(min(max(replay.span for replay in replays), _FILE_PAGES)))
    machine.set_command(PROGRAM)

    pages = max(len(replay.labels) for replay in replays)
    machine.options["swap"] = str(pages + _SPARE_SLOTS)
    machine.options["history"] = str(pages + _SPARE_SLOTS)  # every page, as in the simulator
    needed = len(scripts) + pages * PAGE_SIZE * 21 // 10 + _SPARE_MEMORY  # a frame, a slot, tables
    machine.memory = max(machine.memory, -(-needed // MIB) * MIB)
    return machine


def split_runs(records: bytes) -> list[bytes]:
    """Returns the records of each run that has ended."""
    whole = records[:len(records) - len(records) % _RECORD.size]
    ends = [(index + 1) * _RECORD.size
            for index, (kind, _) in enumerate(_RECORD.iter_unpack(whole)) if kind == _END_OF_RUN]
    return [records[start:end] for start, end in zip([0, *ends], ends)]


def run_replays(replays: Sequence[Replay], machine: Machine,
                sinks: Mapping[int, link.Sink] | None = None,
                timeout: float | None = None,
                on_report: Callable[[Report], object] | None = None) -> list[bytes]:
    """Boots a machine from `machine_for`, and returns each replay's records."""
    records = bytearray()
    report = session.boot(machine, {**(sinks or {}), link.REPLAY_STEPS: records.extend},
                          timeout=timeout)
    if on_report:
        on_report(report)
    runs = split_runs(bytes(records))
    try:
        if report.exit_status() != 0 or len(runs) != sum(len(each.runs) for each in replays):
            raise Failure("the replay stopped before the end of the string", MACHINE_FAILED)
    except Failure as failure:
        raise ReplayFailure(str(failure), failure.status, report, len(runs)) from None
    remaining = iter(runs)
    return [b"".join(next(remaining) for _ in replay.runs) for replay in replays]


def replay_all(commands: Sequence[Sequence[str]], machine: Machine | None = None,
               sinks: Mapping[int, link.Sink] | None = None,
               timeout: float | None = None) -> list[Json]:
    """Returns what `simulator.simulate` would for each command line, but from one boot."""
    with ExitStack() as cleanup:
        replays = [cleanup.enter_context(Replay(["--json", *words], capture=True))
                   for words in commands]
        records = run_replays(replays, machine_for(replays, machine), sinks, timeout)
        reports = [replay.report(its) for replay, its in zip(replays, records)]
    return [json.loads(report) for report in reports]
