"""What the swap lab's checks share. They call evict on pages of their choice, and need no luck."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ_ONLY, Script
from faultline_driver.units import MIB, PAGE_SIZE

PAGES = 8
OTHER = BASE + MIB
SWAPPED, DROPPED, LOST, WITHHELD = 1, 2, 3, 5  # enum pte_kind
FEW_SLOTS = ("--swap", f"{PAGES * 4}K")
AMPLE = 400_000_000  # instructions; enough for many audits, or code that searches every slot
MANY = 1060  # slots; more than a table of 1,024 holds, and no whole number of the bitmap's words


def at(page: int, start: int = BASE) -> int:
    return start + page * PAGE_SIZE


def new_script(bench: Bench, *options: str, memory: int = 8 * MIB) -> Script:
    script = Script(bench, "--policy", "fifo", *options, memory=memory)
    script.map(BASE, 64)
    script.map(OTHER, 64)
    return script


def expect_kind(script: Script, address: int, count: int, kind: int, what: str,
                child: int | None = None) -> None:
    mask, clear = (~0, "all other bits") if kind in (DROPPED, LOST) else (0xfff, "bits 0 to 8")
    script.expect_entry(address, count, lambda entry: entry.bits & mask == kind << 9,
                        f"should be {what}: of kind {kind}, with {clear} clear.", child)


def share(script: Script, address: int, count: int) -> None:
    """Writes pages and makes them read-only, which every kind of fork shares."""
    script.map(address, count)
    script.write(address, count)
    script.protect(address, count, READ_ONLY)
