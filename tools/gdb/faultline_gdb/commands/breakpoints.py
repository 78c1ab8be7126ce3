"""vm break."""

from __future__ import annotations

from typing import NamedTuple

import gdb

from .. import fault, files, kernel, names, paging, running, stages, symbols, words, x86
from ..settings import settings
from .base import Arguments, Command, UsageError


class Kind(NamedTuple):
    function: str  # which the kernel calls once it knows that this is the kind
    noun: str
    counters: list[str]  # their sum is how many there have been


KINDS = {
    "any": Kind(names.FAULT_HANDLE, "fault", [names.FAULTS]),
    "zero": Kind(names.FILL_PAGE, "zero-fill fault", [names.ZERO_FILLS]),
    "file": Kind(names.FILL_PAGE, "file fault", [names.FILE_READS]),
    "swap": Kind(names.SWAP_IN, "swap fault", [names.SWAP_INS]),
    "cow": Kind(names.COPY_ON_WRITE, "copy-on-write fault",
                [names.COW_COPIES, names.COW_TAKEOVERS]),
    "segv": Kind(names.REFUSE_ACCESS, "refused access", []),
    "evict": Kind(names.EVICT, "eviction", [names.EVICTIONS]),
}


def _so_far(kind: str) -> int:
    return sum(map(kernel.counter, KINDS[kind].counters)) if paging.is_on() else 0


def announce_fault() -> None:
    it = fault.current()
    if it:
        words.say(f"{fault.headline(it)} {fault.diagnosis(it)}")


class FaultBreakpoint(running.Filtered):
    """An ordinary breakpoint to `info breakpoints`, `disable` and `delete`."""

    def __init__(self, kind: str, page: int | None, numbers: dict[str, int]) -> None:
        super().__init__(symbols.location(KINDS[kind].function))
        self._kind, self._page = kind, page
        self._pid, self._nth = numbers.get("--pid"), numbers.get("--nth")
        self._reference = numbers.get("--reference")
        self._last_fault: int | None = None
        if self._nth:
            # A fault is counted as it begins; the others, when they are done.
            self._count = self._nth - (kind != "any")
            self._set_alarms()

    def _set_alarms(self) -> None:
        """Each stop takes milliseconds, so the breakpoint sleeps until the count is right.

        Marks wake it: see kernel/extras/debugger/marks.c. Going backwards, the next count's does.
        """
        self._can_sleep = bool(symbols.find(names.MARKS)) and hasattr(self, "locations")  # GDB 13
        if self._can_sleep:
            marks = symbols.variable(names.MARKS)
            for count in range(self._count, self._count + 1 + settings.is_recorded):
                running.Stop(f"*{int(marks[count % marks.type.sizeof].address):#x}", self._at_mark)
            gdb.events.stop.connect(lambda _event: self._set_awake(True))

    def _at_mark(self) -> bool:
        """As a condition, it never stops. Other kinds and other counts share the mark."""
        if _so_far(self._kind) - self._count in (0, 1):
            self._set_awake(True)
        return False

    def _set_awake(self, is_awake: bool) -> None:
        for place in self.locations if self._can_sleep and self.is_valid() else []:
            place.enabled = is_awake

    def applies(self) -> bool:
        call = gdb.newest_frame()
        if self._nth and _so_far(self._kind) != self._count:
            self._set_awake(False)
            return False
        if self._reference and fault.reference_number() != self._reference:
            return False
        if self._kind == "evict":
            return self._wants_eviction(kernel.Frame(kernel.frame_number(call.read_var("page"))))
        return self._wants_fault(call) and self._is_new_fault()

    def _wants_eviction(self, frame: kernel.Frame) -> bool:
        if self._page not in (None, frame.page):
            return False
        return not self._pid or any(user.pid == self._pid
                                    for user in kernel.mappings_by_frame()[frame.number])

    def _wants_fault(self, call: gdb.Frame) -> bool:
        if self._pid and kernel.current_pid() != self._pid:
            return False
        if self._page is not None and x86.page_of(int(call.read_var("address"))) != self._page:
            return False
        if self._kind in ("zero", "file"):
            area, address = kernel.Area(call.read_var("area")), int(call.read_var("address"))
            return files.first_contents(area, address) == self._kind
        return True

    def _is_new_fault(self) -> bool:
        """The kernel looks at a fault again after a sleep, and QEMU may report one stop twice."""
        it = fault.current()
        if not it:
            return False
        # In a recording, the user may well come to the same fault again.
        is_new = it.number is None or it.number != self._last_fault or settings.is_recorded
        self._last_fault = it.number
        return is_new

    def announce(self) -> None:
        if self._kind == "evict":
            reference = fault.reference_number()
            during = f", at reference {reference} of the string" if reference else ""
            words.say(f"Eviction {_so_far('evict') + 1}{during}. {stages.eviction()}")
        else:
            announce_fault()

    def describe(self) -> str:
        noun = KINDS[self._kind].noun
        parts = [f"{noun} {self._nth}" if self._nth else f"each {noun}"]
        if self._page is not None:
            parts.append(f"{'of' if self._kind == 'evict' else 'on'} page {words.page(self._page)}")
        if self._pid:
            parts.append(f"in process {self._pid}")
        if self._reference:
            parts.append(f"that reference {self._reference} causes")
        return " ".join(parts)


def fault_breakpoints() -> list[gdb.Breakpoint]:
    return [each for each in gdb.breakpoints() if isinstance(each, FaultBreakpoint)]


class Break(Command):
    """Stop at page faults or evictions.
    Usage: vm break [KIND] [ADDRESS] [--pid N] [--nth N] [--reference N]

    KIND is one of:
      any    every fault (the default)
      zero   a fault on a page that is then filled with zeros
      file   a fault on a page that is then read from a program or a file
      swap   a fault on a page that is in swap
      cow    a write to a page that is read-only since a fork
      segv   an access that the kernel refuses
      evict  an eviction

    ADDRESS        only the page that holds it; in a replay, also a page's name
    --pid N        only faults of process N, or evictions of its pages
    --nth N        only the Nth of its KIND since boot, by the kernel's counters
    --reference N  in a replay, only what the string's Nth reference causes

    `info breakpoints`, `disable` and `delete` work on it as on any breakpoint.
    Examples: vm break swap;  vm break evict --nth 4;  vm break &array[1024]"""

    options = ("--pid", "--nth", "--reference")
    keywords = tuple(KINDS)
    takes_address = True
    needs_tables = False

    def run(self, arguments: Arguments) -> None:
        kind = arguments.words.pop(0) if set(arguments.words[:1]) & set(KINDS) else "any"
        try:
            page = x86.page_of(arguments.address()) if arguments.words else None
        except UsageError as error:
            raise UsageError(f"{error}\nThe kinds are {words.listing(KINDS)}.") from None
        if "--reference" in arguments.numbers and not settings.is_replay:
            raise gdb.GdbError("--reference needs a string: start with `faultline gdb --replay`.")
        if "--nth" in arguments.numbers:
            self._check_is_ahead(kind, arguments.numbers["--nth"])
        words.say(f"It stops at {FaultBreakpoint(kind, page, arguments.numbers).describe()}.")

    def _check_is_ahead(self, kind: str, nth: int) -> None:
        if not KINDS[kind].counters:
            raise gdb.GdbError("The kernel does not count refused accesses, so --nth cannot be "
                               "used with segv.")
        if nth <= _so_far(kind) and not settings.is_recorded:
            raise gdb.GdbError(f"That {KINDS[kind].noun} is past: the count is {_so_far(kind)} "
                               "already.\nTo stop before main, start with --from-boot.")
