"""Keeps GDB's output and the guest's in order. The driver prints the guest's, a little later."""

from __future__ import annotations

import os
import select
from pathlib import Path

import gdb

from .settings import settings

_PATIENCE_SECONDS = 30


def _has_windows() -> bool:
    """Says whether GDB draws the whole screen, as after `layout src`."""
    try:
        return not settings.is_batch and "(has focus)" in gdb.execute("info win", to_string=True)
    except gdb.error:  # this GDB was built without them
        return False


def execute(command: str) -> None:
    """Runs a command that prints. From Python, GDB would print it on top of its windows."""
    gdb.write(gdb.execute(command, to_string=_has_windows()) or "")


def _hold_if_needed() -> None:
    """The driver would print on top of the windows too, so it leaves the output to us."""
    if _has_windows():
        Path(settings.held_output_file).touch()


def wait_for_guest() -> None:
    """Returns once all that the guest has sent is printed."""
    request, reply = (os.open(pipe, os.O_RDWR) for pipe in settings.flush_pipes)
    try:
        os.write(request, b"?")
        if select.select([reply], [], [], _PATIENCE_SECONDS)[0]:
            os.read(reply, 1)
    finally:
        os.close(request)
        os.close(reply)
    held = Path(settings.held_output_file)
    if held.exists():
        gdb.write(held.read_text("utf-8", "replace").replace("\0", ""))
        held.unlink()


def _on_continue(_event: gdb.ContinueEvent) -> None:
    gdb.flush()
    _hold_if_needed()


def install() -> None:
    gdb.events.cont.connect(_on_continue)
