"""Runs Python before or after one of GDB's own commands."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import gdb


class _Action(gdb.Command):  # type: ignore[misc]
    """Faultline runs this before or after some of GDB's commands."""

    def __init__(self, name: str, action: Callable[[], None]) -> None:
        super().__init__(name, gdb.COMMAND_MAINTENANCE)
        self._action = action

    def invoke(self, _argument: str, _from_terminal: bool) -> None:
        self._action()


def add(when: str, commands: Iterable[str], action: Callable[[], None]) -> None:
    """`when` is `hook` or `hookpost`. A GdbError from the action is the command's own error."""
    name = f"maintenance faultline{action.__name__.replace('_', '-')}"
    _Action(name, action)
    for command in commands:
        gdb.execute(f"define {when}-{command}\n{name}\nend")
