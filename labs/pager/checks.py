"""The pager project. These checks know nothing of the pager's structures: they see what programs
see, the real page tables, and the disk's traffic."""

from __future__ import annotations

import re
import shlex

from faultline_driver import link
from faultline_driver.errors import SIGNAL_BASE
from faultline_driver.lab import guest
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ_ONLY, READ_WRITE, SIGBUS, SIGKILL,
                                        SIGSEGV, WRITE, Entry, Script)
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

INSTRUCTIONS = 400_000_000
OWN = 12  # the most transfers that the probe's own pages may add to a count
OTHER = BASE + 64 * MIB
PROGRAM = 0x08048000
STACK_TOP = 0xc0000000
STACK_FLOOR = STACK_TOP - 8 * MIB
MPROTECT, CLOCK_GETTIME, SET_FRAMES = 125, 265, 0x1008
EFAULT, ENOMEM, EINVAL = 2**32 - 14, 2**32 - 12, 2**32 - 22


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


def trial(bench: Bench, name: str, doing: str, *options: str, memory: int = 16 * MIB,
          **wanted: tuple[int, ...]) -> dict[str, int]:
    """Runs programs/trial.c, which must print one of the `wanted` values under each name."""
    words = [name, str(bench.random.randrange(1 << 20, 1 << 30))]
    machine = guest.machine_with(options)
    machine.tree, machine.memory = bench.tree, memory
    machine.files["trial"] = (bench.probe.parent / "trial").read_bytes()
    machine.files["two-pages"] = b"\1" * (2 * PAGE_SIZE)
    machine.set_command("trial", words)
    boot = guest.boot(machine, INSTRUCTIONS * (4 if "after" in wanted else 1))
    seen = {key: int(value) for key, value in
            re.findall(r"\b([a-z]+)=([0-9]{1,10})\b", boot.text(link.STDOUT))}
    try:
        if seen.keys() >= {"page", "wanted", "found"}:
            raise Wrong(f"Page {seen['page']:#x} should hold {seen['wanted']}, but holds "
                        f"{seen['found']}.")
        boot.require_clean_end()
        for key, values in wanted.items():
            if key not in seen or values and seen[key] not in values:
                raise Wrong(f"The trial printed {key}={seen.get(key, 'nothing')}, and should print "
                            f"{' or '.join(map(str, values)) or 'a number'}. A status of 128 + N "
                            f"means signal N.{boot.said()}")
    except Wrong as wrong:
        command = ["tools/faultline", "gdb", *options, "--mem", f"{memory // MIB}M",
                   "build/labs/trial", *words]
        again = "" if name == "file-end" else f"\nTo see it in GDB:\n  {shlex.join(command)}"
        raise Wrong(f"{doing}: {wrong}{again}") from None
    return seen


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
    script.run(INSTRUCTIONS)


