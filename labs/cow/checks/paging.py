"""Steps 1 to 5: one thing happens at a time, and nothing fails."""

from __future__ import annotations

from collections.abc import Container
from itertools import product

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS,
                                        SIGSEGV, Pager, Script)
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import PAGE_SIZE

from .steps import AMPLE, OTHER, PAGES, TABLES, at, expect_sharers, with_pages

STATES = ("zeros", "clean, with a slot", "dirty, with a slot", "dirty", "dirty, with a clean PTE",
          "dirty and withheld", "swapped", "dropped")
DIRTY_STATES = range(2, 6)
MUNLOCK = 151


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
    script.expect_entry(BASE, PAGES, lambda entry: entry.writable, "was write-protected and then "
                        "written, but its PTE is not writable. Did the TLB let the write through?")
    script.expect_counts(counts, f"When {PAGES} unshared pages are written", cow_copies=0,
                         cow_takeover_events=PAGES, calls_of_frame_get=0)
    script.read(BASE, PAGES)
    script.touch(at(PAGES), 1)
    script.age(at(PAGES), 1, True, "It has just been read.")
    script.protect(at(PAGES), 1, READ_ONLY)
    script.protect(at(PAGES), 1, READ_WRITE)
    script.lock(at(PAGES), 1)
    script.expect_entry(at(PAGES), 1, lambda entry: entry.bits & 0x67 == 0x07, "was taken over, "
                        "but not used. It should be writable, and neither accessed nor dirty.")
    for page in (0, 9):
        with script.child(SIGSEGV, "A page was written, write-protected, and written again."):
            script.poke(OTHER + page * PAGE_SIZE, 1)
            script.protect(OTHER + page * PAGE_SIZE, 1, READ_ONLY)
            script.poke(OTHER + page * PAGE_SIZE, 1)
    script.wait()
    script.run()


def share_every_area(script: Script) -> None:
    for address, area in script.each_kind_of_area(BASE, 2):
        for rights in (READ_WRITE, READ_ONLY):
            script.protect(address, 2, READ_WRITE)
            script.touch(address, 2)
            script.poke(address, 1)
            script.protect(address, 2, rights)
            with script.child():
                script.read(address, 2, f"It is in {area}.")
            expect_sharers(script, address, 2, 2, f"after fork. It is in {area}, with the rights "
                           f"{rights}")
            script.wait()


def sharing(bench: Bench) -> None:
    """Step 2: fork copies nothing, and leaves both sides read-only."""
    script = with_pages(bench)
    edge = TABLES[0] - 2 * PAGE_SIZE
    script.map(edge - 60 * PAGE_SIZE, 64)
    script.write(edge, 4)
    script.write(at(40), 1)
    script.map(TABLES[1], 128 * 1024)
    before, counts = script.entries(BASE, PAGES), script.count()
    with script.child(complaint="It read its parent's areas, after the parent ran on.") as child:
        script.read(BASE, PAGES)
        script.read(at(40), 1, "Untouched pages come before it in its area.")
        script.read(TABLES[1], 1, "The parent had not touched its area.")
        script.read(edge, 4, "It is at the end of an area that lies in two page tables.")
    script.expect_entry(BASE, PAGES, lambda entry: entry.frame == before[entry.page].frame,
                        "should be in its parent's frame.", child)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0x67 == 0x05,
                        "should be present and for the user, but not writable, accessed or dirty: "
                        "the child has not used it.", child)
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits == before[entry.page].bits & ~2,
                        "should have lost its writable bit at fork, and no other.")
    script.ask_pager(Pager.IS_SIZED, 0, 1,
                     "After fork, the pool's capacity does not allow for the child's page tables.")
    script.expect_counts(counts, f"At a fork with {PAGES + 5} pages", space_forked_events=1,
                         share_events=PAGES + 5)
    script.expect_growth(counts, "tables", range(64), "Fork took {} frames for the kernel. An area "
                         "of 512 MiB is untouched, and needs no page tables.")
    script.audit("The probe has just forked.")
    script.wait()

    for rights, access in ((READ_ONLY, script.poke), (NO_ACCESS, script.touch)):
        script.protect(at(40), 1, rights)
        with script.child(SIGSEGV, "It did what its parent's area does not allow."):
            access(at(40), 1)
    script.wait()

    script.write(OTHER, 48)
    with script.child(complaint="The parent went on writing straight after fork, to its stack too, "
                      "with no switch of process to empty the TLB.", settle=False):
        script.read(OTHER, 48, "The parent wrote to it straight after fork, with no switch of "
                    "process to empty the TLB.")
    script.poke(OTHER, 48)
    script.wait()

    script.touch(at(48), 4)  # these get each mix of the accessed and dirty bits
    script.poke(at(48), 2)
    script.age(at(49), 2, True, "It has just been used.")
    mixed = script.entries(at(48), 4)
    with script.child():
        pass
    script.expect_entry(at(48), 4, lambda entry: entry.bits == mixed[entry.page].bits & ~2,
                        "should have lost its writable bit at fork and no other, used or not.")
    script.wait()
    share_every_area(script)
    script.run()


