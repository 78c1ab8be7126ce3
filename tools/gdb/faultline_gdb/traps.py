"""Teaches GDB about traps, so that `next` steps over them.

The unwinding notes in arch/trap_entry.S serve while the handler runs. Here are the two ends: the
stub that the CPU jumps to, and the `iret`. Described as a call made by the interrupted instruction,
a trap is one more function for `next` to step over.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import gdb
from gdb.unwinder import Unwinder, register_unwinder

from . import names, paging, symbols, x86

PAGE_FAULT = 14
_WORD = 4
GENERAL_REGISTERS = ("eax", "ebx", "ecx", "edx", "esi", "edi", "ebp")


class Trap(NamedTuple):
    vector: int
    error: int
    eip: int


class _FrameId(NamedTuple):
    sp: gdb.Value
    pc: gdb.Value


def _trap_frame(handler: gdb.Frame) -> gdb.Value:
    """Reads it for a call of trap_handle, whose caller keeps the address in %ebx."""
    kind = symbols.structure("trap_frame").pointer()
    return symbols.fetch(handler.read_register("ebx").cast(kind))


def pushed_at(handler: gdb.Frame) -> Trap:
    frame = _trap_frame(handler)
    return Trap(int(frame["vector"]), int(frame["error"]), int(frame["eip"]))


def latest() -> Trap | None:
    """Returns the trap that the kernel is handling, if any."""
    call = gdb.newest_frame()
    if call.pc() == symbols.label(names.PAGE_FAULT_STUB):
        return Trap(PAGE_FAULT, *paging.read_words(paging.register("esp"), 2))
    while call and call.pc() >= x86.KERNEL_BASE:
        if call.type() == gdb.SIGTRAMP_FRAME:
            return pushed_at(call)
        call = call.older()
    return None


def program_call() -> gdb.Frame | None:
    """Returns the program's innermost call, which the kernel has interrupted if it is running."""
    call = gdb.newest_frame()
    while call and call.pc() >= x86.KERNEL_BASE:
        if call.type() == gdb.SIGTRAMP_FRAME and _trap_frame(call)["cs"] & 3:
            return call.older()  # even if it has jumped to an address of the kernel's
        call = call.older()
    return call


@cache
def _stub_range() -> range:
    return range(symbols.label(f"{names.TRAP_STUB_PREFIX}0"), symbols.label(names.TRAP_ENTER))


def _words_above_return(pending: gdb.PendingFrame, pc: int) -> int | None:
    """Returns how many words lie on top of the saved %eip, or None if `pc` is not ours."""
    if pc == symbols.label(names.TRAP_IRET):
        return 0
    if pc not in _stub_range():
        return None
    words = 2  # the error code and the vector, less those that are still to be pushed
    for instruction in pending.architecture().disassemble(pc, count=3):
        if not instruction["asm"].startswith("push"):
            break
        words -= 1
    return words


def _starts_a_function(pc: int) -> bool:
    block = gdb.block_for_pc(pc)
    while block and block.superblock and not block.superblock.is_static:
        block = block.superblock
    return bool(block and block.function and int(block.function.value().address) == pc)


def is_at_first_instruction(call: gdb.Frame) -> bool:
    """Says whether the stub in which the machine has stopped took it from there."""
    return bool(call.level() == 1 and call.newer().pc() in _stub_range()
                and _starts_a_function(call.pc()))


def _called_from(pending: gdb.PendingFrame, base: int, eip: int, esp: int) -> gdb.UnwindInfo:
    """Describes a frame at `base` on the stack. Only %eip and %esp differ in its caller."""
    pc, sp = pending.read_register("eip"), pending.read_register("esp")
    caller = pending.create_unwind_info(_FrameId(gdb.Value(base).cast(sp.type), pc))
    caller.add_saved_register("eip", gdb.Value(eip).cast(pc.type))
    caller.add_saved_register("esp", gdb.Value(esp).cast(sp.type))
    for name in GENERAL_REGISTERS:
        caller.add_saved_register(name, pending.read_register(name))
    return caller


class _TrapUnwinder(Unwinder):  # type: ignore[misc]
    _interrupted = (0, 0)  # %eip and %esp

    def __call__(self, pending: gdb.PendingFrame) -> gdb.UnwindInfo | None:
        pc, sp = (int(pending.read_register(name)) for name in ("eip", "esp"))
        # GDB looks for a caller one byte before its %eip. Here that is in some other function.
        if (pc, sp) == self._interrupted and pending.level() > 0 and _starts_a_function(pc):
            return _called_from(pending, sp + _WORD, paging.read_words(sp, 1)[0], sp + _WORD)

        words = _words_above_return(pending, pc)
        if words is None:
            return None
        saved = sp + words * _WORD
        eip, cs = paging.read_words(saved, 2)
        esp = saved + 3 * _WORD  # past %eip, %cs and the flags
        if cs & 3:
            esp, = paging.read_words(esp, 1)
        self._interrupted = eip, esp
        # GDB wants a callee's stack below its caller's, so this frame claims to be there.
        return _called_from(pending, esp - _WORD, eip, esp)


def install() -> None:
    # Looked up now, because GDB must not evaluate expressions while it unwinds.
    _stub_range()
    symbols.label(names.TRAP_IRET)
    register_unwinder(None, _TrapUnwinder("faultline-traps"))
    gdb.execute(f"skip file {names.TRAP_ENTRY_FILE}", to_string=True)
