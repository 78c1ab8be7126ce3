"""Steps that the checks of the mmap lab share."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, Script
from faultline_driver.units import MIB, PAGE_SIZE

FILE_PAGES = 16
SECOND, THIRD = BASE + MIB, BASE + 8 * MIB  # other places for the same file
MSYNC, EIO = 144, 2**32 - 5


def at(page: int) -> int:
    return BASE + page * PAGE_SIZE


def new_script(bench: Bench) -> Script:
    script = Script(bench, "--policy", "fifo", memory=8 * MIB)
    script.map_disk(BASE, FILE_PAGES)
    return script


def sync(script: Script, address: int, count: int, answer: int = 0) -> None:
    script.call(MSYNC, (address, count * PAGE_SIZE, 4), answer,
                f"msync of {count} pages at {address:#x} should give {'EIO' if answer else 0}, but "
                "gave {answer}.")


def read_anew(script: Script, count: int, hint: str) -> None:
    """Ends this process's mappings, so that the pages have to come from the disk."""
    script.map_disk(BASE, FILE_PAGES)
    script.read(BASE, count, hint)
