"""Steps 1 to 5: one thing happens at a time, and nothing fails."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, NO_ACCESS, READ_ONLY, SIGBUS, Script
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import (FILE_PAGES, INSTRUCTIONS, SECOND, THIRD, at, new_script, read_anew,
                    start_afresh, sync)

SET_FRAMES = 0x1008
CROWD = 34  # more spaces than a word has bits


def on_demand(bench: Bench) -> None:
    """Step 1: a page is read at its first access, and one past the file's end is refused."""
    script = new_script(bench)
    script.map_disk(THIRD, 8, first=FILE_PAGES - 4)
    script.touch(at(9), 1)
    script.count()  # brings in the code that counts
    before = script.count()
    script.touch(at(10), 3)
    script.expect_counts(before, "When 3 pages of the file are read", faults=3, resident=3)
    before = script.traffic()
    script.touch(at(2), 3)
    script.touch(THIRD + 3 * PAGE_SIZE, 1)
    script.expect_counts(before, "When 4 pages of the file are read", reads=4, writes=0)
    for address, count in ((at(2), 3), (THIRD + 3 * PAGE_SIZE, 1)):
        script.expect(address, count, lambda page: page.resident and not page.dirty,
                      "was only read, so it should be resident and clean.")
    script.expect(at(5), 3, lambda page: page.untouched, "was never touched.")
    script.touch(at(15), 1)
    script.audit("Page 15 has two mappings, one in an area that reaches past the end of the file.")
    script.protect(THIRD, 3, READ_ONLY)
    script.touch(THIRD, 3)  # the first is in memory already
    script.expect_entry(THIRD, 3, lambda entry: entry.present and not entry.writable,
                        "is in an area that may only be read, so it should not be writable.")
    before = script.count()
    script.poke(at(6), 1)
    script.poke(at(13), 1)
    script.expect_counts(before, "When 2 pages are written, of which one is in memory", faults=2)
    # The last is 4 GiB into the file. The probe's offsets have 32 bits, so its area must be long.
    for first, page in ((FILE_PAGES - 4, 4), (FILE_PAGES - 4, 7), (1 << 16, 0), (2**32 - 16, 0),
                        (2**19 - 1, 2**19 + 1)):
        with script.child(SIGBUS, f"It read page {first + page} of a file of {FILE_PAGES} pages."):
            script.map_disk(SECOND, max(8, page + 1), first)
            script.touch(SECOND + page * PAGE_SIZE, 1)
    script.wait()
    script.audit("Pages past the end of the file have been refused.")
    if "could not be read" in "".join(script.run(INSTRUCTIONS).report.messages):
        raise Wrong("A page past the end of the file got FAULT_UNREADABLE, not FAULT_PAST_FILE.")


def write_back(bench: Bench) -> None:
    """Step 2: when its last mapping ends, a page is written if it is dirty, and freed."""
    script = new_script(bench)
    script.write(BASE, FILE_PAGES)
    script.map_disk(BASE, FILE_PAGES)
    before = script.traffic()
    script.read(BASE, FILE_PAGES, "It was written, unmapped, and mapped again.")
    script.poke(at(3), 2)
    script.unmap(BASE, FILE_PAGES)
    script.expect_counts(before, f"When {FILE_PAGES} pages are read, and 2 changed and unmapped",
                         reads=FILE_PAGES, writes=2)
    script.map_disk(THIRD, 4, first=3)
    script.read(THIRD, 4, "The area starts at page 3 of the file.")
    script.unmap(THIRD, 4)
    with script.child():
        script.map_disk(SECOND, 2, first=7)
        script.write(SECOND, 2)
    script.wait()
    read_anew(script, FILE_PAGES, "A child wrote to pages 7 and 8 of the file, and exited.")

    for page in (0, 6, FILE_PAGES - 1):
        script.poke(at(page), 1)
        before = script.count()
        start_afresh(script)
        script.expect_growth(before, "file_blocks", range(page + 1, page + 2),
                             f"Page {page} of the file was changed and unmapped, but the disk's "
                             f"writes were not just one, to file_block({page}).")

    script.poke(at(5), 4)
    script.protect(at(5), 2, NO_ACCESS)
    script.protect(at(7), 2, READ_ONLY)
    read_anew(script, FILE_PAGES, "Pages 5 to 8 were written, protected by mprotect, and unmapped.")

    script.map(SECOND, 4)
    script.map_file(BASE - MIB, 2)
    for address in (SECOND, SECOND + 2 * PAGE_SIZE, BASE - MIB):
        script.poke(address, 2)
    script.evict(SECOND, 1)
    script.touch(at(0), 1)
    script.poke(at(1), 1)
    before = script.traffic()
    script.unmap(SECOND, 4)
    script.unmap(BASE - MIB, 2)
    script.expect_counts(before, "When pages that are not the file's are unmapped", writes=0)
    with script.child():
        script.map(BASE, 4)  # where the parent has pages of the file
        script.poke(BASE, 4)
    script.wait()
    script.map_disk(SECOND, FILE_PAGES)
    script.read(SECOND, FILE_PAGES, "Pages that are not the file's have just been freed.")
    script.expect_counts(before, "When pages that are in memory are mapped again", reads=0)
    script.run(INSTRUCTIONS)


