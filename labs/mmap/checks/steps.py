"""Steps that the checks of the mmap lab share."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, Script
from faultline_driver.units import MIB, PAGE_SIZE

FILE_PAGES = 16
SECOND, THIRD = BASE + MIB, 0xb0000000  # other places for the same file
MARK = BASE + 2 * MIB
INSTRUCTIONS = 400_000_000  # enough for a search for mappings that goes through every PTE
MSYNC, MS_SYNC, EIO = 144, 4, 2**32 - 5


def at(page: int) -> int:
    return BASE + page * PAGE_SIZE


def new_script(bench: Bench, *options: str) -> Script:
    script = Script(bench, "--policy", "fifo", *options, memory=8 * MIB)
    start_afresh(script)
    return script


def start_afresh(script: Script) -> None:
    """Puts a new area for the whole file at BASE, which ends the mappings that were there."""
    script.map_disk(BASE, FILE_PAGES)


def soil_frames(script: Script) -> None:
    """A free frame may still hold a page of the file, and so pass for one that has been read."""
    script.map(MARK, 48)
    script.poke(MARK, 48)
    script.unmap(MARK, 48)


def sync(script: Script, address: int, count: int, answer: int = 0) -> None:
    script.call(MSYNC, (address, count * PAGE_SIZE, MS_SYNC), answer,
                f"msync of {count} pages at {address:#x} should give {'EIO' if answer else 0}, but "
                "gave {answer}.")


def syncer(script: Script, page: int, answer: int = 0) -> int:
    """Returns a child that will msync one page, and then touch a page to show that it is done."""
    with script.child() as child:
        script.map(MARK, 1)
        sync(script, at(page), 1, answer)
        script.touch(MARK, 1)
        script.pause()
    return child


def expect_waiting(script: Script, child: int) -> None:
    script.expect(MARK, 1, lambda page: page.untouched, "is touched straight after an msync, which "
                  "should not return while the disk is still writing its page.", child)


def read_anew(script: Script, count: int, hint: str) -> None:
    """Ends this process's mappings, so that the pages have to come from the disk."""
    start_afresh(script)
    script.read(BASE, count, hint)
