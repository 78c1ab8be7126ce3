"""Milestone 3: swap."""

from __future__ import annotations

from faultline_driver.errors import SIGNAL_BASE
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS,
                                        SIGKILL, WRITE, Script)
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import (EINVAL, ENOMEM, INSTRUCTIONS, OTHER, OWN, PIPE, SET_FRAMES, Fault, Request,
                    arrange, expect_fault, expect_frames, expect_number, expect_size, limit_frames,
                    page, start)
from .trials import Trial

BUS = SIGNAL_BASE + SIGBUS


def m3_swap(bench: Bench) -> None:
    """Pages survive eviction, and the frame limit holds."""
    script = start(bench, "--frames", "32")
    script.map_file(page(90), 4)
    script.write(BASE, 80)
    script.write(page(90), 2)
    for number in range(80, 84):
        script.poke(page(number), 1)
        expect_frames(script, 32, "writes to over 80 pages")
    script.poke(page(100), 1)
    script.call(PIPE, (page(100), 0, 0), 0, "pipe gave {answer}, not 0.")
    expect_frames(script, 32, "the kernel took a page of its own, for a pipe")
    script.read(BASE, 96)
    for number in bench.random.sample(range(92), 24):  # clean in its frame, then written
        script.read(page(number), 1)
        script.poke(page(number), 1)
    script.write(page(8), 8)
    script.protect(page(8), 4, READ_ONLY)
    script.protect(page(12), 4, NO_ACCESS)
    script.read(page(16), 80)
    expect_frames(script, 32, "4 pages became PROT_NONE and 80 others were read")
    script.read(page(8), 4)
    script.expect_entry(page(8), 4, lambda entry: not entry.writable, "is in a read-only area.")
    script.protect(page(8), 8, READ_WRITE)
    script.read(BASE, 96)
    script.map(page(30), 4)  # these are in swap
    script.read(page(28), 8)
    with script.child():
        script.map(BASE, 96)
        script.write(BASE, 48)
        expect_frames(script, 32, "a second process wrote 48 pages", all_used=False)
    script.wait()
    script.read(BASE, 48)
    expect_number(script, Request.LIMIT, range(20, 21), "Memory was full. When vm_set_frames(20) "
                  "returned, the page tables had {} different frames present.", 20)
    script.call(SET_FRAMES, (7, 0, 0), EINVAL, "vm_set_frames(7) gave {answer}, not -EINVAL.")
    expect_frames(script, 20, "vm_set_frames(7) was refused")
    limit_frames(script, 8)
    script.poke(BASE, 24)
    script.read(BASE, 24)
    expect_frames(script, 8, "vm_set_frames(8) and accesses to 24 pages")
    script.run(INSTRUCTIONS)

    Trial(bench, "trial six-pages", "With 8 frames, and an instruction that needs six pages")

    script = start(bench, "--swap", "4M", memory=8 * MIB)  # no limit, so every frame is in use
    script.poke(BASE, 600)
    for table in range(1, 25):
        script.poke(BASE + table * 4 * MIB, 1)
    script.read(BASE, 600)
    script.run(INSTRUCTIONS)


def m3_traffic(bench: Bench) -> None:
    """The disk moves no page without need."""
    script = start(bench, "--frames", "64")
    before = script.traffic()
    script.write(BASE, 36)
    script.expect_traffic(before, "writes", range(1), "36 pages fit, but {} were written to swap.")
    script.map(BASE, 36)
    for copy in range(24):
        script.map_file(OTHER + copy * 4 * PAGE_SIZE, 4)
    for _ in range(2):
        script.read(BASE, 96)
        script.read(OTHER, 96)
    script.expect_traffic(before, "writes", range(2 * OWN),
                          "Pages of zeros and of a file were only read, but {} were written.")
    script.write(BASE, 128)
    script.read(BASE, 128)
    script.read(BASE, 128)
    before = script.traffic()
    script.protect(BASE, 128, READ_ONLY)
    script.protect(BASE, 128, READ_WRITE)
    script.read(BASE, 128)
    script.read(BASE, 128)
    script.expect_traffic(before, "writes", range(2 * OWN),
                          "Pages came back from swap and were only read, but {} were written.")
    script.expect_traffic(before, "reads", range(256 + 2 * OWN), "256 accesses took {} reads.")
    before = script.traffic()
    script.map(BASE, 128)
    script.expect_traffic(before, "reads", range(OWN), "Unmapping read {} pages from swap.")
    script.write(BASE, 32)
    script.map(BASE, 32)
    script.expect_traffic(before, "writes", range(OWN),
                          "32 dirty pages fitted and were unmapped, but {} were written.")
    script.run(INSTRUCTIONS)


