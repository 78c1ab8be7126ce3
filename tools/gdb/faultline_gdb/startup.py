"""Sets GDB up, connects it to QEMU, and runs to the first stop."""

from __future__ import annotations

import struct

import gdb

from . import (backtrace, commands, connection, crashes, endings, metronome, names, output, paging,
               pending, printers, programs, recording, retries, running, stepping, symbols, traps,
               words)
from .settings import settings

_OPTIONS = [
    "confirm off",
    "pagination off",
    "breakpoint pending on",  # it may be meant for a program that has not started yet
    "trust-readonly-sections on",  # code is read from the file, which saves requests
    "breakpoint always-inserted on",  # which saves requests at each stop
    "print symbol-loading off",
    "print inferior-events off",
    "remote query-attached-packet off",  # so that `quit` ends the machine, and does not let it go
    "remote noack-packet on",  # which the relay understands, and which halves its work
    "remotetimeout 60",  # going backwards runs the recording again
]
_ELF_ENTRY = struct.Struct("<24xI")


def _first_place() -> tuple[str, running.Condition, str]:
    """Returns where to stop first, on what condition, and what to call that place."""
    if settings.from_boot:
        return symbols.location(names.KERNEL_MAIN), lambda: True, "the start of the kernel"
    if settings.is_replay:
        return symbols.location(names.REPLAY_NEXT), lambda: True, "the start of the string"
    try:
        gdb.parse_and_eval("&main")
        return "main", paging.in_user_mode, f"main of {settings.first_program}"
    except gdb.error:
        with open(settings.programs[settings.first_program], "rb") as file:
            entry, = _ELF_ENTRY.unpack(file.read(_ELF_ENTRY.size))
        entry += settings.load_offsets[settings.first_program]
        return f"*{entry:#x}", paging.in_user_mode, f"the entry point of {settings.first_program}"


def _greet(place: str) -> None:
    gdb.write(f"Stopped at {place}.\n")
    running.show_place()
    if settings.is_batch:
        return
    back = "; `vm back` goes backwards" if settings.is_recorded else ""
    gdb.write("\nTry `vm break`, then `continue`, to stop at the next page fault.\n"
              "There, `vm fault` explains it, and `vm step` follows it stage by stage.\n"
              f"`help vm` lists the other commands{back}.\n")


def _run_to_first_stop() -> None:
    location, condition, place = _first_place()
    if settings.for_editor:  # which sets its own breakpoints, and then continues
        gdb.Breakpoint(location, temporary=True)
    elif running.run_until({location: condition}):
        _greet(place)
    else:
        words.say(f"The machine did not reach {place}. With --from-boot, GDB starts before the "
                  "first fault.")


def before_stop_is_shown() -> None:
    if gdb.selected_inferior().threads():
        output.wait_for_guest()
        programs.on_stop()


def start(settings_file: str) -> None:
    settings.load(settings_file)
    for option in _OPTIONS:
        gdb.execute(f"set {option}")
    gdb.execute(f"directory {programs.quoted(settings.tree)}", to_string=True)
    gdb.execute(f"file {programs.quoted(settings.kernel)}", to_string=True)
    connection.connect()
    if settings.skips_idle_time:
        metronome.start()
    for part in (running, output, traps, backtrace, printers, programs, pending, retries, stepping,
                 crashes, endings, recording, commands):
        part.install()
    # Python's own stop event comes only after GDB has printed where it stopped.
    gdb.execute(f"define hook-stop\npython {__name__}.before_stop_is_shown()\nend")
    if not settings.for_editor:
        gdb.events.gdb_exiting.connect(connection.disconnect)
    _run_to_first_stop()
