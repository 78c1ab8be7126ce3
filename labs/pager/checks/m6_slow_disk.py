"""Milestone 6: a slow disk."""

from __future__ import annotations

from faultline_driver.errors import SIGNAL_BASE
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGKILL

from .steps import INSTRUCTIONS, OWN, Fault, page, start, swap_out
from .trials import Trial

OBJECTS_IN_A_PAGE = 34


def m6_races(bench: Bench) -> None:
    """A store, an unmap, a fork, an exit or a second fault may come during a transfer."""
    for name in ("store", "unmap", "fork", "exit"):
        trial = Trial(bench, f"races {name}", f"With each {name} made while the disk writes a page "
                      "of that process", "--disk", "100us")
        trial.expect("stream", [SIGNAL_BASE + SIGKILL],
                     "a process that only reads zeros ended with status {}.")
    Trial(bench, "trial slow-write", "When a page is unmapped during a slow write, and later "
          "writes pass that one", "--swap", "256K")
    Trial(bench, "trial fork-evicts", "When fork must evict pages to make the child's page tables",
          "--swap", "12M")
    Trial(bench, "trial fork-together", "When four processes fork at once, and each must evict",
          "--disk", "1ms")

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
    def crowd(name: str, doing: str, swap: str) -> Trial:
        return Trial(bench, f"sharers {name}", f"With {doing}, on a disk that ends requests in any "
                     "order", "--swap", swap)

    too_many = "{} different frames were present at once, which is over the limit."
    for name, frames, doing, swap in (
            ("little-swap", 48, "four processes in 48 frames and 100 slots", "400K"),
            ("forks", 48, "six processes in 48 frames", "1M"),
            ("pair", 16, "two processes in 16 frames", "1M"),
            ("dozen", 96, "twelve processes in 96 frames", "2M")):
        crowd(name, doing, swap).expect("present", range(frames + 1), too_many)
    crowd("limit", "four processes, and a fifth that calls vm_set_frames(48)", "1M").expect(
        "lowered", range(49), too_many)
    crowd("little-memory", "six processes, and no frame free for a page table", "1M")


def without_leaks(bench: Bench, words: str, doing: str, *options: str) -> Trial:
    trial = Trial(bench, f"leaks {words}", doing, "--swap", "1M", *options)
    slots, room, present = (numbers[0] - numbers[-1] for numbers in map(
        trial.numbers, ("slots", "room", "present")))
    if slots > 0:
        raise trial.wrong(f"afterwards, filling swap used {slots} fewer of its slots than before.")
    if room > 0:
        frames, objects = divmod(room, OBJECTS_IN_A_PAGE)
        raise trial.wrong("afterwards, kernel_page_get and kmalloc could give less than before. "
                          f"Missing frames: {frames}. Missing objects: {objects}.")
    if present:
        raise trial.wrong(f"afterwards, a process under a limit of 32 frames had "
                          f"{trial.numbers('present')[-1]} present.")
    return trial


def m6_leaks(bench: Bench) -> None:
    """Every frame, slot, page table and object comes back."""
    trial = without_leaks(bench, "trial starve", "When fork, munmap, mprotect, mmap and a fault "
                          "run out of memory")
    for name, wanted, what in (
            ("unmapped", Fault.UNMAPPED, "a read of a page that munmap then unmapped"),
            ("protected", Fault.FORBIDDEN, "a write to a page that mprotect then made read-only"),
            ("mapped", Fault.FORBIDDEN, "a write to a page that mmap then mapped read-only")):
        trial.expect(name, [wanted], f"for {what}, fault_take should give FAULT_{wanted.name} "
                     f"({wanted:d}), but gave {{}}.")
    trial.expect("fault", [Fault.NO_MEMORY, Fault.RESOLVED],  # a spared page may give its frame
                 "with no frame left for a new page, fault_take should give FAULT_NO_MEMORY "
                 f"({Fault.NO_MEMORY:d}), but gave {{}}.")
    without_leaks(bench, "trial bad-read", "When a read from swap fails")
    for name in ("unmap", "exit"):
        without_leaks(bench, f"races {name}", f"With each {name} made during a write", "--disk",
                      "100us")
    without_leaks(bench, "sharers failures", "When six processes page at once, and writes fail")