def m1_files(bench: Bench) -> None:
    """A page of a file is read at its first access, and the file never changes."""
    pages = -(-bench.probe.stat().st_size // PAGE_SIZE)
    script = start(bench)
    script.write(BASE, 32)
    script.map_file(BASE, pages + 1)
    script.expect_entry(BASE, pages, absent, "was never touched, but is present.")
    script.read(page(pages - 1), 1)
    script.unmap(page(1), 1)
    script.protect(page(3), 1, READ_ONLY)
    script.read(page(2), pages - 2)
    script.write(BASE, 1)
    script.read(BASE, 1)
    script.map_file(OTHER, 1)
    script.read(OTHER, 1)
    dies(script, SIGBUS, page(pages), "which is past the end of its file")
    script.run(INSTRUCTIONS)
    trial(bench, "file-end", "With three pages mapped of a file that has exactly two",
          last=(0x01010101,), status=(SIGNAL_BASE + SIGBUS,))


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
    script.protect(BASE, 30, READ_WRITE)
    script.poke(BASE, 12)
    script.unmap(page(5), 1)
    script.call(MPROTECT, (page(4), 3 * PAGE_SIZE, READ_ONLY), ENOMEM,
                "space_protect over a hole gave {answer}, not -ENOMEM.")
    script.poke(page(6), 1)
    script.read(BASE, 5)
    script.read(page(6), 6)
    dies(script, SIGSEGV, STACK_TOP + MIB, "which is the kernel's")
    script.run(INSTRUCTIONS)


def m2_stack(bench: Bench) -> None:
    """The stack grows to its limit, and nothing else grows."""
    script = start(bench)
    deep = STACK_TOP - bench.random.randrange(300, 600) * PAGE_SIZE
    script.write(deep, 1)
    script.expect_entry(deep + PAGE_SIZE, 4, absent, "was never touched, but is present.")
    script.read(deep, 3)
    kernel_writes(script, deep - MIB + 100)
    dies(script, SIGSEGV, STACK_FLOOR - PAGE_SIZE, "which is below STACK_FLOOR")
    with script.child(0, "A child grew its stack down to STACK_FLOOR."):
        script.read(STACK_FLOOR, 1)
        script.read(deep, 1)
    script.wait()
    script.write(STACK_FLOOR, 1)
    dies(script, SIGSEGV, STACK_FLOOR - PAGE_SIZE, "which is below STACK_FLOOR", writes=True)
    dies(script, SIGSEGV, BASE - PAGE_SIZE, "just below an area that is no stack")
    script.run(INSTRUCTIONS)

    script = start(bench)
    script.map(STACK_FLOOR + MIB, 1)
    dies(script, SIGSEGV, STACK_FLOOR + MIB - PAGE_SIZE, "just below an area that is no stack")
    script.run(INSTRUCTIONS)


def m3_swap(bench: Bench) -> None:
    """Pages survive eviction, and the frame limit holds."""
    script = start(bench, "--frames", "32")
    script.map_file(page(90), 4)
    script.write(BASE, 80)
    script.write(page(90), 2)
    census = [script.entries(*stretch) for _ in range(2)  # the first round may itself fault
              for stretch in ((PROGRAM, 24), (STACK_TOP - 6 * PAGE_SIZE, 6), (BASE, 96))][3:]
    script.read(BASE, 96)
    for number in bench.random.sample(range(92), 24):  # clean in its frame, then written
        script.read(page(number), 1)
        script.poke(page(number), 1)
    script.write(page(8), 8)
    script.protect(page(8), 4, READ_ONLY)
    script.protect(page(12), 4, NO_ACCESS)
    script.read(page(16), 80)
    script.read(page(8), 4)
    script.expect_entry(page(8), 4, lambda entry: not entry.writable, "is in a read-only area.")
    script.protect(page(8), 8, READ_WRITE)
    script.read(BASE, 96)
    limit_frames(script, 8)
    few = script.entries(BASE, 96)
    script.call(SET_FRAMES, (7, 0, 0), EINVAL, "vm_set_frames(7) gave {answer}, not -EINVAL.")
    script.poke(BASE, 24)
    script.read(BASE, 24)
    script.run(INSTRUCTIONS)
    present = sum(entry.present for entries in census for entry in entries.values())
    if not 30 <= present <= 32:
        raise Wrong("With a limit of 32 frames, a process that had just written 82 pages had "
                    f"{present} present in all.")
    present = sum(entry.present for entry in few.values())
    if present >= 8:
        raise Wrong(f"After vm_set_frames(8), {present} pages were present beside the probe's own.")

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
    script.read(BASE, 128)
    script.read(BASE, 128)
    script.expect_traffic(before, "writes", range(2 * OWN),
                          "Pages came back from swap and were only read, but {} were written.")
    script.expect_traffic(before, "reads", range(256 + 2 * OWN), "256 accesses took {} reads.")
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
    script.read(BASE, 88)
    script.run(INSTRUCTIONS)

    script = start(bench, "--frames", "64", "--swap", "512K")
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


def m3_errors(bench: Bench) -> None:
    """A failed write loses nothing, and a failed read gives SIGBUS."""
    script = start(bench, "--frames", "32")
    for _ in range(3):
        script.write(BASE, 48)
        for part in range(4):
            script.fail(WRITE)
            script.write(page(48 + 8 * part), 8)
        script.read(BASE, 80)
    script.run(INSTRUCTIONS)
    bus = SIGNAL_BASE + SIGBUS
    trial(bench, "bad-read", "When a child's read from swap fails, and a second child tries again",
          first=(bus,), second=(0, bus))


def stream_past(script: Script, hot: int, first_cold: int, who: str) -> None:
    """FIFO would lose all 16 pages in each of 8 turns of memory. A clock loses a few."""
    before = {}
    for step in range(60):
        if step == 12:
            before = script.traffic()
        script.work(hot, 16, 1)
        script.poke(page(first_cold + 8 * step), 8)
    script.expect_traffic(before, "reads", range(56), f"{who} kept using 16 pages while 384 others "
                          "streamed through 80 frames. That took {} reads; a clock needs under 56.")


def m4_clock(bench: Bench) -> None:
    """Pages in use stay, and pages out of use leave."""
    script = start(bench, "--frames", "80")
    script.write(OTHER, 16)
    stream_past(script, OTHER, 0, "A process")
    script.write(OTHER + MIB, 16)
    stream_past(script, OTHER + MIB, 500, "A process")
    script.expect_entry(OTHER, 16, absent, "was not used while 480 pages came in, but is present.")
    with script.child(0, "A child streamed through memory while its parent slept."):
        script.map(OTHER + MIB, 16)
        script.poke(page(1000), 240)
    script.wait()
    script.expect_entry(OTHER + MIB, 16, absent, "was not used while a child brought in 240 pages, "
                        "but is present.")
    script.run(INSTRUCTIONS)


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

    script.write(OTHER, 32)  # only the parent's PTEs have been dirty, and it lets go of them
    with script.child():
        swap_out(script)
        script.read(OTHER, 32)
    script.poke(OTHER, 16)
    script.unmap(OTHER + 16 * PAGE_SIZE, 16)
    script.wait()
    script.read(OTHER, 16)
    script.run(INSTRUCTIONS)

    script = start(bench, "--frames", "80")
    script.write(OTHER, 16)
    with script.child():
        stream_past(script, OTHER, 0, "One of three sharers")
    with script.child():
        script.pause()
    script.go(1)
    script.wait()
    script.run(INSTRUCTIONS)


def m6_races(bench: Bench) -> None:
    """A store, an unmap, a fork, an exit or a second fault may come during a transfer."""
    for name in ("store", "unmap", "fork", "exit"):
        trial(bench, name, f"With each {name} made while the disk writes a page of that process",
              "--frames", "48", "--disk", "100us", stream=(SIGNAL_BASE + SIGKILL,))

    script = start(bench, "--disk", "1ms")
    script.write(BASE, 64)
    swap_out(script)
    before = script.traffic()
    with script.child(SIGKILL, "A child was killed while it waited for a read.") as doomed:
        script.work(BASE, 64, 1000)
    for _ in range(3):
        with script.child():
            script.read(BASE, 32)
            script.poke(page(32), 32)
            script.read(page(32), 32)
    with script.child():
        script.unmap(BASE, 64)
    script.go(doomed)
    script.kill(doomed)
    script.wait()
    script.read(BASE, 64)
    script.expect_traffic(before, "reads", range(64 + OWN),
                          "Sharers faulted on the same 64 pages at once, which took {} reads.")
    script.run(INSTRUCTIONS)


def m6_crowd(bench: Bench) -> None:
    """Processes that share pages and page at once all keep their data."""
    script = start(bench, "--frames", "48", "--disk", "ssd")

    def wander(steps: int) -> None:
        for _ in range(steps):
            act = bench.random.choice(["read", "poke", "poke", "write"] * 3 + ["map"])
            getattr(script, act)(page(bench.random.randrange(42)), bench.random.randrange(1, 7))

    script.write(BASE, 40)
    for _ in range(3):
        for _ in range(3):
            with script.child():
                wander(12)
                with script.child():
                    wander(6)
                    script.read(BASE, 48)
                wander(6)
                script.wait()
                script.read(BASE, 48)
            wander(3)
        script.wait()
    script.read(BASE, 48)
    script.run(INSTRUCTIONS)

    script = start(bench, "--frames", "48", "--swap", "320K", "--disk", "ssd")
    for _ in range(3):
        with script.child(0, "Three children used 30 pages each, in 48 frames and 80 slots."):
            script.write(BASE, 30)
            for _ in range(24):
                script.read(page(bench.random.randrange(24)), 7)
                script.poke(page(bench.random.randrange(29)), 2)
            script.read(BASE, 30)
    script.wait()
    script.run(INSTRUCTIONS)


def m6_leaks(bench: Bench) -> None:
    """Every frame, slot and page table comes back."""
    for name, doing in (("leaks", "many forks, execs, unmaps and exits, some during a transfer"),
                        ("no-room", "a fork that needs more page tables than there are frames")):
        seen = trial(bench, name, f"In {doing}", "--swap", "4M", "--disk", "100us", memory=8 * MIB,
                     before=(), after=())
        if seen["after"] < seen["before"] - 4:
            raise Wrong(f"At first a process could write {seen['before']} pages. After {doing}, it "
                        f"could write only {seen['after']}.\nTo see it:\n  tools/faultline run "
                        f"--swap 4M --disk 100us --mem 8M build/labs/trial {name} 1")
