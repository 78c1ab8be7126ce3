"""Boots a student's kernel, and says in words how it ended if it ended badly."""

from __future__ import annotations

import argparse
import re
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from .. import link
from ..errors import Failure
from ..machine import Machine
from ..machine_options import KERNEL_OPTIONS
from ..report import Report
from ..session import Session
from .monitor import WATCHDOG_SECONDS, Monitor
from .verdict import GraderError, Wrong

INSTRUCTIONS = 50_000_000  # for a check, unless it asks for more

# The monitor looks now and then, and counts the firmware too. It steps in well past the limit, and
# the kernel's own exact count decides for a run that ends sooner; the host's speed never does.
_MARGIN_INSTRUCTIONS = 40_000_000
_LONGEST_NS = (WATCHDOG_SECONDS - 5) * 10**9

_BACKSTOP_SECONDS = 300
_MOST_BYTES = {link.STDOUT: 1 << 19, link.STDERR: 1 << 16, link.MESSAGES: 1 << 17,
               link.REPLAY_STEPS: 1 << 22}
_LINES_SHOWN = 8
_TODO_TEXT = "is not written yet"  # from lib/todo.h


class _EndlessOutput(Exception):
    pass


class Boot:
    """One run. `trouble` is empty if the kernel came to its own orderly end."""

    def __init__(self) -> None:
        self.output = {channel: bytearray() for channel in _MOST_BYTES}
        self.report = Report()
        self.trouble = ""

    @property
    def is_unfinished(self) -> bool:
        """Whether it stopped at a TODO, which needs no further explaining."""
        return _TODO_TEXT in self.trouble

    def text(self, channel: int) -> str:
        return self.output[channel].decode(errors="replace")

    def said(self, beginning: str = "") -> str:
        """Returns the kernel's first messages that begin so, and the program's complaints."""
        lines = [*self.report.messages, *self.text(link.STDERR).splitlines()]
        return _indented([line for line in lines if line.startswith(beginning)])

    def require_clean_end(self) -> None:
        if self.trouble:
            raise Wrong(self.trouble)
        if self.report.outcome == "audit":
            raise Wrong(f"The audit at the end found a broken rule or a leak:{self.said('audit')}")
        if (self.report.outcome, self.report.number) != ("exit", 0):
            raise Wrong(f"The program did not finish:{self.said()}")


def machine_with(options: Sequence[str]) -> Machine:
    """Returns a machine for options as `faultline run` takes them: ["--policy", "fifo"]."""
    parsers = {flag: parse for flag, _, parse, _ in KERNEL_OPTIONS}
    machine = Machine()
    try:
        for flag, value in zip(options[0::2], options[1::2]):
            machine.options.update(parsers[flag](value))
    except (KeyError, argparse.ArgumentTypeError) as error:
        raise GraderError(f"a check gives a bad option: {error}") from None
    return machine


def boot(machine: Machine, instructions: int = INSTRUCTIONS) -> Boot:
    """Runs the machine to its end, or to its limit."""
    result = Boot()

    def collect(channel: int, data: bytes) -> None:
        result.output[channel] += data
        if len(result.output[channel]) > _MOST_BYTES[channel]:
            raise _EndlessOutput

    sinks = {channel: partial(collect, channel) for channel in _MOST_BYTES}
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        monitor = Monitor(Path(folder), instructions + _MARGIN_INSTRUCTIONS)
        machine.qemu_arguments += monitor.arguments
        try:
            with Session(machine, sinks, timeout=_BACKSTOP_SECONDS) as session:
                result.report = session.report
                monitor.watch(session.process.kill)
                session.wait()
            result.trouble = _trouble(result.report, monitor, session.process.returncode,
                                      instructions)
        except _EndlessOutput:
            result.trouble = ("The kernel printed without end, so it was stopped. Look for a loop, "
                              "and take out any print calls. Its last lines:"
                              + _indented(result.report.messages[-3:]))
        except GraderError:
            raise
        except Failure as failure:
            raise GraderError(str(failure)) from None
        finally:
            monitor.close()
    return result


def _trouble(report: Report, monitor: Monitor, status: int, instructions: int) -> str:
    if monitor.problem or not monitor.booted:
        raise GraderError(f"QEMU did not start{report.detail}" if not monitor.problem
                          else f"QEMU cannot be used: {monitor.problem}")

    elapsed, idle = (report.statistics.get(key) for key in ("elapsed_ns", "idle_ns"))
    if not isinstance(elapsed, int) or not isinstance(idle, int):
        elapsed = idle = 0
    if monitor.limit_hit == "instructions" or elapsed - idle > instructions:
        return (f"The kernel hangs: it was still running after {instructions:,} instructions. "
                "Either a loop never ends, or a fault is reported as resolved and comes again."
                + _backtrace(report, "It was stopped in"))
    if monitor.limit_hit or elapsed > _LONGEST_NS:
        return ("The kernel hangs: every process is asleep, and nothing wakes them. They may be "
                "waiting for a page whose transit never ends, or be suspended for good.")

    if report.outcome == "panic":
        panics = [line for line in report.messages if "kernel panic: " in line]
        cause = panics[0].partition("kernel panic: ")[2] if panics else "no reason given"
        if _TODO_TEXT in cause:
            return cause
        return f"The kernel panicked: {cause}{_backtrace(report, 'It was in')}"
    if report.outcome == "triple-fault" or monitor.shutdown == "guest-reset":
        return ("Triple fault: the CPU could not deliver an exception, and reset. The kernel's own "
                "page tables, stack or descriptor tables were overwritten.")
    by_debug_exit = status > 0 and status % 2 == 1
    if report.outcome == "qemu-failed" and (by_debug_exit or monitor.shutdown == "guest-shutdown"):
        return "The kernel turned the machine off before the program had ended."
    if report.outcome == "timeout":
        raise GraderError(f"a boot was still within its limits after {_BACKSTOP_SECONDS} s of the "
                          "host's time; grade again when the host is less busy")
    if report.outcome in ("qemu-failed", "stopped"):
        raise GraderError(f"QEMU ended before the kernel did{report.detail}")
    return ""


def _backtrace(report: Report, opening: str) -> str:
    if "backtrace:" not in report.messages:
        return ""
    lines = report.messages[report.messages.index("backtrace:") + 1:]
    places = [re.sub(r"^\s*0x\w+\s*", "", line) for line in lines]
    return f"\n{opening}:{_indented([place for place in places if place])}"


def _indented(lines: Sequence[str]) -> str:
    return "".join(f"\n  {line[:300]}" for line in lines[:_LINES_SHOWN])
