"""Keeps GDB's symbols those of the program that runs.

All programs are linked at the same addresses, so only one can have its symbols loaded. Changing
them makes GDB look up each breakpoint again; one that the new program lacks waits, pending.
"""

from __future__ import annotations

import gdb

from . import kernel, names, symbols, words
from .running import Stop
from .settings import settings

_loaded = ""  # the guest's name for the program
_last_pid = 0
_watchers: list[Stop] = []


def quoted(path: str) -> str:
    """Returns a file's name as one word of a GDB command."""
    return '"' + path.replace("\\", "\\\\").replace('"', '\\"') + '"'


def load(program: str) -> None:
    global _loaded
    if program == _loaded:
        return
    if _loaded in settings.programs:
        gdb.execute(f"remove-symbol-file {quoted(settings.programs[_loaded])}", to_string=True)
    _loaded = program
    if program in settings.programs:
        path, offset = settings.programs[program], settings.load_offsets[program]
        gdb.execute(f"add-symbol-file {quoted(path)} -o {offset:#x}", to_string=True)


def _follow() -> bool:
    """Loads the running program's symbols. As a breakpoint's condition, it never stops."""
    process = kernel.current_process()
    if process and process.program:
        load(process.program)
    return False


def on_stop() -> None:
    global _last_pid
    _follow()
    pid = kernel.current_pid()
    if _last_pid and pid != _last_pid and pid > 1:
        gdb.write(f"[Switching to {words.process(pid)}]\n")
    _last_pid = pid


def _may_be_in_a_program(breakpoint: gdb.Breakpoint) -> bool:
    if not breakpoint.visible or not breakpoint.location:
        return False
    try:
        places = gdb.decode_line(breakpoint.location)[1] or []
    except gdb.error:
        return True
    return not all(place.symtab and place.symtab.objfile.filename == settings.kernel
                   for place in places)


def _on_new_breakpoint(breakpoint: gdb.Breakpoint) -> None:
    """Watching every switch slows the machine, so that waits until a breakpoint needs it."""
    if _may_be_in_a_program(breakpoint):
        for watcher in _watchers:
            watcher.enabled = True


def install() -> None:
    load(settings.first_program)
    for function in (names.CONTEXT_SWITCH, names.PROGRAM_STARTS):
        _watchers.append(Stop(symbols.location(function), _follow))
        _watchers[-1].enabled = False
    gdb.events.breakpoint_created.connect(_on_new_breakpoint)
