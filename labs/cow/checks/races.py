"""Steps 6 and 7: other processes run during a sleep, and things fail."""

from __future__ import annotations

from itertools import product

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, NO_ACCESS, READ, SIGBUS, WRITE, Script
from faultline_driver.units import PAGE_SIZE

from .steps import AMPLE, ENOMEM, FORK, GETPID, OTHER, PAGES, TABLES, at, expect_sharers, with_pages


def find_page_gone(script: Script) -> None:
    script.touch(at(40), 1)
    with script.child() as child:
        script.hold_frame(at(40))
        script.poke(at(40), 1)
        script.read(at(40), 1, "While the write fault slept, it was dropped.")
    script.go(child)
    script.evict(at(40), 1)
    script.release_frame()
    script.wait()

    with script.child() as child:
        script.hold_frame(at(4))
        script.poke(at(4), 1)
        script.read(at(4), 1, "While the write fault slept, a sharer read it back and left.")
    script.go(child)
    script.evict(at(4), 1)
    script.touch(at(4), 1)
    script.unmap(at(4), 1)
    counts = script.count()
    script.release_frame()
    script.expect_counts(counts, "When a write fault wakes, and finds its page withheld",
                         cow_copy_events=0, cow_takeover_events=0)
    script.wait()

    with script.child() as child:
        script.hold_frame(at(5))
        script.poke(at(5), 1)
    script.go(child)
    script.evict(at(5), 1)
    script.touch(at(5), 1)  # into the frame that it has just left
    counts = script.count()
    script.release_frame()
    script.expect_counts(counts, "A write fault woke, and found its page withheld and still "
                         "shared. When it starts anew", soft_faults=1, cow_copy_events=1)
    script.wait()

    with script.child(SIGBUS, "A page was lost while a write fault on it slept.") as child:
        script.hold_frame(at(6))
        script.poke(at(6), 1)
    with script.child(SIGBUS, "The read of a page failed.") as reader:
        script.touch(at(6), 1)
    script.go(child)
    script.evict(at(6), 1)
    script.fail(READ)
    script.go(reader)
    script.release_frame()
    script.wait()


def copy_among_others(script: Script) -> None:
    script.write(OTHER, 3)
    with script.child() as writer:
        for page, change in enumerate(("copied another page", "began to read it back")):
            script.hold_frame(OTHER + page * PAGE_SIZE)
            script.poke(OTHER + page * PAGE_SIZE, 1)
            script.read(OTHER + page * PAGE_SIZE, 1,
                        f"While the write fault slept in frame_get, a sharer {change}.")
            script.pause()
    with script.child() as reader:
        for page in range(2):  # the first turn makes sure that the second needs only one frame
            script.read(OTHER + page * PAGE_SIZE, 1)
            script.pause()
    script.go(reader)
    script.go(writer)
    script.audit("A write fault sleeps in frame_get.")
    counts = script.count()
    script.poke(OTHER + 2 * PAGE_SIZE, 1)
    script.release_frame()
    script.expect_growth(counts, "calls_of_frame_get", range(3), "One page was copied while a "
                         "write fault on another slept. That needs 2 calls of frame_get, not {}.")

    counts = script.count()
    script.go(writer)
    script.evict(OTHER + PAGE_SIZE, 1)
    script.write(OTHER + 3 * PAGE_SIZE, 1)  # spoils the frame, to which the page then comes back
    script.unmap(OTHER + 3 * PAGE_SIZE, 1)
    script.hold(READ)
    script.go(reader)
    script.release_frame()
    with script.child():
        script.read(OTHER + PAGE_SIZE, 1, "The disk was reading it at fork.")
    expect_sharers(script, OTHER + PAGE_SIZE, 1, 4, "after a fork during its read")
    script.release()
    script.expect_counts(counts, "When a write fault has to look again, and then copies",
                         cow_copy_events=1, cow_takeover_events=0)
    script.wait()


def leave_during_write(script: Script) -> None:
    for leaver, fails in product(("owner", "last sharer"), (False, True)):
        with script.child() as owner:
            script.write(at(PAGES), 1)
            with script.child():
                script.read(at(PAGES), 1, "Its owner left while the disk wrote it.")
            if leaver == "last sharer":
                script.wait()
            script.pause()
            script.unmap(at(PAGES), 1)
            script.pause()
            script.wait()
        with script.child() as evictor:
            script.evict(at(PAGES), 1, owner, works=not fails)
        script.go(owner)
        script.hold(WRITE)
        script.go(evictor)
        counts = script.count()
        script.go(owner)
        script.expect_counts(counts, f"When a page's {leaver} leaves during its write", slots=0)
        script.audit(f"A page's {leaver} has left, and the disk is still writing it.")
        script.release(fails)
        script.audit(f"A page's {leaver} left during its eviction{', which failed' * fails}.")
        script.wait()