def largest_is_killed(script: Script) -> None:
    script.poke(BASE, 100)
    expect_size(script, 100, "in frames and slots")
    script.map(BASE, 100)
    expect_size(script, 0, "left after it had unmapped 100")
    script.poke(BASE, 56)
    expect_size(script, 56, "in frames")
    script.map(BASE, 56)
    with script.child(SIGKILL, "Memory ran out while this child held the most, in swap.") as large:
        script.poke(BASE, 120)
        script.pause()
    script.go(large)
    with script.child(0, "Memory ran out, but another child held more than this one.") as small:
        script.poke(BASE, 90)
        script.read(BASE, 90)
    script.go(small)
    script.work(OTHER, 1, 30)  # time for both to end
    script.wait()
    script.run(INSTRUCTIONS)


def m3_full(bench: Bench) -> None:
    """All of memory and swap can be used, and then the largest process is killed."""
    script = start(bench, "--frames", "48", "--swap", "256K")
    for _ in range(2):
        script.write(BASE, 88)
        script.read(BASE, 88)
        script.poke(page(20), 10)
        script.read(BASE, 88)
    script.map(BASE, 88)
    with script.child(SIGKILL, "A child wrote 200 pages, with 48 frames and 64 slots."):
        script.poke(BASE, 200)
    script.wait()
    script.write(BASE, 88)
    script.call(SET_FRAMES, (8, 0, 0), ENOMEM, "88 dirty pages do not fit in 8 frames and 64 "
                "slots, but vm_set_frames(8) gave {answer}, not -ENOMEM.")
    script.read(BASE, 88)
    script.run(INSTRUCTIONS)

    trial = Trial(bench, "trial six-clean", "When swap fills, and an instruction needs six clean "
                  "pages", "--frames", "32", "--swap", "64K")
    trial.expect("status", [SIGNAL_BASE + SIGKILL], "the child should be killed for lack of "
                 "memory, but ended with status {}.")

    script = start(bench, "--frames", "32", "--swap", "0")
    with script.child(SIGKILL, "A child wrote 40 pages, with 32 frames and no swap."):
        script.poke(BASE, 40)
    script.wait()
    script.write(BASE, 8)
    script.touch(page(8), 64)
    script.read(BASE, 8)
    script.run(INSTRUCTIONS)

    script = start(bench, "--swap", "20M", memory=48 * MIB)
    script.poke(BASE, 5000)
    script.expect_traffic({"writes": 0}, "writes", range(1),
                          "5,000 pages fit in 28 MiB, but {} were written to swap.")
    limit_frames(script, 500)  # so slot numbers need 13 bits
    for number in (0, 300, 1100, 2500, 4300, 4990):
        script.read(page(number), 8)
    script.run(INSTRUCTIONS)

    largest_is_killed(start(bench, "--frames", "64", "--swap", "512K"))


def m3_errors(bench: Bench) -> None:
    """A failed write loses nothing, and a failed read gives SIGBUS."""
    script = start(bench, "--frames", "32")
    for _ in range(3):
        script.write(BASE, 48)
        for part in range(4):
            script.fail(WRITE)
            script.write(page(48 + 8 * part), 8)
        script.read(BASE, 80)
    script.poke(BASE, 80)
    script.fail(WRITE)
    limit_frames(script, 16)
    expect_frames(script, 16, "vm_set_frames(16), in which a write failed", all_used=False)
    script.poke(BASE, 16)
    arrange(script, Request.FAIL, WRITE, 50)
    script.poke(page(16), 64)
    script.read(BASE, 80, "Before that, 50 writes in a row had failed.")
    limit_frames(script, 0)
    arrange(script, Request.LEAVE, 40)
    script.poke(page(100), 100)
    for table in range(1, 9):  # each needs a frame that only a write can free
        arrange(script, Request.FAIL, WRITE, 2)
        script.poke(BASE + table * 4 * MIB, 1)
    script.read(BASE, 80)
    script.run(INSTRUCTIONS)

    script = start(bench)
    script.write(BASE, 64)
    arrange(script, Request.ROOM)
    script.read(page(1), 1)  # which brings back the probe's own pages too
    expect_fault(script, page(2), Fault.RESOLVED)
    script.fail(READ)
    expect_fault(script, BASE, Fault.UNREADABLE)
    script.read(page(1), 63)
    script.run(INSTRUCTIONS)

    trial = Trial(bench, "trial bad-read", "When a read from swap fails, and sharers try again")
    trial.expect("first", [BUS], f"the child should end with status {BUS} (SIGBUS), not {{}}.")
    for name in ("second", "third"):
        trial.expect(name, [0, BUS], f"a sharer should finish or end with status {BUS} (SIGBUS), "
                     "but ended with status {}.")
