"""vm watch. It is the relay that lets a watchpoint see the MMU's writes."""

from __future__ import annotations

import gdb

from .. import fault, kernel, names, paging, recording, running, symbols, words, x86
from ..paging import Entry
from .base import Arguments, Command, UsageError

_BITS = {x86.WRITABLE: "W (writable)", x86.ACCESSED: "A (accessed)", x86.DIRTY: "D (dirty)"}
_MOST_CALLERS = 4


def _bits(mask: int) -> str:
    return words.listing(name for bit, name in _BITS.items() if mask & bit)


def _is_the_mmus(old: Entry, new: Entry) -> bool:
    """Only the MMU sets these two bits, and it does nothing else."""
    return old.has(x86.PRESENT) and new.bits == old.bits | new.bits & (x86.ACCESSED | x86.DIRTY)


def _by_the_mmu(old: Entry, new: Entry, is_fresh: bool) -> str:
    verb = "wrote to" if (new.bits ^ old.bits) & x86.DIRTY else "read"
    if is_fresh and paging.in_user_mode():
        cause = f"the instruction that has just run {verb} the page"
    elif is_fresh and fault.find_call(names.TRAP_COPY):
        cause = f"the kernel {verb} the page for a system call"
    else:
        cause = "the program used the page, some time before this stop"
    return f"The MMU set {_bits(new.bits ^ old.bits)}, because {cause}."


def _by_the_kernel(old: Entry, new: Entry) -> str:
    changed = old.bits ^ new.bits
    if changed & ~sum(_BITS):
        deed = ("mapped the page" if new.has(x86.PRESENT) else "emptied the entry" if not new.bits
                else "cleared P (present)" if old.has(x86.PRESENT)
                else "noted where the page is now")
    else:
        deed = words.listing(f"{verb} {_bits(mask)}" for verb, mask in
                             [("set", changed & new.bits), ("cleared", changed & old.bits)] if mask)
    callers = [name for call in fault.kernel_calls()
               if (name := call.name()) and not name.startswith(names.PTE_HELPER_PREFIX)]
    return f"The kernel {deed}, in {', called by '.join(callers[:_MOST_CALLERS])}."


class _Watchpoint(running.Filtered):
    """Its expression is the MMU's walk, so GDB follows it to a page table that is made later."""

    def __init__(self, space: kernel.Space, page: int) -> None:
        self._pid, self._page, self._directory = space.pid, page, space.directory
        self._place = int(symbols.variable(names.SPACES)[space.index].address)
        self._space = paging.read_words(self._place, 1)
        upper = x86.KERNEL_BASE + space.directory + x86.directory_index(page) * x86.ENTRY_SIZE
        offset = x86.KERNEL_BASE + x86.table_index(page) * x86.ENTRY_SIZE
        super().__init__(f"!*(int *){self._place:#x} ? -1 : !*(int *){upper:#x} ? 0 : "
                         f"*(int *)((*(int *){upper:#x} & ~0xfff) + {offset:#x})",
                         gdb.BP_WATCHPOINT)
        self.silent = True
        self._seen, self._seen_at = self.entry(), recording.now()
        gdb.events.stop.connect(self._on_stop)

    def entry(self) -> Entry:
        return paging.find_entry(self._directory, self._page) or Entry(0)

    def _is_gone(self) -> bool:
        return paging.read_words(self._place, 1) != self._space

    def applies(self) -> bool:
        return recording.now() >= self._seen_at and (self._is_gone() or self.entry() != self._seen)

    def announce(self) -> None:
        self._report(is_fresh=True)
        running.show_frame()

    def _report(self, is_fresh: bool) -> None:
        title = f"Watchpoint {self.number}, page {words.page(self._page)} of process {self._pid}."
        if self._is_gone():
            words.say(f"{title} Its address space is gone, so the watch ends.")
            self.enabled = False
            return
        old, new = self._seen, self.entry()
        words.say(f"{title} " + (_by_the_mmu(old, new, is_fresh) if _is_the_mmus(old, new)
                                 else _by_the_kernel(old, new)))
        words.facts([("Before", words.entry_with_bits(old)), ("After", words.entry_with_bits(new))])
        self._seen = new

    def _on_stop(self, _event: gdb.StopEvent) -> None:
        """Something else may stop the machine before a fetch of code has been noticed."""
        if self.is_valid() and not self._is_gone():
            if self.enabled and self.applies() and _is_the_mmus(self._seen, self.entry()):
                self._report(is_fresh=False)
            self._seen, self._seen_at = self.entry(), recording.now()


class Watch(Command):
    """Stop when a page's PTE changes, and say who changed which bit.
    Usage: vm watch ADDRESS [--pid N]

    The MMU sets the accessed and dirty bits. All other changes are the kernel's,
    and its functions are named. The machine stops just after the change. The page
    need not have been touched yet. `delete` and `disable` work as on any watchpoint.

    Examples: vm watch &array[1024];  vm watch $cr2;  in a replay, vm watch 3"""

    options = ("--pid",)
    takes_address = True

    def run(self, arguments: Arguments) -> None:
        if not arguments.words:
            raise UsageError("Which address?")
        page, space = x86.page_of(arguments.address()), arguments.space()
        if not x86.USER_START <= page < x86.KERNEL_BASE:
            raise gdb.GdbError(f"No program can have a page at {words.address(page)}.")
        watchpoint = _Watchpoint(space, page)
        words.say(f"It stops when the PTE of page {words.page(page)} of process {space.pid} "
                  f"changes. Now it is {words.entry_with_bits(watchpoint.entry())}.")
