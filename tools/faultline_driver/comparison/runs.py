"""Runs one program many times, each time with the same input."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from .. import link
from ..errors import Failure, warn
from ..machine import Machine
from ..report import Report
from ..session import Session
from ..simulator import Json, runs_of, simulate
from ..stdio import input_descriptor
from ..trace_file import TraceWriter

_ENDINGS = ("exit", "signal", "timeout")  # any other outcome is a failure of the machine
_WINDOWS = (6, 32)


class Runs:
    """`first` comes first. The others may then run in threads."""

    def __init__(self, machine: Machine, folder: Path, timeout: float | None) -> None:
        self._machine, self._folder, self._timeout = machine, folder, timeout
        self._input = folder / "input"
        self._has_input = False
        self._sessions: list[Session] = []
        self._is_stopped = False

    def first(self) -> Report:
        """Runs with all the frames. Shows the program's errors, and keeps what it reads."""
        stdin = None if os.isatty(0) else input_descriptor()
        self._has_input = stdin is not None
        with ExitStack() as stack:
            kept = stack.enter_context(open(self._input, "wb"))
            sinks: dict[int, link.Sink] = {link.STDOUT: _drop}
            if os.isatty(0):
                stdin = stack.enter_context(open(os.devnull, "rb")).fileno()
                sinks[link.INPUT_REQUEST] = lambda _: _refuse_terminal()
            session = stack.enter_context(Session(self._machine, sinks, stdin=stdin,
                                                  timeout=self._timeout, input_copy=kept.write))
            report = session.wait()
        return report

    def again(self, options: Mapping[str, str],
              sinks: Mapping[int, link.Sink] | None = None) -> Report:
        """Runs silently, with further boot options."""
        machine = copy.deepcopy(self._machine)
        machine.options.update(options)
        silent = dict.fromkeys([link.STDOUT, link.STDERR, link.MESSAGES], _drop)
        with open(self._input, "rb") as kept, Session(
                machine, {**silent, **(sinks or {})}, timeout=self._timeout,
                stdin=kept.fileno() if self._has_input else None) as session:
            self._sessions.append(session)
            if self._is_stopped:
                session.stop()
            report = session.wait()
        if report.outcome not in _ENDINGS:
            for message in report.messages:
                warn(message)
            report.exit_status()
        return report

    def optimal(self, sizes: list[int]) -> list[Json]:
        """Traces the program, and returns OPT's result at each size.

        The trace leaves references out, which can only lower OPT's count. So that count stays a
        lower bound, and with a window of half the frames it is a close one.
        """
        path = self._folder / "trace"
        writer = TraceWriter(str(path), [])
        window = max(_WINDOWS[0], min(min(sizes) // 2, _WINDOWS[1]))
        try:
            report = self.again({"trace": "fast", "trace-window": str(window)},
                                {link.REFERENCES: writer})
        finally:
            writer.close("for OPT")
        results = runs_of(simulate(["--policy=opt", f"--file={path}",
                                    *(f"--frames={frames}" for frames in sizes)], notes=False)
                          ) if report.outcome != "timeout" else [{} for _ in sizes]
        return [{"policy": "opt", "frames": frames, "ending": ending_of(report),
                 "faults": result.get("faults"), "writes": result.get("writebacks")}
                for frames, result in zip(sizes, results)]

    def stop(self) -> None:
        """Ends the runs that are under way, and any that start later."""
        self._is_stopped = True
        for session in self._sessions:
            session.stop()


def _drop(_data: bytes) -> None:
    pass


def _refuse_terminal() -> None:
    raise Failure("the program reads its input, and each run needs the same: "
                  "add `< FILE`, or `< /dev/null` for none")


def ending_of(report: Report) -> str:
    """Returns `exit 0`, `signal 11`, `out of memory` or `timeout`."""
    if report.outcome == "timeout":
        return "timeout"
    if report.statistics.get("oom_kills"):
        return "out of memory"
    return f"{report.outcome} {report.number}"


def result_of(report: Report) -> Json:
    """Returns a run's figures. A write takes a page to swap, or back to its file."""
    figures = report.statistics
    return {"ending": ending_of(report), "faults": figures.get("faults"),
            "writes": sum(int(figures.get(key, 0)) for key in ("swap_outs", "block_writes"))}
