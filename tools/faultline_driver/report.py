"""How a boot ended, and the exit status and statistics that follow from it."""

from __future__ import annotations

from . import errors
from .errors import Failure

STATISTICS_VERSION = 1

# Outcome: exit status, and what to say. With None, the user knows already.
_FAILURES: dict[str, tuple[int, str | None]] = {
    "not-found": (errors.NOT_FOUND, "the kernel found no such program"),
    "not-loadable": (errors.NOT_LOADABLE, None),
    "usage": (errors.USAGE, None),
    "audit": (errors.MACHINE_FAILED, "the kernel's audit found a broken rule or a leak"),
    "panic": (errors.MACHINE_FAILED, "the kernel panicked"),
    "timeout": (errors.TIMEOUT, "timed out"),
    "interrupted": (errors.SIGNAL_BASE + 2, None),
    "triple-fault": (errors.MACHINE_FAILED,
                     "triple fault: the CPU could not deliver an exception, nor the double fault "
                     "that followed; suspect the IDT, the kernel's stack or its page tables"),
    "stopped": (errors.MACHINE_FAILED, "QEMU was stopped before the kernel had finished"),
    "qemu-failed": (errors.MACHINE_FAILED, "QEMU failed"),
}


class Report:
    """`outcome` is one of the kernel's (docs/host-link.md), or else one of the driver's:

    timeout, interrupted, triple-fault, stopped (QEMU was told to quit) and qemu-failed.
    """

    def __init__(self) -> None:
        self.outcome = ""
        self.number = 0  # the status after `exit`, or the signal after `signal`
        self.detail = ""  # what the driver can add to one of its own outcomes
        self.statistics: dict[str, int | str] = {}
        self.messages: list[str] = []  # the kernel's last lines, with code addresses named

    def take_line(self, line: str) -> None:
        """Takes in one line of the report channel."""
        key, _, value = line.partition(" ")
        if key == "outcome":
            self.outcome, _, number = value.partition(" ")
            self.number = int(number) if number.isdecimal() else 0
        else:
            self.statistics[key] = int(value) if value.isdecimal() else value

    def exit_status(self) -> int:
        """Returns the program's exit status, or raises the Failure that says why it has none."""
        if self.outcome == "exit":
            return self.number
        if self.outcome == "signal":
            return errors.SIGNAL_BASE + self.number
        status, text = _FAILURES.get(
            self.outcome, (errors.MACHINE_FAILED, f"the kernel reported '{self.outcome}'"))
        raise Failure(f"{text}{self.detail}" if text else "", status)

    def ratios(self) -> dict[str, float]:
        """Returns what follows from the kernel's times. docs/thrashing.md explains each."""
        keys = ("elapsed_ns", "idle_ns", "fault_ns", "fault_wait_ns")
        elapsed, idle, in_faults, waiting = (int(self.statistics.get(key, 0)) for key in keys)
        working = elapsed - idle - (in_faults - waiting)
        ratios = {}
        if elapsed > 0:
            ratios["cpu_utilisation"] = round(1 - idle / elapsed, 6)
        if in_faults > 0 and working > 0:
            ratios["effective_access_ns"] = round((working + in_faults) / working, 4)
        return ratios

    def statistics_json(self) -> str:
        """Returns the text of a --stats file."""
        import json  # here, because most runs can start without it

        figures: dict[str, object] = {"version": STATISTICS_VERSION, **self.statistics,
                                      **self.ratios()}
        return json.dumps(figures, indent=2) + "\n"
