"""Steps 6 and 7: other processes run during a sleep, and things fail."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS,
                                        WRITE, Pager, Script)

from .steps import (AMPLE, DROPPED, FEW_SLOTS, LOST, OTHER, PAGES, SWAPPED, WITHHELD, at,
                    expect_kind, new_script, share)


def change_during_frame_get(script: Script) -> None:
    share(script, BASE, 3)
    script.evict(BASE, 3)
    with script.child() as leaver:
        pass
    with script.child() as sleeper:
        script.read(BASE, 1, "One sharer left and one came while this fault slept in frame_get.")
        script.pause()
        script.read(at(1), 1, "A sharer began to read it while this fault slept in frame_get.")
        script.pause()
        script.read(at(2), 1, "It moved to another slot while this fault slept in frame_get.")
        script.pause()
        script.read(BASE, 1, "It came back and lost its slot while this fault slept in frame_get.")
    script.hold_frame(BASE)
    script.go(sleeper)
    script.audit("A fault on a swapped page sleeps in frame_get.")
    with script.child() as reader:
        script.read(at(1), 1)
    script.go(leaver)
    script.release_frame()
    script.audit("One sharer left and one came while a fault slept in frame_get.")

    script.hold_frame(at(1))
    script.go(sleeper)
    script.hold(READ)
    script.go(reader)
    script.release_frame()
    expect_kind(script, at(1), 1, WITHHELD, "withheld until a sharer's read of it ends", sleeper)
    script.release()

    script.hold_frame(at(2))
    script.go(sleeper)
    script.read(at(2), 1)
    script.write(OTHER, PAGES)
    script.evict(OTHER, PAGES, because="The other slots are only kept.")
    script.unmap(OTHER, 1)
    script.evict(at(2), 1)
    script.release_frame()
    script.audit("A page moved to another slot while a fault on it slept in frame_get.")

    script.map(OTHER, PAGES)
    script.evict(BASE, 1)
    script.hold_frame(BASE)
    script.go(sleeper)
    script.read(BASE, 1)
    script.write(OTHER, PAGES)
    script.evict(OTHER, PAGES, because="The other slots are only kept.")
    script.release_frame()
    script.audit("While a fault slept in frame_get, its page came back and another took its slot.")
    script.unmap(OTHER, 64)
    script.wait()


def drop_shared_pages(script: Script) -> None:
    script.map(BASE, 3)
    script.touch(BASE, 3)
    script.protect(BASE, 3, READ_ONLY)
    with script.child() as child:
        script.read(BASE, 3, "It was dropped while it was shared.")
    script.evict(BASE, 3)
    for who in (None, child):
        expect_kind(script, BASE, 3, DROPPED, "dropped for every sharer", who)
    script.audit("Clean shared pages have just been dropped.")
    script.wait()


def use_from_another_sharer(script: Script) -> None:
    """The owner does nothing, so all the news is in another PTE, and that one is in the TLB."""
    script.map(BASE, 4)
    script.write(BASE, 4)
    script.clean(BASE, 4)
    script.age(BASE, 4, True, "It has just been written.")
    script.ask_pager(Pager.SHARE_AREA, BASE, 1, "A page that was just written has no frame.")
    with script.child() as user:
        script.touch(at(1), 3)
        script.evict(at(1), 3)
        script.touch(at(1), 3)
        script.expect_entry(at(1), 3, lambda entry: entry.present, "was evicted by a sharer that "
                            "is not its owner, whose next read did not fault.")
        script.poke(BASE, 1)
        script.evict(BASE, 1)
        script.read(BASE, 1, "A sharer that is not its owner changed it, in a shared area.")
        script.poke(BASE, 1)
        script.pause()
        for _ in range(2):
            script.read(BASE, 1)
            script.pause()
    script.go(user)
    script.touch(BASE, 1)
    with script.child() as evictor:
        script.evict(BASE, 1)
    script.hold(WRITE)
    script.go(evictor)
    for who in (None, user):
        expect_kind(script, BASE, 1, WITHHELD, "withheld from every sharer during its write", who)
    script.release()
    for rights, allowed in ((READ_ONLY, "only reading"), (NO_ACCESS, "no access")):
        script.protect(BASE, 1, rights)
        script.go(user)
        script.audit(f"One sharer fetched a page of which another's area allows {allowed}.")
        script.evict(BASE, 1)
    script.wait()

    script.protect(BASE, 1, READ_WRITE)
    script.poke(BASE, 1)
    script.clean(BASE, 1)
    with script.child():
        script.poke(BASE, 1)
        script.evict(BASE, 1)
        script.read(BASE, 1, "A sharer changed it while it was withheld from its owner.")
    script.protect(BASE, 1, NO_ACCESS)
    script.wait()


def sharers(bench: Bench) -> None:
    """Step 6: a page that several processes share leaves and comes back once, for all of them."""
    script = new_script(bench, *FEW_SLOTS)
    share(script, BASE, 3)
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
    before, counts = script.traffic(), script.count()
    script.evict(BASE, 3)
    script.expect_counts(before, "When 3 shared pages go, which one of their sharers had written",
                         writes=3)
    script.expect_counts(counts, "When 3 shared pages go", evictions=3, withheld_events=3,
                         early_withheld_events=0)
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

    drop_shared_pages(script)
    use_from_another_sharer(script)
    script.unmap(BASE, 4)
    change_during_frame_get(script)
    with script.descendant(33):  # more than one word of the set
        script.read(BASE, 1)
        script.evict(BASE, 1)
        script.audit("A page with 34 sharers has just been evicted.")
        script.read(BASE, 1)
        script.audit("A page with 34 sharers has just come back.")
    script.run(AMPLE)


def overlap_transfers(script: Script) -> None:
    with script.child() as child:
        script.write(OTHER, 1)
        script.hold(WRITE)
        script.evict(OTHER, 1)
        script.pause()
        script.hold(READ)
        script.read(OTHER, 1, "Another page was moved during its write, and during its read.")
    for transfer in ("write", "read"):
        before = script.count()
        script.go(child)
        script.write(at(1), 1)
        script.evict(at(1), 1)
        script.read(at(1), 1, f"It left and came back during another page's {transfer}.")
        script.evict(at(1), 1)
        script.release()
        script.expect_counts(before, "When a page leaves dirty and then clean, during another's "
                             f"{transfer}", dirty_evict_events=1 + (transfer == "write"))
        script.audit(f"One page left and came back during another's {transfer}.")
    script.wait()


def lose_owner_during_write(script: Script, fails: bool) -> None:
    share(script, BASE, 1)
    with script.child() as evictor:
        script.evict(BASE, 1, works=not fails)
        script.pause()
        script.read(BASE, 1, "Its owner left during its write.")
        script.expect(BASE, 1, lambda page: page.dirty == fails, "is unsaved, and should be dirty."
                      if fails else "has just come back from swap, and should be clean.")
    script.hold(WRITE)
    script.go(evictor)
    for _ in range(2):
        with script.child():
            script.read(BASE, 1, "This process was forked during its write.")
    script.unmap(BASE, 1)
    script.release(fails)
    script.audit(f"During a write that {'failed' if fails else 'worked'}, the page's owner forked "
                 "and then unmapped it.")
    script.wait()


def lose_rights_during_write(script: Script, fails: bool) -> None:
    for rights in (READ_ONLY, NO_ACCESS):
        with script.child() as owner:
            script.write(OTHER, 1)
            script.pause()
            script.protect(OTHER, 1, rights)
            script.pause()
        with script.child() as evictor:
            script.evict(OTHER, 1, owner, works=not fails)
        script.go(owner)
        script.hold(WRITE)
        script.go(evictor)
        script.go(owner)
        script.release(fails)
        script.audit(f"During a write that {'failed' if fails else 'worked'}, mprotect took rights "
                     "from the page's area.")
        script.wait()


def run_short_during_write(script: Script) -> None:
    with script.child() as child:
        script.write(OTHER, 1)
        script.hold(WRITE)
        script.evict(OTHER, 1)
        script.read(OTHER, 1, "Memory ran short while the disk was writing it.")
    script.go(child)
    script.unmap(BASE, 64)
    script.unmap(OTHER, 64)
    script.frames(4)
    script.map(BASE, 40)
    script.write(BASE, 40)
    script.read(BASE, 40, "Memory is short, and the disk is writing another page.")
    before = script.count()
    script.release()
    script.expect_counts(before, "When a write ends, and the policy has had other pages evicted "
                         "during it", evict_events=1)
    script.wait()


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
        script.expect_counts(before, ending, slots=int(fails), evictions=int(not fails))

    overlap_transfers(script)
    for fails in (False, True):
        lose_owner_during_write(script, fails)
        lose_rights_during_write(script, fails)
    share(script, BASE, 1)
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
    with script.child():
        script.read(BASE, 1, "This process was forked during its read.")
    script.unmap(BASE, 1)
    script.release()
    script.wait()
    run_short_during_write(script)
    script.run(AMPLE)


def fail_to_write_again(script: Script) -> None:
    script.map(BASE, 1)
    script.write(BASE, 1)
    script.clean(BASE, 1)
    script.poke(BASE, 1)
    before = script.count()
    script.fail(WRITE)
    script.evict(BASE, 1, works=False, because="The write to its kept slot failed.")
    script.expect_counts(before, "When a write to a kept slot fails", slots_retired=1, slots=0)
    script.audit("A write to a kept slot has just failed.")
    script.evict(BASE, 1)
    script.read(BASE, 1, "A write to its kept slot failed, and the next write worked.")


def fail_with_others_waiting(script: Script) -> None:
    """It comes first, so as to get slot 0, which is also the number in a lost PTE."""
    share(script, BASE, 1)
    script.evict(BASE, 1)
    for doing in ("slept in frame_get", "read it", "waited for that read"):
        with script.child(SIGBUS, f"A page was lost while this sharer's fault {doing}."):
            script.touch(BASE, 1)
    before = script.count()
    script.hold_frame(BASE)
    script.hold(READ)
    for child in (1, 2, 3):
        script.go(child)
    with script.child(SIGBUS, "This process was forked during a read of the page that failed."):
        script.touch(BASE, 1)
    script.unmap(BASE, 1)
    script.release(fail=True, settle=False)
    script.audit("A read has failed, and the process that waits for it has not run yet.")
    script.go(0)
    script.release_frame()
    script.audit("A read failed. One sharer had left, one had come, one waited, and one slept in "
                 "frame_get.")
    script.expect_counts(before, "When a read fails", slots_retired=1, page_lost_events=1,
                         slot_freed_events=0)
    script.wait()


def failures(bench: Bench) -> None:
    """Step 7: a failed write loses nothing, and a failed read or no frame kills one process."""
    script = new_script(bench, "--swap", f"{(PAGES + 1) * 4}K")
    fail_with_others_waiting(script)  # which retires one slot
    script.map(BASE, PAGES)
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

    fail_to_write_again(script)
    share(script, OTHER, 1)
    script.evict(OTHER, 1)
    script.refuse_frame(OTHER, script.touch, "frame_get gave NULL to a fault on a swapped page.")
    script.refuse_frame(OTHER, script.touch, "frame_get gave NULL after a sharer had fetched the "
                        "page.", meanwhile=lambda: script.read(OTHER, 1))

    for address, area in script.each_kind_of_area(BASE, 1):
        script.write(address, 1)
        script.protect(address, 1, READ_ONLY)
        script.evict(address, 1)
        with script.child(SIGBUS, f"The read of a page in {area} failed.") as reader:
            script.touch(address, 1)
        script.fail(READ)
        script.go(reader)
        expect_kind(script, address, 1, LOST, f"lost after a failed read, in {area} too")
        script.wait()
    script.run()