def use_and_unmap(script: Script, address: int, who: str) -> None:
    script.touch(address, 2)
    script.map(address, 2)
    script.read(address, 2, f"It was shared. {who} read it, and at once mapped it anew. Did the "
                "TLB keep the old PTE?")


def leave_others_behind(script: Script) -> None:
    script.map(OTHER, 6)
    script.write(OTHER, 6)
    script.age(OTHER, 2, True, "It has just been written.")
    with script.child():
        use_and_unmap(script, OTHER + 2 * PAGE_SIZE, "A sharer that is not its owner")
        script.expect(OTHER, 2, lambda page: page.dirty, "should be dirty: a sharer has left whose "
                      "PTE had the dirty bit, but not the accessed bit.")
    script.unmap(OTHER, 2)
    use_and_unmap(script, OTHER + 4 * PAGE_SIZE, "Its owner")
    script.wait()


def counting(bench: Bench) -> None:
    """Step 3: sharers are counted as they come and go, and one that goes leaves its bits behind."""
    for name in sorted({"spaces", "process_list"} & bench.uses("kernel/vm/cow.c")):
        raise Wrong(f"kernel/vm/cow.c uses `{name}`. It should keep count of sharers, and not "
                    "search for them.")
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
    with script.child():
        script.ask_pager(Pager.MAP_TWICE, at(2), 0x4543, "A page had 3 sharers. One of them mapped "
                         "it twice more, and ended those mappings. The count should go 4, 5, 4, "
                         "3, but its values were the digits of {answer}.")
    script.go(3)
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
        script.ask_pager(Pager.KNOWS_OWNER, OTHER, 1, f"Page {OTHER:#x} has a new owner, but the "
                         "policy was not told, as page_change_owner would have done.")
        script.ask_pager(Pager.READERS, OTHER, 0xff, f"A sharer used page {OTHER:#x} and left, so "
                         "`page->accessed` should be ALL_READERS. It is {answer}.")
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

    leave_others_behind(script)
    script.age(at(4), 4, True, "It has been used.")
    with script.child():
        script.touch(at(4), 2)
    script.wait()
    script.age(at(4), 1, True, "A sharer that was not its owner used it, and has exited.")
    with script.child():
        pass
    script.wait()
    script.age(at(5), 1, True, "A sharer used it and exited, and then another came and went.")
    script.age(at(6), 2, False, "Nobody has used it since its bit was taken.")

    script.evict(at(4), 2)
    script.touch(at(4), 4)
    counts = script.count()
    script.unmap(at(4), 2)
    script.expect_counts(counts, "When the last sharer unmaps 2 pages that keep slots", slots=-2)
    script.map(at(4), 2)
    script.write(at(4), 2)
    script.map(at(4), 2)
    script.read(at(4), 2, "It was written, and at once mapped anew. Did the TLB keep the old PTE?")
    with script.descendant(33):  # more than one word of the set
        expect_sharers(script, at(6), 1, 34, "after 33 forks")
        script.audit("A page has 34 sharers.")
        script.evict(at(6), 1)
        script.unmap(at(6), 2)
        script.audit("One of 34 sharers has unmapped a swapped page and a resident one.")
    script.run(AMPLE)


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
    script.expect_counts(counts, "When 3 shared pages are written", cow_copy_events=3,
                         cow_takeover_events=0, sharer_left_events=3, resident=3)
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

    script.write(OTHER, 2)
    script.evict(OTHER, 1)
    script.touch(OTHER, 1)
    script.protect(OTHER, 1, READ_ONLY)
    with script.child():
        script.ask_pager(Pager.READERS, OTHER + PAGE_SIZE, 0xff, "A sharer used a page and then "
                         "got a copy. The original's `accessed` should be ALL_READERS, but is "
                         "{answer}.")
        script.protect(OTHER, 1, READ_WRITE)
        script.poke(OTHER, 1)
        script.read(OTHER, 1, "It is a copy of a page that keeps a slot.")
    script.poke(OTHER + PAGE_SIZE, 1)
    script.wait()
    script.expect(OTHER, 1, lambda page: not page.dirty, "was only copied, so it is still clean.")
    script.evict(OTHER, 1)
    script.read(OTHER, 1, "It kept a slot while a child got a copy of it. Then it was evicted.")

    for address, area in script.each_kind_of_area(TABLES[1], 2):
        script.touch(address, 2)
        script.write(address + PAGE_SIZE, 1)
        with script.child():
            pass
        script.poke(address, 2)
        script.read(address, 2, f"It is in {area}, and one word was changed after fork.")
        script.wait()

    script.map(TABLES[0], 1)
    script.write(TABLES[0], 1)
    script.ask_pager(Pager.SHARE_AREA, TABLES[0], 1, "A page that was just written has no frame.")
    with script.child():
        script.protect(TABLES[0], 1, READ_ONLY)
        script.protect(TABLES[0], 1, READ_WRITE)
        script.poke(TABLES[0], 1)
        expect_sharers(script, TABLES[0], 1, 2, "after a write, since its area `is_shared`")
    script.wait()
    script.run()


