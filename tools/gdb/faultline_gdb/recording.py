"""Keeps GDB between the two ends of a recording."""

from __future__ import annotations

import gdb

from . import hooks, names, running, symbols, words
from .settings import settings

_BACKWARDS = ("continue", "step", "stepi", "next", "nexti", "finish")


def now() -> int:
    """Returns how many instructions into the recording the machine is, or 0 without one."""
    if not settings.is_recorded:
        return 0
    answer = gdb.execute("monitor info replay", to_string=True)
    return int(answer.partition("instruction count = ")[2].split()[0])


def _guard_end(_event: gdb.StopEvent | None = None) -> None:
    """Past its end QEMU quits. Going backwards clears QEMU's stop, so each stop sets it anew."""
    last = (settings.recording_cut_at or 0) - 1
    if now() < last:
        gdb.execute(f"monitor replay_break {last}")
    else:
        words.say("The recording ends here. `vm back` returns to the last fault.")


class _Start(running.Stop):
    """Before kernel_main come the BIOS and the loader, which have neither symbols nor paging."""

    def __init__(self) -> None:
        super().__init__(symbols.location(names.KERNEL_MAIN))
        self._time: int | None = None

    def applies(self) -> bool:
        is_back, self._time = self._time is not None, now()
        return is_back

    def announce(self) -> None:
        words.say("This is the start of the kernel, and GDB goes back no further.")
        running.show_frame()

    def _refuse_to_pass(self) -> None:
        if self._time is None or now() <= self._time:
            raise gdb.GdbError("There is nothing before the start of the kernel. "
                               "`continue` goes forwards.")

    def guard(self) -> None:
        hooks.add("hook", [f"reverse-{each}" for each in _BACKWARDS], self._refuse_to_pass)


def install() -> None:
    if settings.is_recorded:
        _Start().guard()
    if settings.recording_cut_at:
        _guard_end()
        gdb.events.stop.connect(_guard_end)
