"""Keeps `next`, `step` and `finish` in the process in which they began.

GDB knows a call by its stack and code addresses, and forked processes have the same ones. So when
the stepped process gives up the CPU, the command is broken off, and taken up again once that
process is back in the same call.
"""

from __future__ import annotations

from typing import NamedTuple

import gdb

from . import kernel, names, output, paging, running, symbols, traps
from .settings import settings


class _Origin(NamedTuple):
    command: str
    pid: int
    call: gdb.Frame  # in which the command should end
    line: int


_origin: _Origin | None = None
_guards: list[running.Stop] = []


def begin(command: str) -> None:
    """Runs before each of the commands."""
    global _origin
    _origin = None
    if gdb.selected_inferior().threads() and paging.in_user_mode():
        call = gdb.selected_frame().older() if command == "finish" else gdb.newest_frame()
        if call:
            _origin = _Origin(command, kernel.current_pid(), call, call.find_sal().line)
    _guards[0].enabled = _origin is not None


def _return_to(origin: _Origin) -> bool:
    """Says whether the process got back to its call, with no breakpoint on the way."""
    def run_to(address: int, stack: int) -> bool:
        return bool(running.run_until({f"*{address:#x}": lambda: (
            kernel.current_pid() == origin.pid and paging.register("esp") >= stack)}))

    trap = traps.latest()
    if not (trap and run_to(trap.eip, 0)):
        return False
    if origin.call.is_valid() and origin.call != gdb.newest_frame():
        return run_to(origin.call.pc(), int(origin.call.read_register("esp")))
    return True


def resume() -> None:
    """Runs when the process is about to give up the CPU."""
    while _origin and running.was_hit(_guards[0]) and _return_to(_origin):
        if _origin.command == "finish" or gdb.newest_frame().find_sal().line != _origin.line:
            running.show_place()
            return
        _guards[0].enabled = True
        output.execute(_origin.command)


def _on_stop(_event: gdb.StopEvent) -> None:
    _guards[0].enabled = False


def install() -> None:
    if settings.for_editor:  # which would take the hidden stop for the end of its step
        return
    guard = running.Stop(symbols.location(names.SCHEDULE))
    guard.enabled = False
    guard.commands = f"silent\npython {__name__}.resume()"
    _guards.append(guard)
    gdb.events.stop.connect(_on_stop)
    for command in ("next", "step", "finish"):
        gdb.execute(f"define hook-{command}\npython {__name__}.begin('{command}')\nend")
