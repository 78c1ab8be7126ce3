"""Stops when a program is about to die of its own mistake, and selects the line that made it."""

from __future__ import annotations

import gdb

from . import fault, kernel, names, running, symbols, traps, words
from .settings import settings

_SIGNALS = {4: "SIGILL", 5: "SIGTRAP", 6: "SIGABRT", 7: "SIGBUS", 8: "SIGFPE", 11: "SIGSEGV"}

_refusal_seen: tuple[int, int] | None = None  # if the last stop was in one


def _refusal() -> tuple[int, int] | None:
    if not fault.find_call(names.REFUSE_ACCESS):
        return None
    return kernel.current_pid(), kernel.counter(names.FAULTS)


def _is_crash() -> bool:
    """A signal that the program handles does not come this way."""
    call = gdb.newest_frame()
    process = call.read_var("process")
    return (int(call.read_var("signal")) in _SIGNALS and not process["fatal_signal"]
            and int(process["thread"]["id"]) == kernel.current_pid()
            and not (_refusal_seen and _refusal_seen == _refusal()))


def _guilty_call() -> gdb.Frame | None:
    """Passes over library code that has no source, such as a strlen that was given NULL."""
    call = innermost = traps.program_call()
    while call and not call.find_sal().symtab:
        call = call.older()
    return call or innermost


def _announce() -> None:
    signal = _SIGNALS[int(gdb.newest_frame().read_var("signal"))]
    words.say(f"Stopped before {signal} ends {words.process(kernel.current_pid())}.")
    if call := _guilty_call():
        call.select()
        running.show_frame()
    if not settings.is_batch:
        explain = "`vm fault` explains the access, " if _refusal() else ""
        words.say(f"{explain}`bt` and `print` show the program, and `continue` lets it end.")


def _on_stop(_event: gdb.StopEvent) -> None:
    global _refusal_seen
    _refusal_seen = _refusal()


def install() -> None:
    running.Stop(symbols.location(names.SIGNAL_FORCE), _is_crash, _announce)
    gdb.events.stop.connect(_on_stop)
