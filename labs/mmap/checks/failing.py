"""Step 7: the disk fails, and memory runs out."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ, SIGBUS, SIGKILL, WRITE, Script
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import PAGE_SIZE

from .steps import (EIO, INSTRUCTIONS, MSYNC, MS_SYNC, SECOND, THIRD, at, new_script, read_anew,
                    soil_frames, start_afresh, sync, syncer)


def failed_writes(script: Script) -> None:
    script.write(BASE, 4)
    script.map_disk(THIRD, 2, first=2)
    script.touch(THIRD, 2)
    for page in (0, 2):
        script.fail(WRITE)
        sync(script, at(page), 1, EIO)
        script.fail(WRITE)
        script.evict(at(page + 1), 1, works=False, because="Its write failed.")
    script.expect(BASE, 4, lambda page: page.dirty, "should still be dirty after a failed write.")
    script.map_disk(THIRD, 4)
    script.read(THIRD, 4, "Its write has failed, so only its frame has its data.")
    script.unmap(THIRD, 4)
    read_anew(script, 4, "A write of it failed, but the disk worked again for its last write.")

    script.map_disk(SECOND, 1, first=15)  # no later step looks at this page
    script.poke(SECOND, 1)
    script.fail(WRITE)
    script.unmap(SECOND, 1)
    script.audit("A page's last write has failed.")
    script.touch(at(15), 1)


def msync_after_anothers_failure(script: Script) -> None:
    first, second = syncer(script, 3, EIO), syncer(script, 3)
    script.write(at(3), 1)
    script.hold(WRITE)
    script.go(first)
    before = script.traffic()
    script.go(second)
    script.release(fail=True)
    script.expect_counts(before, "After an msync has waited for another's write, which failed",
                         writes=1)
    script.wait()


def msync_after_a_failed_eviction(script: Script) -> None:
    waiter = syncer(script, 3)
    with script.child() as evictor:
        script.write(at(3), 1)
        script.evict(at(3), 1, works=False, because="Its write failed.")
        script.pause()
    script.hold(WRITE)
    script.go(evictor)
    before = script.traffic()
    script.go(waiter)
    script.release(fail=True)
    script.expect_counts(before, "After an msync has waited for the eviction of a page that is "
                         "still mapped, whose write failed", writes=1)
    script.wait()


def msync_during_another_pages_loss(script: Script) -> None:
    first, second = syncer(script, 8), syncer(script, 8)
    script.poke(at(8), 1)
    script.poke(at(13), 1)  # no later step reads this page
    script.hold(WRITE)
    script.go(first)
    script.go(second)
    script.release(settle=False)
    script.hold(WRITE)
    script.unmap(at(13), 1)
    script.release(fail=True)
    script.wait()


def store_during_a_failed_write(script: Script) -> None:
    child = syncer(script, 7, EIO)
    script.write(at(7), 1)
    script.hold(WRITE)
    script.go(child)
    script.poke(at(7), 1)
    script.unmap(at(7), 1)
    script.release(fail=True)
    script.wait()
    start_afresh(script)
    script.read(at(7), 1, "It was changed and unmapped during an msync, whose write then failed.")


def msyncs_during_a_loss(script: Script, is_evicted: bool, is_wanted: bool) -> None:
    """Two wait for a write that fails, of a page that has no mapping left by then.

    If it is wanted, a fault waits ahead of them, and brings the old data back before they wake.
    """
    answers: list[int] = []
    with script.child() as writer:
        script.poke(at(14), 1)
        script.pause()
    with script.child() as evictor:
        script.evict(at(14), int(is_evicted), writer, works=False, because="Its write failed.")
    waiters = []
    if is_wanted:
        with script.child() as reader:
            script.touch(at(14), 1)
            script.pause()
        waiters.append(reader)
    for _ in range(2):
        with script.child() as child:
            script.judge_call(MSYNC, (at(14), PAGE_SIZE, MS_SYNC), answers.append)
        waiters.append(child)
    script.go(writer)
    script.hold(WRITE)
    for child in (evictor, writer, *waiters):
        script.go(child)
    script.write(at(12), 1)  # another page's write comes between
    start_afresh(script)
    before = script.traffic()
    script.release(fail=True)
    script.wait()
    after = script.traffic()

    def judge(answer: int) -> None:
        if answers != [EIO, EIO] and after["writes"] == before["writes"]:
            raise Wrong(f"Two msyncs waited for the {'eviction' if is_evicted else 'last write'} "
                        "of page 14, whose last mapping had ended. The write failed and was not "
                        f"tried again. Each should give EIO, but they gave {answers[0]:#x} and "
                        f"{answers[1]:#x}." + " A fault on the page waited too." * is_wanted)
        if answer:
            raise Wrong("A later msync of page 14, which had nothing to write or to wait for, "
                        f"should give 0, but gave {answer:#x}.")
    script.judge_call(MSYNC, (at(14), PAGE_SIZE, MS_SYNC), judge)
    script.write(at(14), 1)
    start_afresh(script)
    script.read(at(14), 1, "An older write of it was lost, but the disk works again.")
    start_afresh(script)


def failed_reads(script: Script) -> None:
    with script.child(SIGBUS, "The read of a page failed."):
        script.map_disk(SECOND, 1, first=3)
        script.touch(SECOND, 1)
    script.fail(READ)
    script.wait()
    script.audit("A read of the file has just failed.")
    script.read(at(3), 1, "A read of it has failed, but the disk works again.")

    with script.child(SIGBUS, "The read of a page failed after a while.") as reader:
        script.touch(at(1), 1)
    waiters = []
    for _ in range(2):
        with script.child(complaint="It waited for another's read, which failed.") as waiter:
            script.read(at(1), 1, "Two faults waited for another's read, which failed.")
            script.pause()
        waiters.append(waiter)
    idle = syncer(script, 1)
    script.hold(READ)
    before = script.traffic()
    for child in (reader, *waiters, idle):
        script.go(child)
    script.release(fail=True, settle=False)
    script.hold(READ)
    script.go(0)
    script.release()
    script.wait()
    script.expect_counts(before, "When two faults and an msync wait for a read that fails",
                         reads=2, writes=0)
    script.audit("A read has failed while others waited for it.")

    with script.child(SIGKILL, "It was killed during its read.") as reader:
        script.touch(at(2), 1)
        script.pause()
    script.hold(READ)
    script.go(reader)
    script.kill(reader)
    script.release()
    script.wait()
    script.read(at(2), 1, "A process was killed while it was reading it.")


def no_memory(script: Script) -> None:
    script.touch(at(4), 1)
    for page, nth, needs in ((5, 1, "a page table and a frame"), (5, 2, "a page table and a frame"),
                             (4, 1, "a page table for a page that is in memory")):
        refused = f"A fault needed {needs}, and its request {nth} was refused."
        with script.child(SIGKILL, refused) as child:
            script.map(SECOND, 32)
            script.poke(SECOND, 32)  # the largest process is the one that is killed
            script.map_disk(THIRD, 1, first=page)
            script.hold_frame(THIRD, nth)
            script.touch(THIRD, 1)
        script.go(child)
        script.release_frame(fail=True)
        script.wait()
        script.audit(refused)
    script.read(at(4), 2, "A fault on it has failed for lack of memory.")
    script.refuse_frame(at(6), script.touch, "frame_get gave NULL after another had read the page "
                        "in.", meanwhile=lambda: script.touch(at(6), 1))
    script.map_disk(THIRD, 1, first=6)
    script.touch(THIRD, 1)
    script.expect(THIRD, 1, lambda page: page.sharers == 2, "should count two mappings. A third "
                  "fault on it, which began before them, has failed for lack of memory.")


def failures(bench: Bench) -> None:
    """Step 7: a failed transfer is reported and can be tried again, and nothing leaks."""
    script = new_script(bench)
    for failure in (failed_writes, msync_after_anothers_failure, msync_after_a_failed_eviction,
                    msync_during_another_pages_loss, store_during_a_failed_write, failed_reads,
                    no_memory):
        start_afresh(script)
        soil_frames(script)
        failure(script)
    start_afresh(script)
    for is_evicted, is_wanted in ((False, False), (True, False), (False, True)):
        msyncs_during_a_loss(script, is_evicted, is_wanted)
    if "past the end" in "".join(script.run(INSTRUCTIONS).report.messages):
        raise Wrong("A fault whose read failed got FAULT_PAST_FILE, not FAULT_UNREADABLE.")