def one_mapping_is_left(script: Script) -> None:
    """Of two processes that have a page at different addresses, either may be the first to go."""
    script.touch(at(8), 2)
    with script.child() as child:
        script.unmap(BASE, FILE_PAGES)
        script.map_disk(SECOND, 2, first=8)
        script.touch(SECOND, 2)
        script.unmap(SECOND, 1)
        script.pause()
    script.go(child)
    script.unmap(at(9), 1)
    script.audit("Pages 8 and 9 had a mapping in each of two processes, and have one left.")
    script.wait()
    start_afresh(script)


def many_mappings(script: Script) -> None:
    """A page has more mappings than a small table holds, some in areas that were cut up."""
    places = [THIRD + index * 3 * PAGE_SIZE for index in range(36)]
    for address in places:
        script.map_disk(address, 3, first=4)
        script.touch(address + PAGE_SIZE, 1)
    script.unmap(places[1], 1)
    script.unmap(places[2] + PAGE_SIZE, 1)
    script.protect(places[3] + PAGE_SIZE, 1, READ_ONLY)
    script.protect(places[4], 3, NO_ACCESS)
    script.map_disk(SECOND - 2 * PAGE_SIZE, 1, first=2)  # would show page 5 if it were longer
    for address in (SECOND, SECOND + PAGE_SIZE):
        script.map_disk(address, 1, first=5)
        script.touch(address, 1)
    script.poke(places[-1] + PAGE_SIZE, 1)
    script.audit("Page 5 of the file has dozens of mappings, with various rights.")
    before = script.traffic()
    sync(script, at(5), 1)
    script.expect_counts(before, "When msync covers a dirty page with dozens of mappings", writes=1)
    script.expect_entry(SECOND, 2, lambda entry: entry.present, "should be present after msync.")
    script.unmap(SECOND, 2)
    script.unmap(THIRD, 3 * len(places))
    script.touch(at(5), 1)

    children = []
    for _ in range(12):
        with script.child() as child:
            script.pause()
        children.append(child)
    with script.child() as last:
        script.poke(at(5), 1)
        script.pause()
    for child in children[:4:2]:
        script.go(child)
        script.go(child)
    script.go(last)
    script.audit("Page 5 of the file is mapped in 12 processes. Two others have ended.")
    script.unmap(BASE, FILE_PAGES)
    script.wait()
    read_anew(script, 6, "The last of many processes wrote to it, and then they all ended.")

    start_afresh(script)  # an audit of so many spaces is slow if they all have mappings
    with script.descendant(CROWD):
        for address in (SECOND, THIRD):
            script.map_disk(address, 1, first=5)
            script.touch(address, 1)
        script.audit(f"Page 5 of the file has two mappings, in the last of {CROWD + 1} processes.")


def one_frame(bench: Bench) -> None:
    """Step 3: all mappings of a page, in any process and at any address, share one frame."""
    script = new_script(bench)
    script.write(BASE, 6)
    before = script.traffic()
    for address in (SECOND, THIRD):
        script.map_disk(address, 3, first=2)
        script.read(address, 3, "It shows the same page of the file as one that was just written.")
    script.expect(SECOND, 3, lambda page: page.sharers == 3, "should count three mappings.")
    with script.child() as child:
        script.map_disk(BASE - MIB, 4, first=1)
        script.poke(BASE - MIB, 4)
    script.go(child)
    script.wait()
    script.read(BASE, 6, "A child has written to pages 1 to 4, through a mapping of its own.")
    script.unmap(BASE, FILE_PAGES)
    script.unmap(THIRD, 3)
    script.expect_counts(before, "When 3 of the 6 dirty pages have lost their last mapping",
                         reads=0, writes=3)
    script.audit("The first mapping of three pages has ended, and others remain.")
    script.map_disk(THIRD, 1, first=3)
    script.touch(THIRD, 1)
    script.unmap(SECOND, 3)
    script.unmap(THIRD, 1)
    read_anew(script, 6, "Its last mapping had only read it, but earlier ones had written.")
    one_mapping_is_left(script)
    many_mappings(script)
    script.run(INSTRUCTIONS)


