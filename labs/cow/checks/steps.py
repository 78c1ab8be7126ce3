"""What the checks of the copy-on-write lab share."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, Script
from faultline_driver.units import MIB, PAGE_SIZE

PAGES = 8
AMPLE = 200_000_000  # instructions, for a check with many audits
OTHER = BASE + MIB
TABLES = [BASE + number * 4 * MIB for number in range(1, 11)]  # each needs a page table of its own
FORK, GETPID, ENOMEM = 2, 20, 2**32 - 12


def at(page: int) -> int:
    return BASE + page * PAGE_SIZE


def with_pages(bench: Bench, *options: str) -> Script:
    script = Script(bench, "--policy", "fifo", *options, memory=8 * MIB)
    script.map(BASE, 64)
    script.map(OTHER, 64)
    script.write(BASE, PAGES)
    return script


def expect_sharers(script: Script, address: int, count: int, sharers: int, when: str) -> None:
    script.expect(address, count, lambda page: page.sharers == sharers,
                  f"should have {sharers} sharer{'s' * (sharers != 1)} {when}.")
