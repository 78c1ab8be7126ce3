"""Finds the page fault that the running process is in, from its kernel stack."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import gdb

from . import files, kernel, names, paging, symbols, traps, words, x86
from .settings import settings

WAS_PRESENT, WAS_WRITE, WAS_USER = 1, 2, 4


class Fault(NamedTuple):
    space: kernel.Space
    address: int
    is_write: bool
    number: int | None  # None before the kernel has counted it, and on the way out
    trap: traps.Trap | None  # None if the kernel brings a page in before anything touches it
    resumes_at: int  # the faulting instruction; with no trap, the caller of fault_take


def kernel_calls() -> Iterator[gdb.Frame]:
    """Yields the calls since the latest trap, the innermost first."""
    call = gdb.newest_frame()
    while call and call.pc() >= x86.KERNEL_BASE and call.type() != gdb.SIGTRAMP_FRAME:
        yield call
        call = call.older()


def find_call(function: str) -> gdb.Frame | None:
    return next((call for call in kernel_calls() if call.name() == function), None)


def current() -> Fault | None:
    process = kernel.current_process()
    space = process.space() if process else None
    if not space:
        return None

    trap = traps.latest()
    if trap and trap.vector != traps.PAGE_FAULT:
        trap = None
    take = find_call(names.FAULT_TAKE)
    if take:
        return Fault(space, int(take.read_var("address")),
                     symbols.enumerator(take.read_var("access")) == "write",
                     int(take.read_var("number")) if space.is_faulting else None,
                     trap, trap.eip if trap else take.older().pc())
    if trap:
        number = kernel.counter(names.FAULTS) if find_call(names.REFUSE_ACCESS) else None
        return Fault(space, paging.register("cr2"), bool(trap.error & WAS_WRITE), number,
                     trap, trap.eip)
    return None


def reference_number() -> int | None:
    """In a replay, returns the place in the string of the reference in hand, from 1."""
    if not settings.is_replay or not symbols.variable(names.IS_REPLAYING):
        return None
    return kernel.replay_total("references")


def headline(fault: Fault) -> str:
    """Says who did what."""
    title = f"Fault {fault.number}" if fault.number else "Page fault"
    verb = "write" if fault.is_write else "read"
    who, where = words.process(fault.space.pid), words.address(fault.address)

    if words.is_of_string(fault.address) and reference_number():
        return (f"{title}: reference {reference_number()} of the string "
                f"{verb}s page {words.page(fault.address)}, at {where}.")
    if not fault.trap:
        return f"{title}: the kernel is about to {verb} {where} for {who}."
    if not fault.trap.error & WAS_USER:
        return f"{title}: in a system call of {who}, the kernel tried to {verb} {where}."
    if fault.address == fault.trap.eip and not fault.is_write:
        return f"{title}: {who} tried to run the code at {where}."
    return f"{title}: {who} tried to {verb} {where}."


def diagnosis(fault: Fault) -> str:
    """Says what stands in the way of the access, going by the tables as they are now."""
    area = fault.space.area_at(fault.address)
    if not area:
        return _outside_every_area(fault.address)
    if not area.allows(fault.is_write):
        limit = "is read-only" if area.allows(False) else "allows no access"
        return f"Its area {limit}, so the access is illegal."

    entry = fault.space.entry(fault.address) or paging.Entry(0)
    if entry.has(x86.PRESENT):
        if entry.has(x86.WRITABLE) or not fault.is_write:
            return "The page is mapped now, so the access will succeed."
        if area.is_shared:
            return "The page is read-only, but the mapping is shared, so it needs no copy."
        if kernel.Frame(entry.number).is_of_file:
            return (f"Frame {entry.number} is the file's own page, and the mapping is private, "
                    "so the writer needs a copy of its own.")
        sharers = kernel.Frame(entry.number).sharers
        if sharers > 1:
            return (f"The page is read-only because {sharers} processes share frame "
                    f"{entry.number}, so the writer needs a copy of its own.")
        return "The page is read-only, but nobody else has it, so it needs no copy."
    if entry.has_frame:
        if kernel.Frame(entry.number).in_transit:
            return f"The page is on its way between frame {entry.number} and the disk."
        return f"The page is in frame {entry.number} already, and only needs mapping."
    if entry.has_slot:
        return f"The page is in swap slot {entry.number}, so it must be read back."
    if entry.note == "lost":
        return "The page was lost to a disk error."

    page, contents = files.page_at(area, fault.address), files.first_contents(area, fault.address)
    if page and contents == "nothing":
        return f"The page is past the end of the file {page.file}, so the access is illegal."
    if page and contents == "cached":
        return f"The page cache has {page} in frame {page.frame} already, so it only needs mapping."
    if page and page.slot is not None:
        return f"The page of {page} is in slot {page.slot} of the disk, so it must be read."

    past = "was dropped while clean" if entry.note == "dropped" else "has never been touched"
    source = ("needs a frame of zeros" if contents == "zero"
              else f"must be read from the file {area.file}")
    return f"The page {past}, so it {source}."


def _outside_every_area(address: int) -> str:
    if address >= x86.KERNEL_BASE:
        return "That address belongs to the kernel, so the access is illegal."
    if address >= x86.STACK_FLOOR:
        return "No area has that address, but the stack may grow down to it."
    if address < x86.USER_START:
        return "Nothing is ever mapped so low: this looks like a null pointer."
    return "No area has that address, so the access is illegal."
