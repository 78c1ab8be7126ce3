"""vm step, vm finish and vm back."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import gdb

from .. import changes, fault, kernel, names, running, stages, symbols, words
from ..settings import settings
from .base import Arguments, Command
from .breakpoints import announce_fault, fault_breakpoints
from .describe import NO_FAULT


def _is_in_fault() -> bool:
    return fault.find_call(names.FAULT_TAKE) is not None


def _is_at_stage() -> bool:
    call = gdb.newest_frame()
    if call.name() == names.COPY_PAGE:  # which the ramdisk uses too
        return bool(call.older().name() == names.COPY_ON_WRITE)
    return _is_in_fault()


def _check_run_goes_on() -> None:
    if fault.find_call(names.POWER_OFF):
        raise gdb.GdbError("The run is over, so there is nothing more to follow.")


def _restart(it: fault.Fault) -> str:
    if not it.trap:
        return "Done: the fault is over, and the kernel goes on with what it was doing."
    return (f"Restart: the kernel has returned, and the instruction at "
            f"{words.address(it.resumes_at)} is about to run again.")


def _follow(it: fault.Fault, stops: Mapping[str, Callable[[], str]]) -> None:
    """Runs until this fault reaches one of `stops` or ends. Other processes may run meanwhile."""
    if fault.find_call(names.REFUSE_ACCESS):
        raise gdb.GdbError("The kernel has refused this access, so it has no further stage and "
                           "is not retried.\n`bt` shows where it was made; `continue` goes on.")
    thread = kernel.current_thread()

    def is_ours() -> bool:
        return kernel.current_thread() == thread

    endings = {symbols.location(name): text for name, text in stages.FAILURES.items()}
    endings[f"*{it.resumes_at:#x}"] = lambda: _restart(it)
    endings[symbols.location(names.PROCESS_EXIT)] = lambda: (
        "The process has been killed, so the instruction is not retried.")
    within = {symbols.location(name): text for name, text in stops.items() if symbols.find(name)}

    before = changes.Snapshot()
    with running.disabled(fault_breakpoints()):
        reached = running.run_until({**dict.fromkeys(within, lambda: is_ours() and _is_at_stage()),
                                     **dict.fromkeys(endings, is_ours)})
    if reached:
        changes.show_since(before)
        words.say({**within, **endings}[reached]())
        running.show_place()


def _finish_eviction(call: gdb.Frame) -> None:
    """For one that no fault caused: a policy released the page, or the kernel needs the frame."""
    thread, before = kernel.current_thread(), changes.Snapshot()
    caller = f"*{call.older().pc():#x}"
    with running.disabled(fault_breakpoints()):
        if running.run_until({caller: lambda: kernel.current_thread() == thread}):
            changes.show_since(before)
            words.say("Done: the eviction is over.")
            running.show_place()


def _arrive_at_fault() -> None:
    announce_fault()
    words.say(stages.STAGES[names.FAULT_HANDLE]())
    running.show_place()


class Step(Command):
    """Run to the next stage of this fault, and show what changed.
    Usage: vm step

    The stages are: check, get a frame, choose a victim, write out (or drop),
    read in (or fill, or copy), map, and restart. A fault skips those that it
    does not need. Each stop is at the start of the function that does the stage,
    so `step` and `next` go on from there. Outside a fault, it runs to the next.

    An empty line repeats it."""

    needs_tables = False
    repeats = True

    def run(self, _arguments: Arguments) -> None:
        _check_run_goes_on()
        it = fault.current()
        if it:
            _follow(it, stages.STAGES)
        elif eviction := fault.find_call(names.EVICT):
            _finish_eviction(eviction)
        else:
            with running.disabled(fault_breakpoints()):
                if running.run_until({symbols.location(names.FAULT_HANDLE): _is_in_fault}):
                    _arrive_at_fault()


class Finish(Command):
    """Run until the faulting instruction is about to be retried.
    Usage: vm finish

    It shows all that the fault changed. If the kernel refuses the access, it
    stops there instead."""

    def run(self, _arguments: Arguments) -> None:
        _check_run_goes_on()
        it = fault.current()
        if it:
            _follow(it, {})
        elif eviction := fault.find_call(names.EVICT):
            _finish_eviction(eviction)
        else:
            raise gdb.GdbError(NO_FAULT)


class Back(Command):
    """Go back in time to the start of the previous fault.
    Usage: vm back

    It needs `faultline gdb --record`. In fault N it goes to fault N - 1, and
    between faults to the latest. Memory and registers are then as they were.
    GDB's reverse-stepi and reverse-continue work too.

    An empty line repeats it."""

    repeats = True

    def run(self, _arguments: Arguments) -> None:
        if not settings.is_recorded:
            raise gdb.GdbError("Going back needs a recording: start with `faultline gdb --record`.")
        it = fault.current()
        target = it.number - 1 if it and it.number else kernel.counter(names.FAULTS)
        if target < 1:
            raise gdb.GdbError("There is no earlier fault.")

        def is_target() -> bool:
            there = fault.current()
            return there is not None and there.number == target

        # Going backwards, each breakpoint on the way would cost a run of the recording.
        with running.disabled(list(gdb.breakpoints())):
            reached = running.run_until({symbols.location(names.FAULT_HANDLE): is_target},
                                        "reverse-continue")
        if reached:
            _arrive_at_fault()
