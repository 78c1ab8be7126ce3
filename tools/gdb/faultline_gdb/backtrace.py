"""Makes `bt` name each trap, and go on where a variable cannot be read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

import gdb
from gdb.FrameDecorator import FrameDecorator

from . import symbols, traps

_TRAP_NAMES = {traps.PAGE_FAULT: "page fault", 0x80: "system call"}
_FIRST_IRQ = 32


class _Trap(FrameDecorator):  # type: ignore[misc]
    """Stands where GDB would say `<signal handler called>`."""

    def function(self) -> str:
        vector = traps.pushed_at(self.inferior_frame()).vector
        other = "interrupt" if vector >= _FIRST_IRQ else f"exception {vector}"
        return f"<{_TRAP_NAMES.get(vector, other)}>"

    def address(self) -> None:
        return None


class _Variable(Protocol):
    """What GDB wants of one. Its own class for this differs from version to version."""

    def symbol(self) -> gdb.Symbol: ...

    def value(self) -> object: ...


class _Unreadable:
    def __init__(self, symbol: gdb.Symbol) -> None:
        self._symbol = symbol

    def symbol(self) -> gdb.Symbol:
        return self._symbol

    def value(self) -> str:
        return "<cannot be read>"


class _Call(FrameDecorator):  # type: ignore[misc]
    """Once there is a filter, GDB gives up at the first variable that it cannot read."""

    def function(self) -> str:
        return str(self.inferior_frame().name() or "??")

    def frame_args(self) -> list[_Variable]:
        return [self._readable(each) for each in super().frame_args() or []]

    def frame_locals(self) -> list[_Variable]:
        return [self._readable(each) for each in super().frame_locals() or []]

    def _readable(self, variable: _Variable) -> _Variable:
        try:
            self.inferior_frame().read_var(variable.symbol()).fetch_lazy()
        except gdb.MemoryError:
            return _Unreadable(variable.symbol())
        except gdb.error:
            pass  # it is optimised out, as GDB will say
        return variable


class _Interrupted(FrameDecorator):  # type: ignore[misc]
    """GDB would name the function before this one, since it takes %eip for a return address."""

    def function(self) -> str:
        return symbols.label_at(self.address()) or "??"

    def filename(self) -> str | None:
        symtab = gdb.find_pc_line(self.address()).symtab
        return symtab.filename if symtab else None

    def line(self) -> int | None:
        return gdb.find_pc_line(self.address()).line or None

    def frame_args(self) -> None:
        return None

    def frame_locals(self) -> None:
        return None


def _decorator_for(call: gdb.Frame) -> type[FrameDecorator]:
    if call.type() == gdb.SIGTRAMP_FRAME:
        return _Trap
    return _Interrupted if traps.is_at_first_instruction(call) else _Call


class _Filter:
    name = "faultline"
    priority = 100
    enabled = True

    def filter(self, frames: Iterable[FrameDecorator]) -> Iterable[FrameDecorator]:
        for frame in frames:
            yield _decorator_for(frame.inferior_frame())(frame.inferior_frame())


def install() -> None:
    gdb.frame_filters[_Filter.name] = _Filter()
