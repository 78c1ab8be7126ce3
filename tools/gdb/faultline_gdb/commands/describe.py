"""vm fault."""

from __future__ import annotations

import os

import gdb

from .. import fault, symbols, traps, words, x86
from .base import Arguments, Command

NO_FAULT = "No page fault is being handled. `vm break`, then `continue`, runs to the next one."


def _error_code(error: int) -> str:
    parts = ["page present (P=1)" if error & fault.WAS_PRESENT else "page not present (P=0)",
             "write (W=1)" if error & fault.WAS_WRITE else "read (W=0)",
             "user mode (U=1)" if error & fault.WAS_USER else "kernel mode (U=0)"]
    return f"{error:#x}: {', '.join(parts)}"


def _instruction(eip: int) -> str:
    label = symbols.label_at(eip)
    place = f"{words.address(eip)} in {label}" if label else words.address(eip)
    try:
        code = gdb.newest_frame().architecture().disassemble(eip)[0]["asm"]
    except gdb.MemoryError:
        return f"{place}, which is not in memory"
    return f"{place}: {' '.join(code.split())}"


def _source() -> list[tuple[str, str]]:
    """Returns the innermost line of the program: for a system call, the one that made it."""
    call = traps.program_call()
    if not call:
        return []
    place = gdb.find_pc_line(call.pc())
    if not place.symtab:
        return [("Source", "unknown: there is no debug information for this code")]

    rows = [("Source", f"{os.path.normpath(place.symtab.filename)}:{place.line}")]
    if os.path.isfile(place.symtab.fullname()):
        with open(place.symtab.fullname(), encoding="utf-8", errors="replace") as file:
            rows += [("", line.strip()) for line in file.readlines()[place.line - 1:place.line]]
    return rows


class Fault(Command):
    """Explain the page fault that is being handled.
    Usage: vm fault

    It shows what the CPU reported (the address in CR2, and the error code), the
    instruction and its source line, and the area and the PTE as they are now."""

    def run(self, _arguments: Arguments) -> None:
        it = fault.current()
        if not it:
            raise gdb.GdbError(NO_FAULT)
        where = (f"{words.address(it.address)}: page {words.page(it.address)}, "
                 f"offset {it.address % x86.PAGE_SIZE:#x}")
        if it.trap:
            rows = [("CR2", where), ("Error code", _error_code(it.trap.error)),
                    ("Instruction", _instruction(it.trap.eip)), *_source()]
        else:
            rows = [("Address", where),
                    ("Error code", "none: the kernel called the handler itself, with no trap")]

        area, entry = it.space.area_at(it.address), it.space.entry(it.address)
        rows.append(("Area", words.area(area) if area else "none"))
        rows.append(("PTE", "none: these 4 MiB have no page table" if entry is None
                     else words.entry_with_bits(entry)))
        words.say(fault.headline(it))
        words.facts(rows)
        words.say(fault.diagnosis(it))