def map_every_state(script: Script) -> None:
    script.map(BASE, len(STATES))
    script.touch(BASE, len(STATES))
    script.write(at(1), 6)
    script.clean(at(1), 2)
    script.poke(at(2), 1)
    script.protect(at(4), 2, NO_ACCESS)
    script.protect(at(4), 2, READ_WRITE)
    script.touch(at(4), 1)
    script.evict(at(6), 2)


def expect_intact(script: Script, sharers: int | None, dirty: Container[int], since: str) -> None:
    """Checks the pages of `map_every_state`. The dropped one has no sharers to count."""
    story = f"At fork, the pages from {BASE:#x} on were: {'; '.join(STATES)}. {since}"
    script.read(BASE, len(STATES), story)
    if sharers:
        script.expect(BASE, len(STATES) - 1, lambda page: page.sharers == sharers
                      and page.dirty == ((page.page - BASE) // PAGE_SIZE in dirty),
                      f"should have {sharers} sharer{'s' * (sharers != 1)}, and be dirty only if "
                      f"neither a slot nor zeros are the same as it. {story}")
    script.evict(BASE, len(STATES))
    script.read(BASE, len(STATES), f"{story} Then they were evicted.")


def leave_every_state(script: Script, way: str) -> None:
    counts = script.count()
    if way == "unmapped":
        script.unmap(BASE, len(STATES))
    elif way == "wrote to":
        script.poke(BASE, len(STATES))
    else:
        take_write_faults(script)
    script.expect_counts(counts, f"One of three sharers {way} pages, some with slots. Since the "
                         "others still have those pages", slots=0)
    if way != "unmapped":
        expect_intact(script, 1, range(len(STATES)), f"This process {way} them.")


def take_write_faults(script: Script) -> None:
    """With no store, whose dirty bit would hide a mistake."""
    script.lock(BASE, len(STATES))
    script.call(MUNLOCK, (BASE, len(STATES) * PAGE_SIZE, 0), 0, "munlock gave {answer}.")


def share_every_state(script: Script) -> None:
    """Of three sharers, the owner or another leaves, in each way that there is."""
    for by_owner, way in product((True, False), ("unmapped", "wrote to", "took a write fault on")):
        map_every_state(script)
        before = script.traffic()
        with script.child() as other:
            if not by_owner:
                leave_every_state(script, way)
            script.pause()
        with script.child() as keeper:
            expect_intact(script, 2, DIRTY_STATES, "After a second fork, "
                          f"{'the parent' if by_owner else 'the other child'} {way} them.")
        script.expect_counts(before, "At two forks with a swapped page", reads=0, writes=0)
        if by_owner:
            leave_every_state(script, way)
        script.go(other)
        script.go(keeper)
        script.wait()
    script.audit("Pages in every state have been shared, copied and unmapped.")

    map_every_state(script)
    with script.child():
        pass
    script.wait()
    take_write_faults(script)
    expect_intact(script, None, (), "The child exited, and the parent took a write fault on each.")


def absent_pages(bench: Bench) -> None:
    """Step 5: fork shares swapped, withheld and lost pages as they are, and reads nothing."""
    script = with_pages(bench)
    script.evict(BASE, 4)
    script.protect(at(4), 2, NO_ACCESS)
    script.protect(at(4), 1, READ_WRITE)
    script.touch(at(PAGES), 2)
    script.evict(at(PAGES), 2)
    before, counts = script.entries(BASE, PAGES + 2), script.count()
    with script.child() as child:
        script.protect(at(5), 1, READ_WRITE)
        script.unmap(BASE, 1)
        script.pause()
        script.read(at(2), PAGES - 2, "It was swapped or withheld at fork.")
        script.poke(at(2), PAGES - 2)
        script.read(at(PAGES), 1)
    script.expect_counts(counts, f"At a fork with {PAGES + 2} entries of all kinds", swap_ins=0,
                         slots=0, share_events=PAGES + 2, space_forked_events=1)
    for who in (None, child):
        for start, count in ((BASE, 6), (at(PAGES), 2)):
            script.expect_entry(start, count, lambda entry: entry.bits == before[entry.page].bits,
                                "is not present, and should have the PTE that the parent had "
                                "before fork.", who)
    script.protect(at(5), 1, READ_WRITE)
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
    for address, kind in ((at(1), "lost"), (at(PAGES + 1), "dropped")):
        script.unmap(address, 1)
        script.expect_entry(address, 1, lambda entry: entry.bits == 0,
                            f"was {kind}, and is now unmapped, so should be 0.")
    share_every_state(script)
    for address, area in script.each_kind_of_area(BASE, 2):
        script.write(address, 2)
        script.evict(address, 1)
        script.protect(address, 2, NO_ACCESS)
        script.protect(address, 2, READ_WRITE)
        with script.child():
            script.read(address, 2, f"It was swapped or withheld at fork, in {area}.")
        script.wait()
    script.run()
