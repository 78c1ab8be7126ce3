"""What the checks share. They know nothing of the pager's structures: they see what programs see,
what the functions of vm.h give, the real page tables, and the disk's traffic."""

from __future__ import annotations

from enum import IntEnum

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ, Entry, Script
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

INSTRUCTIONS = 400_000_000
OWN = 12  # the most transfers that the probe's own pages may add to a count
OTHER = BASE + 64 * MIB
STACK_TOP = 0xc0000000
STACK_FLOOR = STACK_TOP - 8 * MIB
OPEN, PIPE, MPROTECT, CLOCK_GETTIME, SET_FRAMES, FL_LAB = 5, 42, 125, 265, 0x1008, 0x101f
EFAULT, ENOMEM, EINVAL = 2**32 - 14, 2**32 - 12, 2**32 - 22


class Request(IntEnum):
    """From grader/project.h."""

    FAULT, FAULT_AHEAD, SIZE, PRESENT, LIMIT, ROOM, LEAVE, STARVE = range(8)
    DELAY, FAIL, SHUFFLE, BLOCKS = range(8, 12)


class Fault(IntEnum):
    """From vm.h."""

    RESOLVED, LOOK_AGAIN, UNMAPPED, FORBIDDEN, PAST_FILE, UNREADABLE, NO_MEMORY = range(7)


def page(number: int) -> int:
    return BASE + number * PAGE_SIZE


def absent(entry: Entry) -> bool:
    return not entry.present


def start(bench: Bench, *options: str, memory: int = 16 * MIB) -> Script:
    """Every check needs the first rule, since no milestone makes sense without it."""
    script = Script(bench, *options, memory=memory)
    script.map(BASE, 1 << 18)
    return script


def limit_frames(script: Script, frames: int) -> None:
    script.call(SET_FRAMES, (frames, 0, 0), 0, f"vm_set_frames({frames}) gave {{answer}}, not 0.")


def swap_out(script: Script) -> None:
    """Leaves at most 8 pages in memory, whatever the policy, and then lifts the limit."""
    limit_frames(script, 8)
    limit_frames(script, 0)


def kernel_writes(script: Script, address: int, answer: int = 0) -> None:
    """The page's contents are unknown afterwards."""
    script.call(CLOCK_GETTIME, (1, address, 0), answer,
                f"A system call that writes to {address:#x} gave {{answer}}, not {answer:#x}.")


def dies(script: Script, signal: int, address: int, what: str, writes: bool = False) -> None:
    with script.child(signal, f"A child {'wrote to' if writes else 'read'} {address:#x}, {what}."):
        if writes:
            script.poke(address, 1)
        else:
            script.work(address, 1, 1)
    script.wait()


def arrange(script: Script, request: Request, first: int = 0, second: int = 0) -> None:
    script.judge_call(FL_LAB, (request, first, second), lambda answer: None)


def expect_fault(script: Script, address: int, wanted: Fault, access: int = READ,
                 by: Request = Request.FAULT) -> None:
    def judge(answer: int) -> None:
        if answer != wanted:
            names = {fault.value: f"FAULT_{fault.name}" for fault in Fault}
            raise Wrong(f"For a {'read of' if access == READ else 'write to'} {address:#x}, "
                        f"{'fault_take' if by == Request.FAULT else 'fault_ahead'} should give "
                        f"{names[wanted]}, but gave {names.get(answer, answer)}.")
    script.judge_call(FL_LAB, (by, address, access), judge)


def expect_number(script: Script, request: Request, allowed: range, complaint: str,
                  argument: int = 0) -> None:
    """The number is {} in the complaint."""
    def judge(answer: int) -> None:
        if answer not in allowed:
            raise Wrong(complaint.format(answer))
    script.judge_call(FL_LAB, (request, argument, 0), judge)


def expect_frames(script: Script, limit: int, after: str, all_used: bool = True) -> None:
    """More would break rule 3.1, and fewer rule 3.2, unless a page may be in a frame unmapped."""
    expect_number(script, Request.PRESENT, range(limit * all_used, limit + 1),
                  f"The limit is {limit} frames. After {after}, the page tables of all processes "
                  "had {} different frames present.")


def expect_size(script: Script, pages: int, what: str) -> None:
    """The slack is for the probe's own pages, and for the bookkeeping."""
    expect_number(script, Request.SIZE, range(pages, pages + 64),
                  f"A space had {pages} pages {what}, beside the probe's own few. Its space_size "
                  "was {}.")
