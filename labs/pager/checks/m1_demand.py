"""Milestone 1: demand paging."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ_ONLY, READ_WRITE, SIGBUS, SIGSEGV,
                                        WRITE, Script)
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import (EFAULT, ENOMEM, INSTRUCTIONS, MPROTECT, OPEN, OTHER, STACK_FLOOR, STACK_TOP,
                    Fault, Request, absent, dies, expect_fault, kernel_writes, page, start)
from .trials import Trial


def m1_zeros(bench: Bench) -> None:
    """A page gets a frame of zeros at its first access, and not before."""
    script = Script(bench, "--swap", "4M", memory=8 * MIB)
    script.map(BASE, 1 << 19)  # not even the page tables for this would fit
    for number in bench.random.sample(range(1, 1 << 18, 4), 6):
        script.expect_entry(page(number), 1, absent, "was never touched, but is present.")
        if number % 8 == 1:
            script.poke(page(number), 1)
        else:
            script.read(page(number), 1)
        script.expect_entry(page(number), 1, lambda entry: entry.present and entry.user,
                            "was just touched, and should be present.")
        for neighbour in (number - 1, number + 1):
            script.expect_entry(page(neighbour), 1, absent, "was never touched, but is present.")
    for _ in range(5):  # more than all the frames, so that used ones come back
        script.write(BASE, 120)
        script.map(BASE, 120)
        script.read(BASE, 8)
    kernel_writes(script, page(500))
    expect_fault(script, page(502) + 100, Fault.RESOLVED, WRITE, Request.FAULT_AHEAD)
    script.expect_entry(page(502), 1, lambda entry: entry.present and entry.writable,
                        "should be present and writable after fault_ahead.")
    script.poke(page(502), 1)
    expect_fault(script, page(502), Fault.RESOLVED, WRITE)  # as after an old copy in the TLB
    script.read(page(502), 1)
    script.run(INSTRUCTIONS)

    trial = Trial(bench, "trial heap", "With a heap, and with areas whose place the kernel chooses")
    for name, pages in (("first", 2), ("last", 6), ("larger", 9), ("fitting", 4)):
        address = STACK_FLOOR - MIB - pages * PAGE_SIZE
        trial.expect(name, [address], f"the highest gap that fits is at {address:#x}, but "
                     "space_find_gap gave {:#x}.")
    trial.expect("huge", [ENOMEM], "no gap has 3,068 MiB, but mmap gave {:#x}, not -ENOMEM.")


def m1_files(bench: Bench) -> None:
    """A page of a file is read at its first access, and the file never changes."""
    pages = -(-bench.probe.stat().st_size // PAGE_SIZE)
    script = start(bench, "--swap", "4M", memory=8 * MIB)
    for _ in range(5):  # so that no frame holds zeros by chance
        script.write(BASE, 120)
        script.map(BASE, 120)
    script.map_file(BASE, pages + 1)
    script.expect_entry(BASE, pages, absent, "was never touched, but is present.")
    script.read(page(pages - 1), 1)
    script.unmap(page(1), 1)
    script.protect(page(3), 2, NO_ACCESS)
    script.protect(page(3), 2, READ_ONLY)
    script.read(page(2), pages - 2)
    script.write(BASE, 1)
    script.read(BASE, 1)
    script.map_file(OTHER, 1)
    script.read(OTHER, 1)
    dies(script, SIGBUS, page(pages), "which is past the end of its file")
    expect_fault(script, page(pages), Fault.PAST_FILE, WRITE)
    script.run(INSTRUCTIONS)

    trial = Trial(bench, "trial file-end", "With a file of exactly two pages")
    for name, number in (("next", 2), ("far", 1 << 20)):
        trial.expect(name, [Fault.PAST_FILE], f"for the file's page {number}, fault_take should "
                     f"give FAULT_PAST_FILE ({Fault.PAST_FILE:d}), but gave {{}}.")


def m1_rights(bench: Bench) -> None:
    """Unmapping and protection take effect at once, and keep the other pages."""
    script = start(bench)
    script.write(BASE, 8)
    for rights, writes in ((READ_ONLY, True), (NO_ACCESS, False), (None, False)):
        for address in (page(2), page(20)):  # one that is in the TLB, and one never touched
            with script.child(SIGSEGV, f"A child lost its right to {address:#x}, then used it."):
                script.poke(page(2), 1)
                if rights is None:
                    script.unmap(address, 1)
                else:
                    script.protect(address, 1, rights)
                if writes:
                    script.poke(address, 1)
                else:
                    script.work(address, 1, 1)
            script.wait()
    script.protect(page(1), 2, NO_ACCESS)
    script.protect(page(3), 20, READ_ONLY)
    script.read(page(3), 8)
    script.expect_entry(page(3), 8, lambda entry: not entry.writable, "is in a read-only area.")
    kernel_writes(script, page(4), EFAULT)
    script.call(OPEN, (page(1), 0, 0), EFAULT,
                "A system call that reads a PROT_NONE page gave {answer}, not -EFAULT.")
    expect_fault(script, page(1), Fault.FORBIDDEN)
    expect_fault(script, page(4), Fault.FORBIDDEN, WRITE)
    script.poke(BASE, 1)
    script.poke(page(23), 1)
    script.protect(BASE, 30, READ_WRITE)
    script.poke(BASE, 12)
    script.unmap(page(5), 1)
    script.call(MPROTECT, (page(4), 3 * PAGE_SIZE, READ_ONLY), ENOMEM,
                "space_protect over a hole gave {answer}, not -ENOMEM.")
    expect_fault(script, page(4), Fault.FORBIDDEN, WRITE)
    expect_fault(script, page(5), Fault.UNMAPPED)
    expect_fault(script, page(5), Fault.UNMAPPED, by=Request.FAULT_AHEAD)
    script.poke(page(6), 1)
    script.read(BASE, 5)
    script.read(page(6), 6)
    dies(script, SIGSEGV, STACK_TOP + MIB, "which is the kernel's")
    expect_fault(script, 0, Fault.UNMAPPED)

    far = [page(number) for number in (1023, 1024, 3 * 1024, 3 * 1024 + 5)]  # one table is missing
    for address in far:
        script.write(address, 1)
    script.protect(page(1000), 3000, READ_ONLY)
    for address in far:
        script.expect_entry(address, 1, lambda entry: not entry.writable, "is in a read-only area.")
    script.unmap(page(2), 4000)  # over a hole and several areas
    for address in (page(3), page(6), *far):
        script.expect_entry(address, 1, absent, "was unmapped, but is present.")
        expect_fault(script, address, Fault.UNMAPPED)
    script.read(BASE, 2)
    script.read(page(4002), 1)
    script.run(INSTRUCTIONS)
