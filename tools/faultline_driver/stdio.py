"""Runs a machine on the user's own stdin, stdout and stderr: as a filter, or as a console."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Mapping

from . import extras, link
from .machine import Machine
from .report import Report
from .session import Session, boot


def is_interactive() -> bool:
    """Says whether a person at a terminal both types the input and reads the output."""
    return os.isatty(0) and os.isatty(1)


def input_descriptor() -> int | None:
    """Returns stdin, or None if it is known to be empty; the machine then needs no disk for it."""
    return None if os.path.samestat(os.fstat(0), os.stat(os.devnull)) else 0


def _boot_as_filter(machine: Machine, sinks: Mapping[int, link.Sink] | None,
                    timeout: float | None) -> Report:
    terminals = sum(1 << descriptor for descriptor in (1, 2) if os.isatty(descriptor))
    if terminals and not extras.missing("host", machine.tree):
        machine.options.setdefault("terminals", str(terminals))

    with Session(machine, sinks, stdin=input_descriptor(), timeout=timeout) as session:
        def interrupt(*_signal: object) -> None:
            signal.signal(signal.SIGINT, usual)  # a second Ctrl-C does not wait for the report
            session.end_early("interrupted")

        usual = signal.getsignal(signal.SIGINT)
        if machine.can_end_early and usual != signal.SIG_IGN:
            signal.signal(signal.SIGINT, interrupt)
        return session.wait()


def boot_on_stdio(machine: Machine, sinks: Mapping[int, link.Sink] | None = None,
                  timeout: float | None = None) -> Report:
    """Runs the machine to its end, on the terminal if `machine.console` is set."""
    if not machine.console:
        return _boot_as_filter(machine, sinks, timeout)

    import termios  # here, because most runs can start without it

    # Skipping idle time would make the guest's clock race, and a core spin, while the user thinks.
    machine.icount = None
    # QEMU makes the terminal raw and non-blocking, and cannot undo that when it is killed.
    modes = termios.tcgetattr(0)
    try:
        report = boot(machine, sinks, timeout=timeout)
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, modes)
        os.set_blocking(0, True)
        os.set_blocking(1, True)

    if report.outcome == "stopped":  # by Ctrl-A X, or by closing the window
        report.outcome = "exit"
    elif report.outcome == "panic":
        print("\nThe kernel's last messages again, with symbols:", *report.messages,
              sep="\n", file=sys.stderr)
    return report
