"""Stops the machine just before it powers off, while there is still something to look at."""

from __future__ import annotations

from . import fault, kernel, names, symbols, words
from .running import Stop
from .settings import settings


def _outcome() -> str:
    report = fault.find_call(names.REPORT_OUTCOME)
    outcome = symbols.text(report.read_var("outcome")) if report else "unknown"
    kind, _, number = outcome.partition(" ")
    if kind == "exit":
        return f"The program exited with status {number}"
    if kind == "signal":
        return f"The program was killed by signal {number}"
    return f"The kernel has stopped, with the outcome `{outcome}`"


def _announce_end() -> None:
    if fault.find_call(names.PANIC):
        words.say("The kernel has panicked. `bt` shows where, and the `vm` commands still work.")
        return
    faults, evictions = kernel.counter(names.FAULTS), kernel.counter(names.EVICTIONS)
    totals = f", after {words.count(faults, 'fault')} and {words.count(evictions, 'eviction')}"
    words.say(f"{_outcome()}{'' if settings.is_replay else totals}.")
    if not settings.is_batch:
        back = "`vm back` returns to the last fault, and " if settings.is_recorded else ""
        words.say(f"The machine is about to power off: {back}`quit` leaves.")


def _announce_end_of_string() -> None:
    totals = [words.count(kernel.replay_total(f"{noun}s"), noun)
              for noun in ("reference", "fault", "eviction", "writeback")]
    words.say(f"The string has ended: {words.listing(totals)}.")


def install() -> None:
    Stop(symbols.location(names.POWER_OFF), announcement=_announce_end)
    if settings.is_replay:
        Stop(symbols.location(names.REPLAY_FINISH), announcement=_announce_end_of_string)
