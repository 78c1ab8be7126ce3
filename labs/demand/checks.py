"""The checks of the demand-paging lab."""

from __future__ import annotations

from itertools import product

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGBUS, SIGKILL, SIGSEGV, Script
from faultline_driver.units import MIB, PAGE_SIZE

TABLE_SPAN = 4 * MIB
STACK_TOP = 0xc0000000
STACK_FLOOR = STACK_TOP - 8 * MIB
MAP_PART, TRANSLATE = 0x101b, 0x101c  # the calls of kernel.c
REFUSED, IS_WRITE = 1, 1 << 12
MPROTECT, ENOMEM = 125, 2**32 - 12


def new_script(bench: Bench) -> Script:
    return Script(bench, "--policy", "fifo", memory=8 * MIB)


def expect_untouched(script: Script, address: int, count: int) -> None:
    script.expect_entry(address, count, lambda entry: entry.bits == 0,
                        "was never touched, so its PTE should be empty.")


def soil_frames(script: Script) -> None:
    """Leaves other data in the frames that are given out next."""
    script.map(BASE + MIB, 24)
    script.write(BASE + MIB, 24)
    script.unmap(BASE + MIB, 24)


def table_walk(bench: Bench) -> None:
    """Step 1: the walk finds the right byte, if both levels allow the access."""
    script = new_script(bench)
    flags = [(7, 7), *((7, 7 & ~bit) for bit in (1, 2, 4)), *((7 & ~bit, 7) for bit in (1, 2, 4))]
    for (upper, lower), is_write, low in product(flags, (False, True), (0x400, 0x80000)):
        address, frame = (bench.random.randrange(low, low + 0x40000) * PAGE_SIZE for _ in range(2))
        address += bench.random.randrange(PAGE_SIZE // 2, PAGE_SIZE)
        needed = 7 if is_write else 5
        answer = frame + address % PAGE_SIZE if upper & lower & needed == needed else REFUSED
        upper, entry = upper | 0x20, frame | lower | 0x860
        script.call(TRANSLATE, (address, upper | IS_WRITE * is_write, entry), answer,
                    f"A {'write' if is_write else 'read'} at {address:#x}, with the flags "
                    f"{upper:#05x} in the directory and the PTE {entry:#010x}, should "
                    f"{'fault' if answer == REFUSED else f'go to {answer:#x}'}. mmu_translate gave "
                    "{answer} (0x1 stands for false).")
    script.run()


def on_demand(bench: Bench) -> None:
    """Step 2: a page gets its frame at the first access, by one fault, and starts clean."""
    script = new_script(bench)
    edge = bench.random.randrange(100, 700) * TABLE_SPAN
    script.map(edge - 8 * PAGE_SIZE, 16)
    script.read(edge - 8 * PAGE_SIZE, 1)
    script.count()  # brings in the code that counts
    before = script.count()
    script.read(edge - 4 * PAGE_SIZE, 8)
    script.expect_counts(before, "When 8 new pages are read", faults=8, resident=8, zero_fills=8,
                         file_reads=0, tables=1)
    script.expect(edge - 4 * PAGE_SIZE, 8, lambda page: page.resident and not page.dirty,
                  "was only read, so it should be resident and clean.")
    expect_untouched(script, edge + 4 * PAGE_SIZE, 4)
    script.audit()
    script.run()


def zero_fill(bench: Bench) -> None:
    """Step 2: a new page is all zeros, whatever its frame held before."""
    script = new_script(bench)
    soil_frames(script)
    script.map(BASE, 25)
    script.read(BASE, 24, "Its frame has held another page.")
    expect_untouched(script, BASE + 24 * PAGE_SIZE, 1)
    script.write(BASE, 24)
    script.read(BASE, 24)
    script.run()


def file_pages(bench: Bench) -> None:
    """Step 3: a file's pages come from the file, and those past its end are refused."""
    script = new_script(bench)
    part = bench.random.randrange(2, PAGE_SIZE - 1)
    for size, skipped in ((2 * PAGE_SIZE, 0), (2 * PAGE_SIZE + part, 1), (PAGE_SIZE + 1, 0),
                          (2 * PAGE_SIZE - 1, 0), (0, 0), (PAGE_SIZE, 2), (part, 1 << 20)):
        which = f"The area starts at page {skipped} of a file of {size} bytes."
        data = bench.probe.read_bytes()[:size][skipped * PAGE_SIZE:]
        pages = -(-len(data) // PAGE_SIZE)
        script.call(MAP_PART, (BASE, size, skipped), 0, "The file could not be mapped.")
        script.holds(BASE, pages, data)
        soil_frames(script)
        script.count()
        before = script.count()
        script.read(BASE, pages, which)
        script.expect_counts(before, f"When {pages} pages of a file are read", file_reads=pages,
                             zero_fills=0)
        script.expect(BASE, pages, lambda page: not page.dirty, "was only read, yet is dirty.")
        with script.child(SIGBUS, f"{which} Its page {pages} was read."):
            script.touch(BASE + pages * PAGE_SIZE, 1)
        script.wait()
    script.audit("Pages past the end of a file have been refused.")
    script.call(MAP_PART, (BASE, 1 << 30, 0), 0, "The file could not be mapped.")
    with script.child(SIGSEGV, "The file has a store, whose `fault` gives FAULT_FORBIDDEN."):
        script.touch(BASE, 1)
    script.wait()
    script.run()


def out_of_memory(bench: Bench) -> None:
    """Step 4: with no frame or no page table to be had, one process dies and nothing leaks."""
    script = new_script(bench)
    for nth in (1, 2):  # a page in a new table takes two frames, in either order
        refused = f"A fault needed a page table and a frame, and its request {nth} was refused."
        with script.child(SIGKILL, refused) as child:
            script.map(BASE, 32)
            script.write(BASE, 32)  # the largest process is the one that is killed
            script.map(BASE + TABLE_SPAN, 1)
            script.hold_frame(BASE + TABLE_SPAN, nth)
            script.write(BASE + TABLE_SPAN, 1)
        script.go(child)
        script.release_frame(fail=True)
        script.wait()
        script.audit(refused)
    script.run()


def stack_growth(bench: Bench) -> None:
    """Step 5: the stack grows by whole pages, as far down as its limit."""
    script = new_script(bench)
    deep = STACK_TOP - bench.random.randrange(100, 1000) * PAGE_SIZE
    for address, how in ((deep, "far below the stack"), (deep - PAGE_SIZE, "just below the stack"),
                         (STACK_FLOOR, "the lowest that the stack may have")):
        with script.child(complaint=f"It wrote to {address:#x}, {how}."):
            script.poke(deep, 1)
            script.poke(address, 1)
            script.read(address, 1)
            expect_untouched(script, deep + PAGE_SIZE, 2)
        script.wait()
    script.touch(deep + 100, 1)
    script.call(MPROTECT, (deep, PAGE_SIZE, 3), 0,
                f"After a read at {deep + 100:#x}, the stack should hold all of that page, but "
                "mprotect on the page gave {answer}.")
    script.call(MPROTECT, (deep - PAGE_SIZE, PAGE_SIZE, 3), ENOMEM,
                f"After a read at {deep + 100:#x}, the page below should still be in no area, but "
                "mprotect on it gave {answer}.")
    script.audit()
    script.run()


def stack_limits(bench: Bench) -> None:
    """Step 5: nothing else grows, and the stack stops at its limit."""
    script = new_script(bench)
    script.map(BASE, 1)
    script.poke(STACK_TOP - MIB, 1)
    script.read(STACK_TOP - MIB, 1)
    for address, where in ((STACK_FLOOR - 4, "just below the stack's floor"),
                           (BASE - PAGE_SIZE, "just below an area that is not the stack"),
                           (STACK_TOP + MIB, "which has no area above it")):
        with script.child(SIGSEGV, f"It read {address:#x}, {where}."):
            script.touch(address, 1)
    script.map(STACK_TOP - 2 * MIB, 1)
    with script.child(SIGSEGV, "It read below another area, which is in the stack's way."):
        script.touch(STACK_TOP - 3 * MIB, 1)
    script.wait()
    script.run()
