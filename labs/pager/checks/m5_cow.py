"""Milestone 5: copy-on-write."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ_ONLY, READ_WRITE, SIGSEGV, WRITE,
                                        Entry, Script)
from faultline_driver.units import PAGE_SIZE

from .m4_clock import expect_steady_pages_to_stay
from .steps import (INSTRUCTIONS, OTHER, OWN, STACK_TOP, Fault, Request, absent, dies, expect_fault,
                    expect_frames, expect_size, kernel_writes, limit_frames, page, start, swap_out)
from .trials import Trial


def share_other_kinds(script: Script) -> None:
    """Pages of a file, of the stack and of areas that forbid writing; and other ways to leave."""
    stack = STACK_TOP - 64 * PAGE_SIZE
    script.map_file(OTHER, 2)
    script.write(OTHER, 1)
    script.read(OTHER, 2)
    script.write(stack, 1)
    script.write(page(16), 5)
    before = [script.entries(address, count) for address, count in ((OTHER, 1), (stack, 1),
                                                                    (page(16), 5))]

    def is_same(entry: Entry) -> bool:
        return entry.present and any(entry.frame == seen[entry.page].frame
                                     for seen in before if entry.page in seen)

    script.protect(page(16), 1, READ_ONLY)
    script.protect(page(17), 1, NO_ACCESS)
    with script.child() as child:
        expect_fault(script, page(16), Fault.FORBIDDEN, WRITE)
        expect_fault(script, page(17), Fault.FORBIDDEN)
        script.protect(page(16), 2, READ_WRITE)
        for address, count in ((OTHER, 1), (stack, 1), (page(16), 2)):
            script.read(address, count)
            script.expect_entry(address, count, is_same, "should be the parent's frame.")
            script.poke(address, count)
        script.poke(OTHER + PAGE_SIZE, 1)
        script.poke(page(18), 1)
        script.unmap(page(19), 1)
        script.pause()
        script.read(page(20), 1)
        script.poke(page(20), 1)
        script.expect_entry(page(20), 1, is_same, "had one sharer left, but a write moved it.")
    script.go(child)
    script.protect(page(16), 2, READ_WRITE)
    script.poke(page(16), 5)
    script.expect_entry(page(16), 4, is_same, "had one sharer left, but a write moved it.")
    script.wait()
    for address, count in ((OTHER, 2), (stack, 1), (page(16), 5)):
        script.read(address, count)


def copy_in_few_frames(script: Script) -> None:
    """The search for a frame to copy into may evict the original."""
    script.write(OTHER, 24)
    with script.child():
        swap_out(script)
        expect_size(script, 64 + 24, "that it shared with its parent")
        for number in range(4):
            expect_fault(script, OTHER + number * PAGE_SIZE, Fault.RESOLVED, WRITE,
                         Request.FAULT_AHEAD)
        script.expect_entry(OTHER, 4, lambda entry: entry.present and entry.writable,
                            "should be present and writable after fault_ahead.")
        limit_frames(script, 8)
        script.read(OTHER, 24)
        for number in range(0, 64, 4):
            script.touch(page(number), 1 + number // 4 % 6)
            script.poke(page(number), 4)
        expect_frames(script, 8, "a child wrote to 64 shared pages", all_used=False)
        script.read(BASE, 64)
    script.wait()
    limit_frames(script, 0)
    script.read(BASE, 64)


def m5_sharing(bench: Bench) -> None:
    """Fork shares frames, a write copies one page, and the last sharer copies nothing."""
    script = start(bench)
    script.write(BASE, 8)
    original = script.entries(BASE, 8)

    def is_same(entry: Entry) -> bool:
        return bool(entry.present and entry.frame == original[entry.page].frame)

    def is_shared(entry: Entry) -> bool:
        return is_same(entry) and not entry.writable

    with script.child() as child:
        script.read(BASE, 8)
        script.expect_entry(page(2), 6, is_shared, "should be the parent's frame, read-only.")
        script.poke(page(2), 1)
        script.expect_entry(page(3), 5, is_shared, "was not written, and should still be shared.")
        kernel_writes(script, page(3))
        script.protect(page(4), 1, READ_ONLY)
        script.protect(page(4), 1, READ_WRITE)
        script.poke(page(4), 1)
        with script.child():
            script.poke(page(4), 2)
            script.read(page(4), 4)
        script.poke(page(6), 1)
        script.wait()
        script.read(BASE, 3)
        script.read(page(4), 4)
    script.poke(BASE, 1)  # its entry may still be in the TLB
    script.expect_entry(page(1), 7, is_shared, "should keep its frame at fork, read-only.")
    script.protect(page(1), 1, NO_ACCESS)
    script.protect(page(1), 1, READ_WRITE)
    script.read(page(1), 1)
    script.poke(page(1), 1)
    script.go(child)
    script.wait()
    script.read(BASE, 8)
    script.poke(page(2), 6)
    script.expect_entry(page(2), 6, is_same, "had one sharer left, but a write moved it.")
    script.protect(page(7), 1, READ_ONLY)
    dies(script, SIGSEGV, page(7), "which is shared and in a read-only area", writes=True)
    script.read(BASE, 8)
    share_other_kinds(script)
    script.run(INSTRUCTIONS)


def m5_swapped(bench: Bench) -> None:
    """A shared page goes to swap and comes back as one page."""
    script = start(bench)
    script.write(BASE, 64)
    with script.child() as first:
        script.read(BASE, 64)
        script.pause()
        script.poke(BASE, 16)
        swap_out(script)
        script.read(BASE, 64)
    before = script.traffic()
    swap_out(script)
    script.expect_traffic(before, "writes", range(56, 64 + OWN),
                          "Evicting 64 dirty pages, each shared by two, took {} writes.")
    before = script.traffic()
    with script.child():
        script.read(BASE, 64)
    script.expect_traffic(before, "reads", range(OWN), "Fork read {} pages from swap.")
    script.go(first)
    theirs = script.entries(BASE, 64, first)
    script.read(BASE, 64)
    script.expect_traffic(before, "reads", range(64 + OWN),
                          "Two sharers read the same 64 swapped pages, which took {} reads.")
    script.expect_entry(BASE, 64, lambda entry: entry.frame == theirs[entry.page].frame,
                        "came back from swap, and should be in the same frame as the child's.")
    script.poke(page(8), 16)
    script.wait()
    script.read(BASE, 64)
    with script.child():
        script.touch(page(40), 4)
    script.wait()
    back = script.entries(page(40), 4)
    script.poke(page(40), 4)
    script.expect_entry(page(40), 4, lambda entry: entry.frame == back[entry.page].frame,
                        "came back from swap and had one sharer left, but a write moved it.")

    script.write(OTHER, 32)  # only the parent's PTEs have been dirty, and it lets go of them
    with script.child():
        swap_out(script)
        script.read(OTHER, 32)
    script.poke(OTHER, 16)
    script.unmap(OTHER + 16 * PAGE_SIZE, 16)
    script.wait()
    script.read(OTHER, 16)

    script.map_file(page(100), 4)
    script.write(page(100), 2)
    swap_out(script)
    script.read(BASE, 64)
    script.touch(page(200), 32)
    before = script.traffic()
    with script.child():
        script.read(page(100), 4)
        script.read(BASE, 64)
        swap_out(script)
    script.wait()
    script.expect_traffic(before, "writes", range(2 * OWN),
                          "96 clean pages were shared and evicted, which took {} writes.")
    script.map(OTHER, 32)
    script.map(page(100), 132)
    copy_in_few_frames(script)
    script.run(INSTRUCTIONS)

    script = start(bench, "--frames", "80")
    script.write(OTHER, 16)
    for _ in range(12):
        with script.child() as sharer:
            script.touch(OTHER, 16)
            script.pause()
        script.go(sharer)
    script.touch(OTHER, 16)
    script.poke(BASE, 240)
    for who in (None, sharer):
        script.expect_entry(OTHER, 16, absent, "was not used by any sharer while 240 pages came "
                            "in, but is present.", who)
    script.wait()
    script.run(INSTRUCTIONS)

    expect_steady_pages_to_stay(bench, "shared", 56, sharer="one of their three sharers",
                                visitors="children that each exited after one use")
    Trial(bench, "trial family", "When 70 children share pages, which go to swap and come back")
