"""Keeps a breakpoint on an instruction that faults from stopping twice.

The instruction is begun, faults, and is begun again, so it passes its breakpoint two times. The
second is no news.
"""

from __future__ import annotations

import gdb

from . import kernel, names, paging, symbols, traps
from .running import Stop


def _state(eip: int) -> tuple[int, ...]:
    """Tells one execution of an instruction from another. A trap stub leaves all this as it was."""
    return kernel.current_pid(), eip, *map(paging.register, traps.GENERAL_REGISTERS)


def _breakpoints_at(address: int) -> list[gdb.Breakpoint]:
    return [each for each in gdb.breakpoints() if each.visible and each.enabled
            and any(place.address == address for place in getattr(each, "locations", []))]


class _Watcher(Stop):
    """Watches faults only from a stop in a program until one that is another instruction's."""

    def __init__(self) -> None:
        # Going backwards, QEMU cannot tell the stub's first instruction from the one that faulted.
        stub = symbols.label(names.PAGE_FAULT_STUB)
        second = gdb.selected_inferior().architecture().disassemble(stub, count=2)[1]["addr"]
        super().__init__(f"*{second:#x}", self._on_fault)
        self.enabled = False
        self._stopped_at: tuple[int, ...] = ()

    def on_stop(self, _event: gdb.StopEvent) -> None:
        if paging.in_user_mode():
            self._stopped_at = _state(paging.register("eip"))
            self.enabled = True

    def _on_fault(self) -> bool:
        _vector, _error, eip = paging.read_words(paging.register("esp"), 3)
        if _state(eip) == self._stopped_at:
            for breakpoint in _breakpoints_at(eip):
                breakpoint.ignore_count += 1
        else:
            self.enabled = False
        return False


def install() -> None:
    gdb.events.stop.connect(_Watcher().on_stop)
