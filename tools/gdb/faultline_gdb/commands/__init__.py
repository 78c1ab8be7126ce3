"""The `vm` commands. A command's docstring is its help."""

from __future__ import annotations

import gdb

from . import breakpoints, describe, move, policy, tables, walk, watch


class Vm(gdb.Command):  # type: ignore[misc]
    """Follow page faults, and look at virtual memory.
These commands read the real tables, and change nothing in the machine.
Start with `vm break` and `continue`; then try `vm fault` and `vm step`."""

    def __init__(self) -> None:
        super().__init__("vm", gdb.COMMAND_USER, gdb.COMPLETE_NONE, prefix=True)

    def invoke(self, argument: str, _from_terminal: bool) -> None:
        if argument:
            raise gdb.GdbError(f"There is no command `vm {argument}`. `help vm` lists them.")
        gdb.execute("help vm")


def install() -> None:
    Vm()
    for command in (breakpoints.Break, watch.Watch, describe.Fault, move.Step, move.Finish,
                    move.Back, walk.Walk, tables.Maps, tables.Frames, tables.Swap, tables.Procs,
                    policy.Policy):
        command()
