"""Step 6: other processes run while one sleeps."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ, WRITE, Script
from faultline_driver.units import PAGE_SIZE

from .steps import (FILE_PAGES, INSTRUCTIONS, SECOND, THIRD, at, expect_waiting, new_script,
                    read_anew, soil_frames, start_afresh, sync, syncer)

FL_MACHINE, MACHINE_PENDING = 0x101e, 7  # from grader/calls.h


def faults_during_a_read(script: Script) -> None:
    before = script.traffic()
    readers = []
    for page in (0, 0, 0, 1):
        with script.child() as child:
            script.read(at(page), 1, "Three processes faulted on page 0, and one on page 1, during "
                        "one read.")
            script.pause()
        readers.append(child)
    script.hold(READ)
    for child in readers:
        script.go(child)
    script.release()
    script.expect_counts(before, "When four processes fault on 2 pages at once", reads=2)
    script.audit("Four processes have faulted on 2 pages at once.")
    script.wait()

    with script.child() as child:
        script.read(BASE, 1, "All the other pages were read during its read.")
    script.hold(READ)
    script.go(child)
    script.read(at(1), FILE_PAGES - 1, "Another process was waiting for the read of page 0.")
    script.release()
    script.wait()


def faults_during_frame_get(script: Script) -> None:
    """The page comes meanwhile, or is on its way in or out, or another page comes."""
    script.touch(at(15), 1)  # so that the children have a page table, and ask only for a frame
    for is_on_its_way in (False, True):
        soil_frames(script)
        before = script.traffic()
        readers = []
        for page in (1, 1, 2):
            with script.child() as child:
                script.read(at(page), 1, "A fault on page 1 slept in frame_get. Another process "
                            f"{'began to read' if is_on_its_way else 'read'} that page meanwhile.")
                script.pause()
            readers.append(child)
        script.hold_frame(at(1))
        script.go(readers[0])
        if is_on_its_way:
            script.hold(READ)
        script.go(readers[1])
        script.go(readers[2])
        script.release_frame()
        if is_on_its_way:
            script.release()
        script.expect_counts(before, "When three processes fault on 2 pages at once", reads=2)
        script.audit("A fault slept in frame_get, and another process read the page in meanwhile.")
        script.wait()

    with script.child() as writer:
        script.write(at(1), 1)
    with script.child() as reader:
        script.read(at(1), 1, "While this fault slept in frame_get, another process wrote to the "
                    "page and ended. The disk was still writing it.")
    script.hold_frame(at(1))
    script.go(reader)
    script.hold(WRITE)
    script.go(writer)
    script.release_frame()
    script.release()
    script.wait()

    with script.child() as reader:
        script.read(at(3), 1, "Its fault slept in frame_get while page 4 of the file came in.")
    script.hold_frame(at(3))
    before = script.traffic()
    script.go(reader)
    script.touch(at(4), 1)
    script.release_frame()
    script.expect_counts(before, "When one page comes in while a fault on another sleeps", reads=2)
    script.expect(at(3), 1, lambda page: page.untouched, "was touched only by another process.")
    script.wait()


def eviction_during_a_fault(script: Script) -> None:
    script.touch(at(3), 1)
    script.map(SECOND, 2)
    with script.child() as child:
        script.map_disk(THIRD, 1, first=3)
        script.hold_frame(THIRD)
        script.read(THIRD, 1, "It was evicted while this fault waited for a page table or a frame.")
    script.go(child)
    script.evict(at(3), 1)
    script.write(SECOND, 1)  # takes the frame that has just been freed
    script.release_frame()
    script.wait()


def fault_during_an_eviction(script: Script) -> None:
    with script.child() as evictor:
        script.write(at(5), 1)
        script.evict(at(5), 1)
    with script.child() as writer:
        script.poke(at(5), 1)
        script.pause()
    waiter = syncer(script, 5)
    script.hold(WRITE)
    for child in (evictor, waiter, writer):
        script.go(child)
    expect_waiting(script, waiter)
    script.release()
    script.expect(at(5), 1, lambda page: page.resident, "was written to by a fault "
                  "that came while the page was being evicted, so it should be resident.", writer)
    script.wait()
    script.read(at(5), 1, "A process wrote to it while another was evicting it.")


def eviction_during_a_wait_for_memory(script: Script) -> None:
    """Unlike a page that is being read or has its last write, this one has an owner."""
    script.touch(at(15), 1)  # so that there is a page table at BASE
    for address, sleeper in ((at(5), "frame_get"), (THIRD, "space_make_entry")):
        with script.child() as writer:
            script.map_disk(address, 1, first=5)
            script.hold_frame(address)
            script.poke(address, 1)
            script.pause()
        with script.child() as evictor:
            script.write(at(5), 1)
            script.evict(at(5), 1)
        script.go(writer)
        script.hold(WRITE)
        script.go(evictor)
        script.release_frame()
        script.release()
        script.expect(address, 1, lambda page: page.resident, "was written to by a fault that "
                      f"slept in {sleeper} while the page came in and began to be evicted, so it "
                      "should be resident.", writer)
        script.wait()


def no_frame_is_needed(script: Script) -> None:
    script.touch(at(15), 1)  # so that the child has a page table
    with script.child() as child:
        script.touch(at(4), 1)
        script.pause()
        script.touch(at(4), 1)
    script.touch(at(4), 1)
    script.hold_frame(at(4))
    script.go(child)
    script.expect(at(4), 1, lambda page: page.resident, "was in memory at its fault, which should "
                  "have mapped it although frame_get would sleep.", child)
    script.evict(at(4), 1)
    script.go(child)
    script.release_frame()
    script.wait()


def last_writes(script: Script) -> None:
    with script.child() as writer:
        script.write(BASE, FILE_PAGES)
    with script.child() as reader:
        script.read(BASE, 1, "Its last mapping had ended, and the disk was still writing it.")
        script.poke(BASE, 1)
    waiter = syncer(script, 0)
    script.hold(WRITE)
    for child in (writer, waiter):
        script.go(child)
    expect_waiting(script, waiter)
    script.go(reader)
    script.release()
    script.wait()
    script.audit(f"A process has ended with {FILE_PAGES} dirty pages, and one write was slow.")
    read_anew(script, FILE_PAGES, "It was one of many last writes, of which the first was slow.")

    start_afresh(script)
    script.hold(WRITE)
    for page in (1, 2):
        script.map_disk(SECOND, 1, first=page)
        script.write(SECOND, 1)
    script.unmap(SECOND, 1)
    script.release()
    script.read(at(1), 2, "Pages 1 and 2 were unmapped from the same address, and their last "
                "writes were under way together.")

    script.poke(at(1), 1)
    script.hold(WRITE)
    for _ in range(4):
        start_afresh(script)
        script.poke(at(2), FILE_PAGES - 2)
    script.release()
    script.read(at(1), 1, "Dozens of other last writes began and ended during its own.")


def msync_waits_for_a_page_that_goes(script: Script) -> None:
    child = syncer(script, 3)
    script.map(SECOND, 1)
    script.write(at(3), 1)
    script.hold(WRITE)
    script.unmap(at(3), 1)
    script.go(child)
    before = script.traffic()
    script.release(settle=False)
    script.write(SECOND, 1)
    script.wait()
    script.expect_counts(before, "When msync waits for a page whose frame then goes to another",
                         writes=0)


def stores_during_msync(script: Script) -> None:
    for page, ended, how in ((4, (BASE, SECOND), "loses its last mapping"), (6, (), "stays mapped"),
                             (10, (SECOND,), "loses the mapping that changed it"),
                             (12, (SECOND, BASE), "loses that mapping and then its last")):
        child = syncer(script, page)
        places = [start + page * PAGE_SIZE for start in (BASE, SECOND)]
        script.map_disk(SECOND, FILE_PAGES)
        for address in places:
            script.write(address, 1)
        script.hold(WRITE)
        script.go(child)
        expect_waiting(script, child)
        before = script.traffic()
        script.poke(places[1], 1)
        for start in ended:
            script.unmap(start + page * PAGE_SIZE, 1)
        script.release()
        for address in places:
            script.unmap(address, 1)
        script.expect_counts(before, f"When a page is changed during msync's write, and {how}, and "
                             "is wholly unmapped after it", writes=1)
        script.wait()
    read_anew(script, FILE_PAGES, "The disk was busy with it when it was last changed.")


def unmap_during_msync(script: Script) -> None:
    child = syncer(script, 2)
    script.write(at(2), 1)
    before = script.traffic()
    script.hold(WRITE)
    script.go(child)
    script.unmap(at(2), 1)
    script.release()
    script.wait()
    script.expect_counts(before, "When a page is unmapped during its msync's write, with no new "
                         "store", writes=1)


def two_msyncs(script: Script) -> None:
    first, second = syncer(script, 8), syncer(script, 9)
    script.write(at(8), 2)
    before = script.traffic()
    script.hold(WRITE)
    script.go(first)
    script.go(second)
    expect_waiting(script, first)
    script.release()
    script.wait()
    read_anew(script, FILE_PAGES, "Two processes ran msync on pages 8 and 9 at once.")
    script.expect_counts(before, "When two pages have an msync each at once", writes=2)


def msync_wakes_to_another_write(script: Script) -> None:
    first, second = syncer(script, 7), syncer(script, 7)
    script.write(at(7), 1)
    script.hold(WRITE)
    script.go(first)
    script.poke(at(7), 1)
    script.go(second)
    script.release(settle=False)
    script.hold(WRITE)
    script.unmap(at(7), 1)
    script.go(0)
    expect_waiting(script, second)
    script.release()
    script.wait()


def two_writes_in_line(script: Script) -> None:
    """For a slow disk. The second msync comes when the page's first write has ended."""
    with script.child() as first:
        sync(script, at(0), 1)
    script.write(at(0), 1)
    script.go(first)
    script.poke(at(0), 1)
    start_afresh(script)
    script.wait()
    sync(script, at(0), 1)
    script.call(FL_MACHINE, (MACHINE_PENDING, 0, 0), 0, "A page had two writes under way. An msync "
                "that came after the first returned while the disk was still busy.")
    script.read(at(0), 1, "It was changed and unmapped during its msync.")


def busy_disk(bench: Bench) -> None:
    """Step 6: a fault, a store, an exit or an msync during a transfer does no harm."""
    script = new_script(bench)
    script.write(BASE, FILE_PAGES)
    for race in (faults_during_a_read, faults_during_frame_get, eviction_during_a_fault,
                 fault_during_an_eviction, eviction_during_a_wait_for_memory, no_frame_is_needed,
                 last_writes, msync_waits_for_a_page_that_goes, stores_during_msync,
                 unmap_during_msync, two_msyncs, msync_wakes_to_another_write):
        start_afresh(script)
        soil_frames(script)
        race(script)
    script.run(INSTRUCTIONS)

    # Here no request ends at once, so every page's last write is under way at the same time.
    script = new_script(bench, "--disk", "hdd")
    for _ in range(2):
        script.write(BASE, FILE_PAGES)
        start_afresh(script)
    script.read(at(8), 8, "All the file's pages were unmapped together.")
    script.read(BASE, 8, "All the file's pages were unmapped together.")
    start_afresh(script)
    two_writes_in_line(script)
    script.run(INSTRUCTIONS)
