"""Milestone 4: the clock."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE
from faultline_driver.units import MIB

from .steps import INSTRUCTIONS, OTHER, STACK_FLOOR, absent, page, start
from .trials import Trial


def expect_steady_pages_to_stay(bench: Bench, name: str, most: int, **users: str) -> None:
    """FIFO would lose all 16 pages in each of 6 turns of memory. A clock loses at most as many in
    a turn as come in between two uses."""
    trial = Trial(bench, f"steady {name}", "While 384 pages streamed through 80 frames")
    for key, who in users.items():
        trial.expect(key, range(most + 1), f"16 others were in steady use by {who}. That took {{}} "
                     f"reads, and a clock needs at most {most}.")


def m4_clock(bench: Bench) -> None:
    """Pages in use stay, and pages out of use leave."""
    expect_steady_pages_to_stay(bench, "alone", 30, itself="the same process",
                                another="another process",
                                protected="a process that called mprotect after each use")

    script = start(bench, "--frames", "80")
    script.write(OTHER, 16)
    for step in range(30):
        script.touch(OTHER, 16)
        script.poke(page(8 * step), 8)
    script.poke(page(240), 240)
    script.expect_entry(OTHER, 16, absent, "was not used while 240 pages came in, but is present.")

    script.map_file(OTHER + MIB, 4)
    for address in (OTHER, OTHER + MIB, STACK_FLOOR):
        script.write(address, 4)
    script.touch(page(1000), 240)
    for address in (OTHER, OTHER + MIB, STACK_FLOOR):
        script.expect_entry(address, 4, absent, "was not used while 240 clean pages came in, but "
                            "is present.")

    script.map(BASE, 480)
    script.write(OTHER, 16)
    with script.child(0, "A child streamed through memory while its parent slept."):
        script.map(OTHER, 16)
        script.poke(BASE, 240)
    script.wait()
    script.expect_entry(OTHER, 16, absent, "was not used while a child brought in 240 pages, but "
                        "is present.")
    script.run(INSTRUCTIONS)