def eviction(bench: Bench) -> None:
    """Step 4: an evicted page goes to the file and not to swap, and leaves every mapping."""
    script = new_script(bench)
    script.map_disk(SECOND, 4, first=1)
    script.map_disk(SECOND + 8 * PAGE_SIZE, 4)  # an area that has not touched its pages
    script.map(BASE - 4 * PAGE_SIZE, 4)
    script.write(BASE - 4 * PAGE_SIZE, 4)
    script.touch(BASE, 6)
    with script.child() as child:
        script.write(SECOND, 2)
        script.pause()
    script.go(child)
    script.touch(SECOND, 4)
    before, counts = script.traffic(), script.count()
    script.evict(BASE, 6)
    script.expect_counts(before, "When 6 pages are evicted, of which a child wrote 2", writes=2)
    script.expect_counts(counts, "When pages of the file are evicted", slots=0)
    for address, count, who in ((BASE, 6, None), (SECOND, 4, None), (BASE, 6, child),
                                (SECOND, 2, child)):
        script.expect(address, count, lambda page: page.untouched, "should have been evicted.", who)
    script.audit("Pages with several mappings have just been evicted.")
    script.read(at(1), 2, "A child wrote to it, and then it was evicted.")
    script.touch(SECOND, 2)
    script.evict(SECOND, 1)
    script.audit("Evicted pages came back to some of their areas, and one was evicted again.")
    script.wait()

    script.unmap(SECOND, 12)
    script.map(THIRD, 2 * FILE_PAGES)
    script.write(THIRD, 2 * FILE_PAGES)
    script.write(BASE, FILE_PAGES)
    script.evict(THIRD, 2 * FILE_PAGES)
    script.evict(BASE, FILE_PAGES)
    script.read(THIRD, 2 * FILE_PAGES, "It went to swap, and then the file's pages were written.")
    script.read(BASE, FILE_PAGES, "It was written and evicted.")

    # Now the policy chooses, among pages that have come and gone by every way.
    script.map_disk(SECOND, FILE_PAGES)
    script.touch(SECOND, FILE_PAGES)
    script.unmap(BASE, FILE_PAGES)
    script.poke(SECOND, FILE_PAGES)
    script.call(SET_FRAMES, (24, 0, 0), 0, "Setting a limit of 24 frames gave {answer}.")
    script.write(THIRD, 2 * FILE_PAGES)
    script.expect(SECOND, FILE_PAGES, lambda page: page.untouched,
                  "should have been evicted by FIFO, since 32 newer pages have come to 24 frames.")
    script.read(SECOND, FILE_PAGES, "It was changed, and then the policy evicted it.")
    script.run(INSTRUCTIONS)


def msync(bench: Bench) -> None:
    """Step 5: msync writes just the dirty pages, which stay mapped and can get dirty again."""
    script = new_script(bench)
    script.touch(BASE, 8)
    script.map_disk(SECOND, 8)
    script.write(SECOND, 4)
    before = script.traffic()
    sync(script, at(1), FILE_PAGES - 1)
    script.expect_counts(before, "When msync covers 3 of 4 dirty pages", writes=3, reads=0)
    script.expect_entry(SECOND + PAGE_SIZE, 3, lambda entry: entry.present and not entry.dirty,
                        "should be present and clean after msync.")
    sync(script, BASE, FILE_PAGES)
    script.expect_counts(before, "When a second msync covers all 4", writes=4)
    script.map_disk(THIRD, FILE_PAGES)
    script.read(THIRD, 8)
    script.expect_counts(before, "When pages that msync has written are mapped again", reads=0)
    script.expect(BASE, 4, lambda page: page.sharers == 3, "should count three mappings.")
    script.write(THIRD + 6 * PAGE_SIZE, 10)
    script.unmap(THIRD + 6 * PAGE_SIZE, 1)
    before = script.traffic()
    sync(script, BASE, FILE_PAGES)
    script.expect_counts(before, "When msync covers 10 pages that were written through another "
                         "area, one of them by a mapping that has ended", writes=10, reads=0)
    script.unmap(THIRD, FILE_PAGES)
    script.expect_counts(before, "When msync has written 10 pages, and they are unmapped",
                         writes=10)
    script.poke(SECOND, 4)
    script.unmap(SECOND, 8)
    read_anew(script, FILE_PAGES, "Pages 0 to 3 were changed again after msync.")

    script.poke(BASE, 4)
    before = script.traffic()
    with script.child():
        script.map_disk(BASE, 4, first=8)
        script.map_disk(SECOND, 4)
        sync(script, SECOND, 4)
    script.wait()
    script.expect_counts(before, "When msync covers 4 pages that are dirty once more", writes=4)
    read_anew(script, FILE_PAGES, "The msync of pages 0 to 3 came from a process that has pages 8 "
              "to 11 where their owner has them.")

    script.poke(BASE, 4)
    script.protect(BASE, 2, NO_ACCESS)
    script.protect(at(2), 2, READ_ONLY)
    before = script.traffic()
    sync(script, BASE, 4)
    script.expect_counts(before, "When msync covers 4 pages that were written, and then protected "
                         "by mprotect", writes=4)
    script.run(INSTRUCTIONS)
