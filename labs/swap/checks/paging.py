"""Steps 1 to 5: a page leaves and comes back, and swap fills up."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGSEGV,
                                        WRITE, Pager, Script)
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import (AMPLE, DROPPED, FEW_SLOTS, MANY, OTHER, PAGES, SWAPPED, WITHHELD, at,
                    expect_kind, new_script)


def bits(bench: Bench) -> None:
    """Step 1: the accessed and dirty bits are taken, kept and set again."""
    script = new_script(bench)
    script.write(BASE, PAGES)
    script.age(BASE, PAGES, True, "It has just been written.")
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0xe67 == 0x847,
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
    script.ask_pager(Pager.READERS, BASE, 0xff, f"Page {BASE:#x} was used and then withheld, so "
                     "`page->accessed` should be ALL_READERS. It is {answer}.")
    script.ask_pager(Pager.READERS, at(PAGES - 1), 0xfe, f"Page {at(PAGES - 1):#x} was withheld at "
                     "a PTE with no accessed bit. `page->accessed` was 0xfe, but is now {answer}.")
    script.age(BASE, PAGES // 2, True, "Its PTE had the accessed bit when it was withheld.")
    script.age(at(PAGES // 2), PAGES // 2, False, "Its PTE lacked the bit when it was withheld.")
    script.protect(BASE, PAGES, READ_WRITE)
    script.read(BASE, PAGES)
    script.protect(BASE, PAGES, NO_ACCESS)
    script.expect(BASE, PAGES, lambda page: page.dirty,
                  "was written, withheld, read and withheld again. It is still unsaved, so it "
                  "should still be dirty, although its last PTE was clean.")

    script.write(at(PAGES), 3)
    for page in (PAGES + 1, PAGES + 2):  # as copy-on-write leaves them
        script.ask_pager(Pager.FLIP_WRITABLE, at(page), 1, "A page just written has no frame.")
    for address, was_dirty in ((at(PAGES), 1), (at(PAGES), 0), (at(PAGES + 1), 1)):
        script.ask_pager(Pager.TAKE_DIRTY, address, was_dirty, f"The dirty bit of page "
                         f"{address:#x} was {was_dirty}, but pte_take_dirty gave {{answer}}.")
    script.expect_entry(at(PAGES), 1, lambda entry: entry.bits & 0xe67 == 0x827,
                        "should have lost its dirty bit, and no other.")
    script.age(at(PAGES + 1), 1, True, "Its PTE is read-only, and had the accessed bit.")
    script.protect(at(PAGES + 2), 1, NO_ACCESS)
    script.expect(at(PAGES + 2), 1, lambda page: page.dirty,
                  "had a read-only PTE with the dirty bit, and should be dirty now it is withheld.")
    script.age(at(PAGES + 2), 1, True, "It was withheld at a read-only PTE with the accessed bit.")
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
                         resident=-PAGES, evictions=PAGES, evict_events=PAGES,
                         withheld_events=PAGES, early_withheld_events=0)
    expect_kind(script, BASE, PAGES, DROPPED, "dropped")
    script.audit("Clean pages have just been evicted.")
    for _ in range(2):  # the second time with nothing in between that could empty the TLB
        script.touch(BASE, PAGES)
        script.expect_entry(BASE, PAGES, lambda entry: entry.present, "was evicted and then read, "
                            "but the read did not fault: the TLB still had the old PTE.")
        script.evict(BASE, PAGES)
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
                         evictions=40, dirty_evict_events=40, evict_events=40, withheld_events=40,
                         early_withheld_events=0, slot_freed_events=0)
    expect_kind(script, BASE, 40, SWAPPED, "swapped")
    entries = script.entries(BASE, 40)
    script.expect(BASE, 40, lambda page: page.number == entries[page.page].frame,
                  "should be in the slot that bits 12 to 31 of its PTE name.")
    script.audit("Dirty pages have just been evicted.")
    script.unmap(BASE, 40)
    script.expect_counts(before, "Once those pages are unmapped", slots=0, slot_freed_events=40)
    script.ask_pager(Pager.SLOT_OF, 0xfedcb200, 0xfedcb,
                     "pte_slot should give 0xfedcb for the PTE 0xfedcb200, but gave {answer}.")
    script.map_file(BASE, 1)
    script.write(BASE, 1)
    script.evict(BASE, 1)
    expect_kind(script, BASE, 1, SWAPPED, "swapped, since it no longer is the same as its file")
    script.touch(OTHER, 1)
    script.ask_pager(Pager.TAKE_DIRTY, OTHER, 0, "A page that was only read has the dirty bit.")
    script.evict(OTHER, 1)
    expect_kind(script, OTHER, 1, SWAPPED, "swapped, since it was dirty, although all zeros")
    script.run()


def come_back_in_every_area(script: Script) -> None:
    for address, area in script.each_kind_of_area(BASE, 1):
        script.write(address, 1)
        for rights in (READ_WRITE, READ_ONLY, NO_ACCESS):
            story = f"It is in {area}, whose rights were {rights} at its eviction."
            before = script.count()
            for _ in range(2):
                script.protect(address, 1, rights)
                script.evict(address, 1)
                script.protect(address, 1, READ_WRITE)
                script.read(address, 1, story)
            script.expect_counts(before, f"When a page in {area} leaves dirty, and then clean",
                                 swap_outs=1, swap_ins=2)
            script.poke(address, 1)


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
    script.expect_entry(BASE, PAGES, lambda entry: entry.bits & 0xe67 == 0x827,
                        "was written to swap while mapped. It should have lost its dirty bit, and "
                        "no other.")
    script.poke(BASE, PAGES)
    script.expect_entry(BASE, PAGES, lambda entry: entry.dirty,
                        "was written after its dirty bit was cleared. The MMU sets the bit again "
                        "only when the TLB has no dirty copy of the PTE.")
    script.protect(BASE, PAGES, READ_ONLY)
    script.evict(BASE, PAGES)
    script.read(BASE, PAGES, "It kept a slot, was changed and made read-only, and was evicted.")
    script.expect_entry(BASE, PAGES, lambda entry: not entry.writable,
                        "has come back to a read-only area, and should not be writable.")
    script.unmap(BASE, PAGES)
    script.unmap(OTHER, 64)
    come_back_in_every_area(script)

    script.frames(12)
    script.map(BASE, 36)
    script.write(BASE, 36)
    for _ in range(2):
        script.poke(at(bench.random.randrange(12)), 24)
        script.read(BASE, 36, "There are 12 frames for 36 pages.")
    script.audit()
    script.run()


def use_many_slots(bench: Bench) -> None:
    script = new_script(bench, "--swap", f"{MANY * 4}K", memory=20 * MIB)
    first, second = BASE + 16 * MIB, BASE + 32 * MIB
    script.map(first, MANY)
    script.poke(first, MANY)
    script.evict(first, MANY, because=f"There are {MANY} slots for as many pages.")
    script.touch(first, MANY)
    script.poke(first, 3)
    script.protect(at(1, first), 4, NO_ACCESS)
    script.protect(at(1, first), 1, READ_WRITE)
    script.touch(at(1, first), 1)  # dirty, with a clean PTE
    script.map(second, MANY + 4)
    script.poke(second, MANY)
    script.evict(second, MANY, because="Resident pages keep slots: clean, dirty and withheld ones.")
    expect_kind(script, at(2, first), 2, WITHHELD, "withheld as before, though it lost its slot")
    script.expect(first, 8, lambda page: page.dirty, "has lost its slot, and should be dirty.")
    script.audit("Every kept slot has been taken for another page.")
    script.unmap(first, MANY)

    script.read(at(MANY - 1, second), 1)
    script.poke(at(MANY, second), 4)
    for turn, freed in enumerate((MANY - 2, 0, MANY // 2, 40)):
        script.unmap(at(freed, second), 1)
        script.evict(at(MANY + turn, second), 1, because="A slot has just been freed.")
        script.expect(at(MANY - 1, second), 1, lambda page: not page.dirty,
                      "should have kept its slot, since a free one was left for the other page.")
    script.read(at(MANY - 1, second), 5)
    script.run(AMPLE)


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
    before = script.count()
    script.evict(at(PAGES), 1, works=False, because=f"Absent pages have all {PAGES} slots.")
    script.expect_counts(before, "When there is no room for a page", evictions=0)
    script.age(at(PAGES), 1, True, "It had been used before its eviction failed.")
    script.ask_pager(Pager.HAS_ROOM, 0, 0, "Swap is full, so slots_have_room should give false.")
    script.ask_pager(Pager.HAS_SLOT, 0, 0, "Swap is full, so slot_allocate should give NULL.")
    script.touch(OTHER, 1)
    script.evict(OTHER, 1, because="Swap is full, but the page is clean and needs no slot.")
    script.ask_pager(Pager.GIVE_UP, at(PAGES), 1, "A page whose eviction failed has no frame.")
    script.evict(at(PAGES), 1, works=False, because="Swap is full.")
    script.ask_pager(Pager.IS_RELEASED, at(PAGES), 0, "A page in `released_pool` could not be "
                     "saved. It should be in its owner's pool now, but is still in that one.")
    script.protect(at(PAGES + 3), 1, NO_ACCESS)
    script.evict(at(PAGES + 3), 1, works=False, because="Swap is full.")
    script.audit("Two pages could not be evicted, because swap was full. One allows no access.")
    script.protect(at(PAGES + 3), 1, READ_WRITE)
    script.poke(at(1), 1)
    script.evict(at(1), 1, because="Swap is full, but this page keeps a slot of its own.")
    script.read(at(PAGES), 1, "Its eviction failed, so it had to stay.")
    for page, freed in ((PAGES, 3), (PAGES + 1, 0)):
        script.unmap(at(freed), 1)
        script.evict(at(page), 1, because="An unmapped page has just given up its slot.")

    script.read(at(1), 2)
    script.evict(at(1), 1)
    script.ask_pager(Pager.GIVE_UP, at(2), 1, "A page that was just read has no frame.")
    script.ask_pager(Pager.HAS_ROOM, 0, 1, "A page in `released_pool` keeps a slot, so "
                     "slots_have_room should give true.")
    script.expect(at(2), 1, lambda page: not page.dirty,
                  "should still have its slot: slots_have_room only asks.")
    script.evict(at(PAGES + 2), 1, because=f"Page {at(2):#x} is resident, and only keeps its slot.")
    script.expect(at(2), 1, lambda page: page.dirty,
                  "has lost its slot to another page, so its frame is the only copy, and it should "
                  "be dirty.")
    script.evict(at(2), 1, works=False, because="It has lost its slot, and swap is full.")
    script.audit("A kept slot has just been taken for another page.")
    script.read(at(1), 2)
    script.read(at(4), PAGES)
    script.map(BASE, 64)
    script.write(BASE, 3)
    script.clean(BASE, 2)
    script.poke(BASE, 2)
    script.protect(BASE, 1, NO_ACCESS)
    before = script.count()
    script.evict(at(2), 1)
    script.expect_counts(before, "When there are free slots, and dirty pages keep others, and one "
                         "more page is saved", slots=1)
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

    with script.child() as latecomer:  # the same, with a busy slot on each side of the idle one
        script.write(OTHER, 1)
        script.evict(OTHER, 1)
        script.pause()
        script.hold(READ)
        script.read(OTHER, 1)
    script.go(latecomer)
    with script.child() as reader:
        script.write(OTHER, PAGES + 1)
        script.evict(OTHER, PAGES - 1)
        script.read(OTHER, 2)
        script.hold(WRITE)
        script.clean(OTHER, 1)
        script.read(OTHER, 2)
    script.go(reader)
    script.go(latecomer)
    script.evict(OTHER + PAGES * PAGE_SIZE, 1, reader, because="One kept slot is not in use.")
    script.expect(OTHER + PAGE_SIZE, 1, lambda page: page.dirty,
                  "should have lost its slot, since the disk is busy with the other kept ones.",
                  reader)
    script.release()
    script.wait()
    script.run()
    use_many_slots(bench)
