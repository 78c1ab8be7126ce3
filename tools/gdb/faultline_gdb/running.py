"""Lets the machine run until it reaches a place that a command is waiting for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import gdb

from . import output
from .settings import settings

Condition = Callable[[], bool]


class Filtered(gdb.Breakpoint):  # type: ignore[misc]
    """A breakpoint that stops only if it `applies`, and can then `announce` why."""

    has_applied = False  # GDB reports all that are at one place as hit, even those that declined

    def applies(self) -> bool:
        raise NotImplementedError

    def announce(self) -> None:
        raise NotImplementedError

    def stop(self) -> bool:
        # QEMU ignores a Ctrl-C that comes while it waits for this answer.
        self.has_applied = _was_interrupted() or self.applies()
        return self.has_applied


class Stop(Filtered):
    """A breakpoint that the user does not see. It prints nothing itself."""

    def __init__(self, location: str, condition: Condition = lambda: True,
                 announcement: Callable[[], None] = lambda: None) -> None:
        super().__init__(location, internal=True)
        self.silent = True
        self._condition, self._announcement = condition, announcement

    def applies(self) -> bool:
        return self._condition()

    def announce(self) -> None:
        self._announcement()


_last_hit: list[gdb.Breakpoint] = []


def _was_interrupted() -> bool:
    return os.path.exists(settings.interrupt_file)


def _on_continue(_event: gdb.ContinueEvent) -> None:
    Path(settings.interrupt_file).unlink(missing_ok=True)


def _on_stop(event: gdb.StopEvent) -> None:
    _last_hit[:] = [hit for hit in getattr(event, "breakpoints", [])
                    if not isinstance(hit, Filtered) or hit.has_applied]
    if _last_hit and _was_interrupted():
        _last_hit.clear()
        gdb.write("Interrupted.\n")
    for hit in _last_hit:
        if isinstance(hit, Filtered):
            hit.announce()


def was_hit(breakpoint: gdb.Breakpoint) -> bool:
    return breakpoint in _last_hit


def run_until(places: Mapping[str, Condition], command: str = "continue") -> str | None:
    """Returns the location that was reached, or None if something else stopped the machine."""
    stops = {location: Stop(location, condition) for location, condition in places.items()}
    _last_hit.clear()
    try:
        output.execute(command)
        return next((location for location, stop in stops.items() if was_hit(stop)), None)
    finally:
        for stop in stops.values():
            stop.delete()


@contextmanager
def disabled(breakpoints: list[gdb.Breakpoint]) -> Iterator[None]:
    enabled = [each for each in breakpoints if each.enabled]
    for each in enabled:
        each.enabled = False
    try:
        yield
    finally:
        for each in enabled:
            each.enabled = True


def show_frame() -> None:
    output.execute("frame")


def show_place() -> None:
    """Prints the function and the source line, as GDB does when it stops."""
    # At the start of inlined code GDB pretends to be at its call, and a step only ends that.
    while (place := gdb.newest_frame().find_sal()).symtab and not place.pc:
        gdb.execute("with suppress-cli-notifications -- step", to_string=True)
    show_frame()


def install() -> None:
    gdb.events.cont.connect(_on_continue)
    gdb.events.stop.connect(_on_stop)
