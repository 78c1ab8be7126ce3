"""The checks of the swap lab. Most call evict on pages of their choice, and so need no luck."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS,
                                        SIGSEGV, WRITE, Script)
from faultline_driver.units import MIB, PAGE_SIZE

PAGES = 8
OTHER = BASE + MIB
SWAPPED, DROPPED, LOST, WITHHELD = 1, 2, 3, 5  # enum pte_kind
PAGER, HAS_SLOT = 0x101d, 5  # from grader/calls.h
FEW_SLOTS = ("--swap", f"{PAGES * 4}K")


def at(page: int) -> int:
    return BASE + page * PAGE_SIZE


def new_script(bench: Bench, *options: str) -> Script:
    script = Script(bench, "--policy", "fifo", *options, memory=8 * MIB)
    script.map(BASE, 64)
    script.map(OTHER, 64)
    return script


def expect_kind(script: Script, address: int, count: int, kind: int, what: str,
                child: int | None = None) -> None:
    script.expect_entry(address, count, lambda entry: entry.kind == kind and not entry.bits & 0x1ff,
                        f"should be {what}: of kind {kind}, with bits 0 to 8 clear.", child)


def bits(bench: Bench) -> None:
    """Step 1: the accessed and dirty bits are taken, kept and set again."""
    script = new_script(bench)
    script.write(BASE, PAGES)
    script.age(BASE, PAGES, True, "It has just been written.")
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0x67 == 0x47,
                        "should have lost its accessed bit, and no other.")
    script.age(BASE, PAGES, False, "It has not been used since its bit was taken.")
    script.touch(BASE, PAGES)
    script.age(BASE, PAGES, True, "It has been read since its bit was taken.")
    script.touch(BASE, PAGES)
    script.age(BASE, PAGES, True, "It was read after its bit was cleared, and the MMU sets the bit "
               "only when the TLB has no copy of the PTE.")

    script.touch(BASE, PAGES // 2)
    script.touch(OTHER, PAGES)
    before = script.entries(BASE, PAGES)
    for address in (BASE, OTHER):
        script.protect(address, PAGES, NO_ACCESS)
    expect_kind(script, BASE, PAGES, WITHHELD, "withheld")
    script.expect_entry(BASE, PAGES, lambda entry: entry.frame == before[entry.page].frame,
                        "is withheld, and should still name its frame.")
    script.expect(BASE, PAGES, lambda page: page.dirty, "was dirty before it was withheld.")
    script.expect(OTHER, PAGES, lambda page: not page.dirty, "was never written.")
    script.age(BASE, PAGES // 2, True, "Its PTE had the accessed bit when it was withheld.")
    script.age(at(PAGES // 2), PAGES // 2, False, "Its PTE lacked the bit when it was withheld.")
    script.protect(BASE, PAGES, READ_WRITE)
    script.read(BASE, PAGES)
    script.protect(BASE, PAGES, NO_ACCESS)
    script.expect(BASE, PAGES, lambda page: page.dirty,
                  "was written, withheld, read and withheld again. It is still unsaved, so it "
                  "should still be dirty, although its last PTE was clean.")
    for page in range(2):
        with script.child(SIGSEGV, "A page was used, withheld, and used again."):
            script.poke(OTHER + (PAGES + 9 * page) * PAGE_SIZE, 1)
            script.protect(OTHER + (PAGES + 9 * page) * PAGE_SIZE, 1, NO_ACCESS)
            script.touch(OTHER + (PAGES + 9 * page) * PAGE_SIZE, 1)
    script.wait()
    script.run()


def clean_pages(bench: Bench) -> None:
    """Step 2: a clean page is dropped with no write, and its frame is freed."""
    script = new_script(bench)
    script.map_file(BASE + 2 * MIB, 2)
    script.read(BASE + 2 * MIB, 2)
    script.evict(BASE + 2 * MIB, 2)
    script.count()
    script.read(BASE, PAGES)
    before = script.count()
    script.evict(BASE, PAGES)
    script.expect_counts(before, f"When {PAGES} clean pages are evicted", swap_outs=0, slots=0,
                         resident=-PAGES, evictions=PAGES, withheld_events=PAGES)
    expect_kind(script, BASE, PAGES, DROPPED, "dropped")
    script.audit("Clean pages have just been evicted.")
    script.write(OTHER, 2 * PAGES)
    script.read(BASE, PAGES, "It was evicted, and other pages have used its frame since.")
    script.read(BASE + 2 * MIB, 2)
    script.run()


def dirty_pages(bench: Bench) -> None:
    """Step 3: a dirty page is written to a slot, which is freed with the page."""
    script = new_script(bench)
    script.write(BASE, 40)  # more than one word of the bitmap
    before = script.count()
    script.evict(BASE, 40)
    script.expect_counts(before, "When 40 dirty pages are evicted", swap_outs=40, slots=40,
                         evictions=40, dirty_evict_events=40, ownerless_evict_events=0)
    expect_kind(script, BASE, 40, SWAPPED, "swapped")
    entries = script.entries(BASE, 40)
    script.expect(BASE, 40, lambda page: page.number == entries[page.page].frame,
                  "should be in the slot that bits 12 to 31 of its PTE name.")
    script.audit("Dirty pages have just been evicted.")
    script.unmap(BASE, 40)
    script.expect_counts(before, "Once those pages are unmapped", slots=0, slot_freed_events=40)
    script.run()


def swap_in(bench: Bench) -> None:
    """Step 4: pages come back as they were, and keep their slots while they stay clean."""
    script = new_script(bench)
    script.write(BASE, PAGES)
    script.evict(BASE, PAGES)
    script.write(OTHER, PAGES)
    script.touch(OTHER, 1)
    before = script.count()
    script.read(BASE, PAGES, "It has been in swap.")
    script.expect_counts(before, f"When {PAGES} swapped pages are read", swap_ins=PAGES, slots=0,
                         soft_faults=0, page_lost_events=0)
    script.audit("Pages have just come back from swap.")
    script.evict(BASE, PAGES)
    script.expect_counts(before, "When they are evicted again, still clean", swap_outs=0,
                         dirty_evict_events=0)
    script.poke(BASE, PAGES)
    script.evict(BASE, PAGES)
    script.read(BASE, PAGES, "It came back from swap, was changed, and was evicted again.")

    script.poke(BASE, PAGES)
    script.clean(BASE, PAGES)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0x67 == 0x27,
                        "was written to swap while mapped. It should have lost its dirty bit, and "
                        "no other.")
    script.poke(BASE, PAGES)
    script.expect_entry(BASE, PAGES, lambda entry: entry.dirty,
                        "was written after its dirty bit was cleared. The MMU sets the bit again "
                        "only when the TLB has no dirty copy of the PTE.")
    script.unmap(BASE, PAGES)
    script.unmap(OTHER, 64)

    script.frames(12)
    script.map(BASE, 36)
    script.write(BASE, 36)
    for _ in range(2):
        script.poke(at(bench.random.randrange(12)), 24)
        script.read(BASE, 36, "There are 12 frames for 36 pages.")
    script.audit()
    script.run()


def full_swap(bench: Bench) -> None:
    """Step 5: every slot can be used, and a kept one is taken only when that is safe and needed."""
    script = new_script(bench, *FEW_SLOTS)
    script.write(BASE, PAGES + 4)
    script.evict(BASE, PAGES - 1)
    script.read(BASE, 1)
    script.evict(at(PAGES - 1), 1, because="One slot is still free.")
    script.expect(BASE, 1, lambda page: not page.dirty,
                  "should have kept its slot, since a free one was left for the other page.")
    script.evict(BASE, 1)
    script.evict(at(PAGES), 1, works=False, because=f"Absent pages have all {PAGES} slots.")
    script.call(PAGER, (HAS_SLOT, 0, 0), 0, "Swap is full, so slot_allocate should give NULL.")
    script.audit("A page could not be evicted, because swap was full.")
    script.read(at(PAGES), 1, "Its eviction failed, so it had to stay.")
    for page, freed in ((PAGES, 3), (PAGES + 1, 0)):
        script.unmap(at(freed), 1)
        script.evict(at(page), 1, because="An unmapped page has just given up its slot.")

    script.read(at(1), 2)
    script.evict(at(1), 1)
    script.evict(at(PAGES + 2), 1, because=f"Page {at(2):#x} is resident, and only keeps its slot.")
    script.expect(at(2), 1, lambda page: page.dirty,
                  "has lost its slot to another page, so its frame is the only copy, and it should "
                  "be dirty.")
    script.evict(at(2), 1, works=False, because="It has lost its slot, and swap is full.")
    script.audit("A kept slot has just been taken for another page.")
    script.read(at(1), 2)
    script.read(at(4), PAGES)
    script.unmap(BASE, 64)

    with script.child() as reader:
        script.write(OTHER, PAGES + 2)
        script.evict(OTHER, PAGES)
        script.read(OTHER + PAGE_SIZE, 1)
        script.hold(READ)
        script.read(OTHER, 1, "Another page wanted a slot while this one was being read.")
    script.go(reader)
    script.evict(OTHER + PAGES * PAGE_SIZE, 1, reader, because="One kept slot is not being read.")
    script.evict(OTHER + (PAGES + 1) * PAGE_SIZE, 1, reader, works=False,
                 because="The only kept slot is being read.")
    script.release()
    script.wait()

    with script.child() as reader:  # the same, with the busy slot kept first
        script.write(OTHER, PAGES + 1)
        script.evict(OTHER, PAGES)
        script.read(OTHER, 2)
        script.hold(WRITE)
        script.clean(OTHER, 1)
        script.read(OTHER, 2)
    script.go(reader)
    script.evict(OTHER + PAGES * PAGE_SIZE, 1, reader, because="One kept slot is not in use.")
    script.expect(OTHER + PAGE_SIZE, 1, lambda page: page.dirty,
                  "should have lost its slot, since the disk is busy with the other kept one.",
                  reader)
    script.release()
    script.wait()
    script.run()


def sharers(bench: Bench) -> None:
    """Step 6: a page that several processes share leaves and comes back once, for all of them."""
    script = new_script(bench)
    script.write(BASE, 3)
    script.protect(BASE, 3, READ_ONLY)
    children = []
    for _ in range(2):
        with script.child() as child:
            script.read(BASE, 3)
            script.pause()
            script.read(BASE, 1, "Two processes faulted on it during one read.")
            script.pause()
            script.read(at(1), 1, "A sharer fetched it while this fault slept in frame_get.")
            script.pause()
            script.read(at(2), 1)
        children.append(child)
        script.go(child)
    before = script.traffic()
    script.evict(BASE, 3)
    script.expect_counts(before, "When 3 shared pages go, which one of their sharers had written",
                         writes=3)
    for who in (None, *children):
        expect_kind(script, BASE, 3, SWAPPED, "swapped for every sharer", who)
    script.audit("Shared pages have just been evicted.")

    script.hold(READ)
    for child in children:
        script.go(child)
    for who in (None, *children):
        expect_kind(script, BASE, 1, WITHHELD, "withheld from every sharer during its read", who)
    script.audit("A shared page is being read.")
    script.release(settle=False)
    script.audit("A read has ended, and the process that waits for it has not run yet.")
    script.go(0)
    script.read(BASE, 1)
    script.expect_counts(before, "When three sharers fault on one swapped page", reads=1)

    script.hold_frame(at(1))
    for child in children:
        script.go(child)
    script.release_frame()
    script.audit("A fault slept in frame_get, and a sharer fetched the page meanwhile. The frame "
                 "that the fault then got was not needed.")
    script.expect_counts(before, "When a sharer fetches a second page during a fault on it",
                         reads=2)

    script.hold_frame(at(2))
    script.go(children[0])
    script.read(at(2), 1)
    script.write(OTHER, 1)
    script.clean(at(2), 1)
    script.evict(at(2), 1)
    script.release_frame()
    script.wait()
    script.read(BASE, 3)
    script.run()


def busy_disk(bench: Bench) -> None:
    """Step 6: a store, a fault or an exit during a transfer does no harm."""
    script = new_script(bench)
    for fails in (False, True):
        with script.child() as owner:
            script.write(BASE, 1)
            script.pause()
            script.poke(BASE, 1)
            script.read(BASE, 1, "It was changed while the disk was writing it.")
            script.evict(BASE, 1)
            script.read(BASE, 1, "It was changed while the disk was writing it, and evicted again.")
        with script.child() as evictor:
            script.evict(BASE, 1, owner, works=not fails)
        script.go(owner)
        script.hold(WRITE)
        script.go(evictor)
        expect_kind(script, BASE, 1, WITHHELD, "withheld while the disk writes it", owner)
        script.go(owner)
        expect_kind(script, BASE, 1, WITHHELD, "withheld until its write ends, although its owner "
                    "has faulted on it", owner)
        script.audit("A page is being written.")
        script.release(fails, settle=False)
        script.audit("A write has ended, and the process that waits for it has not run yet.")
        script.wait()

        before = script.count()
        with script.child() as owner:
            script.write(BASE, 1)
            script.pause()
        with script.child() as evictor:
            script.evict(BASE, 1, owner, works=not fails)
        script.go(owner)
        script.hold(WRITE)
        script.go(evictor)
        script.go(owner)
        script.release(fails)
        ending = f"A page's owner exited during a write that {'failed' if fails else 'worked'}"
        script.audit(f"{ending}.")
        script.wait()
        script.expect_counts(before, ending, slots=int(fails))

    script.write(BASE, 1)
    script.protect(BASE, 1, READ_ONLY)
    with script.child() as leaver:
        script.pause()
    with script.child() as evictor:
        script.evict(BASE, 1)
        script.pause()
        script.read(BASE, 1, "A sharer left during its write, and another during its read.")
    script.hold(WRITE)
    script.go(evictor)
    script.go(leaver)
    script.go(leaver)
    script.release()
    script.audit("One of a page's three sharers exited during its write.")
    script.hold(READ)
    script.go(evictor)
    script.unmap(BASE, 1)
    script.release()
    script.wait()
    script.run()


def failures(bench: Bench) -> None:
    """Step 7: a failed write loses nothing, and a failed read or no frame kills one process."""
    script = new_script(bench, *FEW_SLOTS)
    script.write(BASE, PAGES)
    before = script.count()
    script.fail(WRITE)
    script.evict(BASE, 1, works=False, because="Its write failed.")
    script.expect_counts(before, "After a failed write", evictions=0, slots_retired=1, slots=1)
    script.audit("A write to swap has just failed.")
    script.read(BASE, 1, "Its write failed, so it had to stay.")
    script.evict(BASE, PAGES - 1)
    script.evict(at(PAGES - 1), 1, works=False, because="The last slot has been retired.")

    script.protect(BASE, PAGES, READ_ONLY)  # which every kind of fork shares
    for turn in ("The read of a page failed.", "A sharer's read of the page had failed."):
        with script.child(SIGBUS, turn):
            script.touch(BASE, 1)
    script.fail(READ)
    script.go(1)
    expect_kind(script, BASE, 1, LOST, "lost, since a sharer's read of it failed")
    script.wait()
    script.expect_counts(before, "After a failed write and a failed read", slots_retired=2,
                         page_lost_events=1)
    script.audit("A read from swap has just failed.")
    script.evict(at(PAGES - 1), 1, works=False, because="Two slots are retired, and the rest full.")
    script.read(at(1), PAGES - 1)
    script.unmap(BASE, 64)

    script.write(OTHER, 1)
    script.protect(OTHER, 1, READ_ONLY)
    script.evict(OTHER, 1)
    script.refuse_frame(OTHER, script.touch, "frame_get gave NULL to a fault on a swapped page.")
    script.refuse_frame(OTHER, script.touch, "frame_get gave NULL after a sharer had fetched the "
                        "page.", meanwhile=lambda: script.read(OTHER, 1))
    script.run()