def sleeping(bench: Bench) -> None:
    """Step 6: a page may change while a fault or a fork sleeps."""
    script = with_pages(bench)
    before = script.look(BASE, PAGES)
    changes = ("was evicted", "was evicted, and a sharer read it back", "lost its other sharer")
    with script.child() as child:
        for page, change in enumerate(changes):
            script.hold_frame(at(page))
            script.poke(at(page), 1)
            script.read(at(page), 1, f"While the write fault slept in frame_get, it {change}.")
            script.pause()
    for page, change in enumerate(changes):
        script.go(child)
        if page < 2:
            script.evict(at(page), 1)
            script.write(OTHER + page * PAGE_SIZE, 1)  # takes the frame that has just been freed
        if page == 1:
            script.read(at(page), 1)
        if page == 2:
            script.unmap(at(page), 1)
        script.release_frame()
        script.audit(f"While a write fault slept in frame_get, its page {change}.")
    script.expect(at(2), 1, lambda page: page.number == before[page.page].number,
                  "lost its other sharer while the write fault slept, so it needed no copy.", child)
    script.wait()
    script.read(BASE, 2)
    find_page_gone(script)
    copy_among_others(script)
    leave_during_write(script)

    with script.child() as evictor:
        script.evict(at(3), 1)
    script.hold(WRITE)
    script.go(evictor)
    with script.child():
        script.read(at(3), 1, "The disk was writing it at fork.")
    expect_sharers(script, at(3), 1, 3, "after a fork during its write")
    script.release()
    script.wait()

    with script.child() as forker:
        script.map(TABLES[0], len(TABLES) * 1024)
        for address in TABLES:
            script.write(address, 1)
        script.touch(at(16), 20)  # so that the two forks cannot count alike by chance
        script.hold_frame(0, nth=24)  # outside any fault; about 19 requests come before TABLES'
        with script.child():
            for address in TABLES:
                script.read(address, 1, "It was evicted while fork waited for a page table.")
        script.audit("Pages were evicted while fork waited for a page table.")
        script.wait()
    script.go(forker)
    script.audit("A fork waits for a page table.")
    counts = script.count()
    with script.child():
        script.read(BASE, 2, "This process was forked while another fork waited for a page table.")
    for address in TABLES:
        script.evict(address, 1, forker)
    script.evict(at(16), 1, forker)  # dropped, so the child has a page less
    script.release_frame()
    script.expect_counts(counts, "When one fork runs while another sleeps, and a page of the "
                         "sleeper's is dropped", space_forked_events=2)
    script.wait()
    script.run(AMPLE)


def no_memory(bench: Bench) -> None:
    """Step 7: with no memory, a write kills one process and a fork fails; nothing leaks."""
    script = with_pages(bench, "--kernel-option", "inject=1")
    with script.child():
        expect_sharers(script, BASE, PAGES, 2, "after fork")
    script.wait()
    script.refuse_frame(BASE, script.poke, "frame_get gave NULL to a write fault on a shared page.")
    script.refuse_frame(BASE, script.poke, "frame_get gave NULL after the page had been evicted.",
                        meanwhile=lambda: script.evict(BASE, 1))

    script.map(TABLES[0], len(TABLES) * 1024)
    for address in TABLES:
        script.write(address, 1)
    script.write(OTHER, 2)
    script.evict(OTHER, 1)
    script.protect(OTHER, 2, NO_ACCESS)
    with script.child():
        script.read(BASE, PAGES, "Its parent wrote to it, between forks that failed.")
    script.poke(BASE, PAGES)
    script.call(GETPID, (0, 0, 0), 2, "getpid should give 2.")  # brings in the code for calls
    counts = script.count()
    for nth in range(1, 21):  # for the process, its space, and its areas and page tables
        script.fail_frame(nth)
        script.call(FORK, (0, 0, 0), ENOMEM, f"Fork's request number {nth} for memory was refused, "
                    "so it should fail with ENOMEM. It gave {answer}.")
        script.poke(BASE, PAGES)
    script.audit("Forks have failed for lack of memory.")
    script.expect_counts(counts, "When forks fail", areas_in_use=0, space_forked_events=0)
    script.wait()
    script.read(BASE, PAGES)
    script.run(if_stopped="Each `fail-frame` refuses one of a fork's requests for memory, and that "
               "fork must then fail.")
