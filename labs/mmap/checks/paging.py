"""Steps 1 to 5: one thing happens at a time, and nothing fails."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGBUS
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import FILE_PAGES, SECOND, THIRD, at, new_script, read_anew, sync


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
    script.expect(at(2), 3, lambda page: page.resident and not page.dirty,
                  "was only read, so it should be resident and clean.")
    script.expect(at(5), 3, lambda page: page.untouched, "was never touched.")
    script.audit()
    with script.child(SIGBUS, f"It read page {FILE_PAGES} of the file, the first past the end."):
        script.touch(THIRD + 4 * PAGE_SIZE, 1)
    script.wait()
    script.run()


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
    script.run()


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
    script.unmap(SECOND, 3)
    read_anew(script, 6, "Its last mapping had only read it, but earlier ones had written.")
    script.run()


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
    script.wait()
    script.run()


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
    script.poke(SECOND, 4)
    script.unmap(SECOND, 8)
    read_anew(script, 4, "It was changed again after msync.")
    script.run()
