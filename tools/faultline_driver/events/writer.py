"""Writes the log of one boot, as its events arrive.

    with EventLog(path, machine, command) as log:
        report = log.end(session.boot(machine, log.sinks))
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress

from . import FORMAT, VERSION, Event
from .. import link
from ..errors import Failure, warn
from ..machine import Machine
from ..report import Report
from .context import Context
from .packed import Garbled, Unpacker

_encode = json.JSONEncoder(separators=(",", ":")).encode

# The outcomes with which the kernel did not reach its own end.
_CUT_SHORT = {
    "timeout": "the run timed out",
    "interrupted": "the run was interrupted",
    "panic": "the kernel panicked",
    "triple-fault": "the kernel had a triple fault",
    "stopped": "QEMU was stopped",
    "qemu-failed": "QEMU failed",
}


class EventLog:
    """Turns the machine's events on. The log gets its `end` record however the block is left.

    `files` are the host's paths of the machine's files, where `explain` will look for symbols.
    `labels` names a replay's pages, by address. `start_frames` has those that it starts with.
    """

    def __init__(self, path: str, machine: Machine, command: Sequence[str] = (), *,
                 files: Sequence[str | os.PathLike[str]] = (),
                 labels: Mapping[int, str] | None = None,
                 start_frames: Mapping[str, int] | None = None) -> None:
        machine.options["events"] = "1"
        self.sinks: dict[int, link.Sink] = {link.EVENTS: self._receive}
        self._path = path
        self._machine = machine
        self._header: Event = {
            "event": "header", "format": FORMAT, "version": VERSION, "command": list(command),
            "replay": labels is not None, "memory_bytes": machine.memory,
            "options": dict(machine.options)}
        if start_frames:
            self._header["start_frames"] = dict(start_frames)
        self._host_paths = {os.path.basename(file): os.path.abspath(file) for file in files}
        self._identities: dict[str, Event] = {}
        self._unpacker = Unpacker()
        self._context = Context(labels or {})
        self._count = 0
        self._time = 0
        self._damage = ""
        self._report: Report | None = None

    def __enter__(self) -> EventLog:
        try:
            self._file = open(self._path, "w", encoding="ascii")
        except OSError as error:
            raise self._write_failure(error) from None
        self._write(self._header, flush=True)
        return self

    def end(self, report: Report) -> Report:
        """Notes how the boot ended, and returns the report."""
        self._report = report
        return report

    def __exit__(self, _type: object, exception: BaseException | None, _trace: object) -> None:
        report = self._report or getattr(exception, "report", None) or Report()
        problem = self._problem(report)
        end: Event = {"event": "end", "time_ns": self._time, "events": self._count,
                      "complete": not problem, "outcome": report.outcome or None}
        if problem:
            end["problem"] = problem
        if report.outcome in ("exit", "signal"):
            end["status"] = report.exit_status()
        try:
            self._write({**end, "statistics": report.statistics}, flush=True)
        finally:
            with suppress(OSError):  # it would only fail again at what _write has reported
                self._file.close()
        if self._damage:
            warn(f"the event log stops early: {self._damage}")

    def _problem(self, report: Report) -> str:
        """Says why the log is not the whole run, or returns nothing."""
        if self._damage:
            return self._damage
        if not report.outcome:
            return "the run was interrupted"
        if report.outcome in _CUT_SHORT:
            return _CUT_SHORT[report.outcome]
        return "the last event was cut short" if self._unpacker.is_mid_event else ""

    def _receive(self, data: bytes) -> None:
        if self._damage:
            return
        try:
            for event in map(self._context.complete, self._unpacker.feed(data)):
                if event["event"] == "exec" and isinstance(event.get("program"), str):
                    event.update(self._identify(event["program"]))
                self._write(event)
                self._count += 1
                self._time = event["time_ns"]
        except Garbled as error:
            self._damage = str(error)

    def _identify(self, program: str) -> Event:
        """Returns what it takes to find the program's symbols later, and to know them for its."""
        if program not in self._identities:
            identity: Event = {}
            data = self._machine.files.get(program)
            if data is None:
                with suppress(OSError):
                    data = (self._machine.tree / "build/user" / program).read_bytes()
            elif program in self._host_paths:
                identity["path"] = self._host_paths[program]
            if data is not None:
                identity["sha256"] = hashlib.sha256(data).hexdigest()
            self._identities[program] = identity
        return self._identities[program]

    def _write(self, event: Event, flush: bool = False) -> None:
        try:
            self._file.write(_encode(event) + "\n")
            if flush:
                self._file.flush()
        except OSError as error:
            raise self._write_failure(error) from None

    def _write_failure(self, error: OSError) -> Failure:
        return Failure(f"--events: cannot write '{self._path}': {error.strerror}")
