"""Tells a breakpoint for a program that has not started from one that is mistyped.

GDB knows only the kernel and the running program, so it makes both kinds pending.
"""

from __future__ import annotations

import difflib
import re
import subprocess

import gdb

from . import hooks, programs, words
from .settings import settings

_COMMANDS = ("break", "tbreak", "hbreak", "thbreak")
_new: list[gdb.Breakpoint] = []


def _programs_with(location: str) -> list[str]:
    """Asks a second GDB, which can load one program after another without disturbing this one."""
    commands = [command for path in settings.programs.values()
                for command in (f"file {programs.quoted(path)}", "echo @\\n", f"break {location}",
                                "delete")]
    answers = subprocess.run([settings.gdb, "-nx", "-batch", "-iex", "set auto-load off",
                              *(f"-ex={command}" for command in commands)],
                             stdin=subprocess.DEVNULL, capture_output=True, text=True,
                             errors="replace").stdout.split("@\n")[1:]
    return [name for name, answer in zip(settings.programs, answers)
            if re.search(r"^Breakpoint \d+ at ", answer, re.MULTILINE)]


def _suggestion(location: str) -> str:
    choices = gdb.execute(f"with max-completions unlimited -- complete break {location[:1]}",
                          to_string=True)
    name, colon, rest = location.partition(":")
    close = difflib.get_close_matches(name, choices.split()[1::2], n=1, cutoff=0.8)
    return f"\nDid you mean `{close[0]}{colon}{rest}`?" if close and close != [name] else ""


def _forget_breakpoints() -> None:
    _new.clear()


def _check_breakpoints() -> None:
    for breakpoint in [each for each in _new if each.is_valid() and each.pending]:
        number, location = breakpoint.number, breakpoint.location
        found = _programs_with(location)
        if not found:
            breakpoint.delete()
            raise gdb.GdbError(f"Neither the kernel nor any program has `{location}`, so "
                               f"breakpoint {number} is deleted.{_suggestion(location)}")
        words.say(f"It waits for a program that has it: {words.listing(sorted(found), most=5)}.")


def install() -> None:
    if not settings.for_editor:  # which marks a pending breakpoint in its own way
        gdb.events.breakpoint_created.connect(_new.append)
        hooks.add("hook", _COMMANDS, _forget_breakpoints)
        hooks.add("hookpost", _COMMANDS, _check_breakpoints)
