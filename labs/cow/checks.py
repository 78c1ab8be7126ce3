"""The checks of the copy-on-write lab."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS,
                                        SIGSEGV, WRITE, Script)
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

PAGES = 8
OTHER = BASE + MIB
TABLES = [BASE + number * 4 * MIB for number in range(1, 11)]  # each needs a page table of its own
FORK, GETPID, ENOMEM = 2, 20, 2**32 - 12
PAGER, IS_SIZED = 0x101d, 6  # from grader/calls.h


def at(page: int) -> int:
    return BASE + page * PAGE_SIZE


def with_pages(bench: Bench, *options: str) -> Script:
    script = Script(bench, "--policy", "fifo", *options, memory=8 * MIB)
    script.map(BASE, 64)
    script.map(OTHER, 64)
    script.write(BASE, PAGES)
    return script


def expect_sharers(script: Script, address: int, count: int, sharers: int, when: str) -> None:
    script.expect(address, count, lambda page: page.sharers == sharers,
                  f"should have {sharers} sharer{'s' * (sharers != 1)} {when}.")


def last_sharer(bench: Bench) -> None:
    """Step 1: a page that nobody shares is write-protected, and made writable where it is."""
    script = with_pages(bench)
    before = script.entries(BASE, PAGES)
    script.protect(BASE, PAGES, READ_ONLY)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits == before[entry.page].bits & ~2,
                        "should have lost its writable bit, and no other.")
    script.protect(BASE, PAGES, READ_ONLY)
    script.expect_entry(BASE, PAGES, lambda entry: not entry.writable,
                        "was write-protected twice, and should not be writable.")
    script.protect(BASE, PAGES, READ_WRITE)
    counts = script.count()
    script.lock(BASE, 1)  # which takes the write fault, but stores nothing
    script.expect_entry(BASE, 1, lambda entry: entry.bits == before[entry.page].bits,
                        "should have got its writable bit back, and kept all the others.")
    script.poke(BASE, PAGES)
    script.expect_entry(BASE, PAGES, lambda entry: entry.frame == before[entry.page].frame,
                        "has one sharer, and should have stayed in its frame at a write.")
    script.expect_counts(counts, f"When {PAGES} unshared pages are written", cow_takeovers=PAGES,
                         cow_copies=0)
    script.read(BASE, PAGES)
    for page in (0, 9):
        with script.child(SIGSEGV, "A page was written, write-protected, and written again."):
            script.poke(OTHER + page * PAGE_SIZE, 1)
            script.protect(OTHER + page * PAGE_SIZE, 1, READ_ONLY)
            script.poke(OTHER + page * PAGE_SIZE, 1)
    script.wait()
    script.run()


def sharing(bench: Bench) -> None:
    """Step 2: fork copies nothing, and leaves both sides read-only."""
    script = with_pages(bench)
    before, counts = script.entries(BASE, PAGES), script.count()
    with script.child() as child:
        script.read(BASE, PAGES)
    script.expect_entry(BASE, PAGES, lambda entry: entry.frame == before[entry.page].frame,
                        "should be in its parent's frame.", child)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0x67 == 0x05,
                        "should be present and for the user, but not writable, accessed or dirty: "
                        "the child has not used it.", child)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits == before[entry.page].bits & ~2,
                        "should have lost its writable bit at fork, and no other.")
    script.call(PAGER, (IS_SIZED, 0, 0), 1,
                "After fork, the pool's capacity does not allow for the child's page tables.")
    for name in ("fork_shared", "share_events"):
        script.expect_growth(counts, name, range(PAGES, PAGES + 64),
                             f"Fork shared {PAGES} pages and the probe's own, but `{name}` grew "
                             "by {}.")
    script.audit("The probe has just forked.")
    script.wait()

    script.write(OTHER, 48)
    with script.child(settle=False):
        script.read(OTHER, 48, "The parent wrote to it straight after fork, with no switch of "
                    "process to empty the TLB.")
    script.poke(OTHER, 48)
    script.wait()
    script.run()


def counting(bench: Bench) -> None:
    """Step 3: sharers are counted as they come and go, and one that goes leaves its bits behind."""
    if "spaces" in bench.uses("kernel/vm/cow.c"):
        raise Wrong("kernel/vm/cow.c uses the array `spaces`. It should keep count of sharers, and "
                    "not search for them.")
    script = with_pages(bench)
    with script.child() as first:
        with script.child():
            script.read(BASE, PAGES)
        expect_sharers(script, BASE, PAGES, 4, "after three forks")
        script.pause()
        script.wait()
    with script.child():
        script.read(BASE, PAGES)
    script.go(first)
    script.go(first)
    expect_sharers(script, BASE, PAGES, 2, "now that two of its four have exited")
    script.count()
    counts = script.count()
    script.unmap(BASE, 2)
    script.expect_counts(counts, "When one of two sharers unmaps 2 pages", resident=0,
                         sharer_left_events=2)
    script.audit("The owner of two shared pages has just unmapped them.")
    script.wait()
    expect_sharers(script, at(2), PAGES - 2, 1, "now that the children have exited")
    script.count()
    counts = script.count()
    script.unmap(at(2), 2)
    script.expect_counts(counts, "When their last sharer unmaps 2 pages", resident=-2,
                         sharer_left_events=2)

    script.touch(OTHER, 4)
    script.age(OTHER, 4, True, "It has just been read.")
    script.write(OTHER, 2)
    with script.child():
        script.age(OTHER, 2, True, "Only a sharer that has left since had used it.")
        script.age(OTHER + 2 * PAGE_SIZE, 2, False, "No sharer had its accessed bit.")
        script.expect(OTHER + 2 * PAGE_SIZE, 2, lambda page: not page.dirty, "was never written.")
        script.evict(OTHER, 2)
        script.read(OTHER, 2, "Only a sharer that has left since had its dirty bit. Then it was "
                    "evicted.")
    script.unmap(OTHER, 4)
    script.wait()

    script.map(OTHER, 2)
    script.write(OTHER, 2)
    with script.child():
        script.pause()
    with script.child():
        script.expect(OTHER, 2, lambda page: page.dirty,
                      "should still be dirty: its writer left, and then a clean sharer.")
        script.age(OTHER, 2, True, "A sharer used it and left, and then one that had not.")
    script.unmap(OTHER, 2)
    script.go(1)
    script.go(1)
    script.wait()
    script.run()


def copying(bench: Bench) -> None:
    """Step 4: a write gives the writer a copy, and the others keep the original."""
    script = with_pages(bench)
    before = script.look(BASE, PAGES)
    with script.child() as child:
        with script.child():
            script.read(BASE, PAGES, "Its parent and its grandparent have written to it since.")
        script.poke(at(2), 4)
        script.wait()
        script.evict(BASE, 2)
        script.read(BASE, PAGES, "Its parent has written to it since, or it has been evicted.")
    script.poke(BASE, 1)  # these bring in all of the probe that the next steps use
    script.count()
    counts = script.count()
    script.poke(at(1), 3)
    script.expect_counts(counts, "When 3 shared pages are written", cow_copies=3, cow_takeovers=0,
                         resident=3)
    script.expect(BASE, 4, lambda page: page.number != before[page.page].number and page.writable,
                  "was shared and then written, so it should be writable in a new frame.")
    script.expect(BASE, 4, lambda page: page.number == before[page.page].number
                  and page.sharers == 1, "should have its old frame to itself, now that its parent "
                  "has a copy.", child)
    script.read(BASE, PAGES, "It is a copy, with one word changed.")
    script.lock(at(6), 1)  # which takes the write fault, but stores nothing
    script.expect(at(6), 1, lambda page: page.dirty and page.sharers == 1,
                  "is a new copy, which no slot and no file holds. It should be dirty before its "
                  "first store.")
    script.audit("Shared pages have just been copied.")
    script.wait()
    script.read(BASE, PAGES, "Two other processes have written to their own copies.")
    script.run()


def absent_pages(bench: Bench) -> None:
    """Step 5: fork shares swapped, withheld and lost pages as they are, and reads nothing."""
    script = with_pages(bench)
    script.evict(BASE, 4)
    script.protect(at(4), 2, NO_ACCESS)
    script.protect(at(4), 2, READ_WRITE)
    script.touch(OTHER, 1)
    script.evict(OTHER, 1)
    counts = script.count()
    with script.child() as child:
        script.unmap(BASE, 1)
        script.pause()
        script.read(at(2), PAGES - 2, "It was swapped or withheld at fork.")
        script.poke(at(2), PAGES - 2)
        script.read(OTHER, 1)
    script.expect_counts(counts, "At fork", swap_ins=0, slots=0)
    expect_sharers(script, BASE, 4, 2, "after a fork at which it was in swap")
    expect_sharers(script, at(4), 2, 2, "after a fork at which it was withheld")
    script.audit("The probe has just forked, with swapped and withheld pages.")
    script.go(child)
    expect_sharers(script, BASE, 1, 1, "in its slot, now that the child has unmapped it")
    script.expect_counts(counts, "When one of a slot's two sharers leaves", slots=0)
    script.unmap(BASE, 1)
    script.expect_counts(counts, "When a slot's last sharer leaves", slots=-1)
    script.audit("Both sharers of a swapped page have unmapped it.")
    script.expect_entry(BASE, 1, lambda entry: entry.bits == 0, "is unmapped, so should be 0.")
    script.wait()
    script.read(at(2), PAGES - 2, "A child has written to its own copy.")

    script.fail(READ)
    for when in ("The read of a page failed.", "The page had been lost before the fork."):
        with script.child(SIGBUS, when):
            script.touch(at(1), 1)
        script.wait()
    script.run()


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
        script.hold_frame(0, nth=24)  # outside any fault; about 19 requests come before TABLES'
        with script.child():
            for address in TABLES:
                script.read(address, 1, "It was evicted while fork waited for a page table.")
        script.audit("Pages were evicted while fork waited for a page table.")
        script.wait()
    script.go(forker)
    for address in TABLES:
        script.evict(address, 1, forker)
    script.release_frame()
    script.wait()
    script.run()


def no_memory(bench: Bench) -> None:
    """Step 7: with no memory, a write kills one process and a fork fails; nothing leaks."""
    script = with_pages(bench, "--kernel-option", "inject=1")
    with script.child():
        expect_sharers(script, BASE, PAGES, 2, "after fork")
    script.wait()
    script.refuse_frame(BASE, script.poke, "frame_get gave NULL to a write fault on a shared page.")
    script.refuse_frame(BASE, script.poke, "frame_get gave NULL after the page had been evicted.",
                        meanwhile=lambda: script.evict(BASE, 1))

    for address in TABLES[:4]:
        script.map(address, 1)
        script.write(address, 1)
    script.poke(BASE, PAGES)
    script.call(GETPID, (0, 0, 0), 2, "getpid should give 2.")  # brings in the code for calls
    for nth in range(1, 21):  # for the process, its space, and its areas and page tables
        script.fail_frame(nth)
        script.call(FORK, (0, 0, 0), ENOMEM, f"Fork's request number {nth} for memory was refused, "
                    "so it should fail with ENOMEM. It gave {answer}.")
        script.poke(BASE, PAGES)
    script.audit("Forks have failed for lack of memory.")
    script.read(BASE, PAGES)
    script.run()
