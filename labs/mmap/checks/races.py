"""Steps 6 and 7: other processes run during a sleep, and requests fail."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ, SIGBUS, SIGKILL, WRITE
from faultline_driver.units import PAGE_SIZE

from .steps import EIO, FILE_PAGES, SECOND, THIRD, at, new_script, read_anew, sync


def busy_disk(bench: Bench) -> None:
    """Step 6: a fault, a store, an exit or an msync during a transfer does no harm."""
    script = new_script(bench)
    script.write(BASE, 4)
    script.map_disk(BASE, FILE_PAGES)
    before = script.traffic()
    readers = []
    for _ in range(2):
        with script.child() as child:
            script.read(BASE, 1, "Two processes faulted on it during one read.")
            script.pause()
            script.read(at(1), 1, "Another process read it in while this fault slept in frame_get.")
            script.pause()
        readers.append(child)
    script.hold(READ)
    for child in readers:
        script.go(child)
    script.release()
    script.hold_frame(at(1))
    for child in readers:
        script.go(child)
    script.release_frame()
    script.expect_counts(before, "When two processes fault on each of 2 pages at once", reads=2)
    script.audit("A fault slept in frame_get, and another process read the page in meanwhile.")
    script.wait()

    with script.child() as writer:
        script.write(at(2), 1)
    with script.child() as reader:
        script.read(at(2), 1, "Its last mapping had ended, and the disk was still writing it.")
    with script.child() as syncer:
        sync(script, at(2), 1)
        script.touch(at(3), 1)
        script.pause()
    script.hold(WRITE)
    for child in (writer, reader, syncer):
        script.go(child)
    script.expect(at(3), 1, lambda page: page.untouched, "is touched straight after an msync, "
                  "which should not return while the disk is still writing its page.", syncer)
    script.release()
    script.wait()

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

    script.write(at(3), 1)
    with script.child() as syncer:
        script.map_disk(BASE, FILE_PAGES)
        script.pause()
        sync(script, at(3), 1)
    script.go(syncer)
    script.poke(SECOND, 1)
    script.hold(WRITE)
    script.map_disk(BASE, FILE_PAGES)
    script.go(syncer)
    before = script.traffic()
    script.release(settle=False)
    script.write(SECOND + PAGE_SIZE, 1)
    script.wait()
    script.expect_counts(before, "When msync waits for a page whose frame then goes to another",
                         writes=0)

    script.write(at(4), 1)
    with script.child() as syncer:
        script.map_disk(BASE, FILE_PAGES)
        sync(script, at(4), 1)
    script.hold(WRITE)
    script.go(syncer)
    before = script.traffic()
    script.poke(at(4), 1)
    script.unmap(at(4), 1)
    script.release()
    script.expect_counts(before, "When a page is changed and unmapped during its msync", writes=1)
    script.wait()
    read_anew(script, 5, "The disk was busy with it when it was last changed.")
    script.run()


def failures(bench: Bench) -> None:
    """Step 7: a failed transfer is reported and can be tried again, and nothing leaks."""
    script = new_script(bench)
    script.write(BASE, 1)
    script.fail(WRITE)
    sync(script, BASE, 1, EIO)
    script.map_disk(BASE, FILE_PAGES)
    with script.child(SIGBUS, "The read of a page failed."):
        script.touch(BASE, 1)
    script.fail(READ)
    script.wait()
    script.audit("A read of the file has just failed.")
    script.read(BASE, 1, "An msync and a read of it have failed, but the disk works again.")
    for nth in (1, 2):
        refused = f"A fault needed a page table and a frame, and its request {nth} was refused."
        with script.child(SIGKILL, refused) as child:
            script.map(SECOND, 32)
            script.write(SECOND, 32)  # the largest process is the one that is killed
            script.map_disk(THIRD, 1, first=5)
            script.hold_frame(THIRD, nth)
            script.touch(THIRD, 1)
        script.go(child)
        script.release_frame(fail=True)
        script.wait()
        script.audit(refused)
    with script.child(SIGKILL, "frame_get gave NULL after another had read the page in.") as child:
        script.map(SECOND, 32)
        script.write(SECOND, 32)
        script.hold_frame(at(6))
        script.touch(at(6), 1)
        script.pause()
    script.go(child)
    script.touch(at(6), 1)
    script.release_frame(fail=True)
    script.kill(child)  # since the fault may either fail or look again
    script.wait()
    script.run()
