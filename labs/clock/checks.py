"""The checks of the clock lab."""

from __future__ import annotations

import random
from collections.abc import Sequence

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGKILL, Script
from faultline_driver.lab.replays import Case, Question, compare, random_string
from faultline_driver.lab.strict import PIN, REFER, Trial, random_events, run_trials
from faultline_driver.units import MIB

TEXTBOOK = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"


def replays(seed: int) -> dict[str, list[Case]]:
    """Short strings come first, since a mistake is easiest to see in them."""
    generator = random.Random(seed)

    def strings(policy: str, writes: float = 0) -> list[Case]:
        return [Case(policy, 3, TEXTBOOK),
                *(Case(policy, frames, random_string(generator, 2 * frames + 1, 50, writes), bit)
                  for frames, bit in ((3, 1), (4, 0), (6, 1), (1, 1)))]

    return {"second_chance": strings("second-chance"),
            "clock": strings("clock"),
            "clock_bits": strings("clock:bits=2") + strings("clock:bits=5")[2:],
            "enhanced_clock": strings("enhanced-clock", 0.3) + strings("enhanced-clock", 0.8)[1:3]}


def trials(seed: int) -> list[Trial]:
    """The longest search that can succeed has one evictable page, used and dirty, met last."""
    generator = random.Random(seed)
    longest = [(REFER, 0, 1), (REFER, 1, 1), (REFER, 2, 1), (PIN, 0b011, 0), (REFER, 3, 0)]
    sits_out = [(REFER, page, 0) for page in (0, 1, 2, 3, 1, 4)] + [
        (PIN, 0b010, 0), (REFER, 5, 0), (PIN, 0, 0), (REFER, 3, 0), (REFER, 4, 0), (REFER, 5, 0),
        (REFER, 6, 0)]  # page 1 is pinned while the hand goes round, and must forget nothing
    plain = [("second-chance", 0), ("clock", 1), ("enhanced-clock", 0)]
    return [Trial("clock", 4, 3, sits_out),
            *(Trial(*each, 3, longest)
              for each in [*plain, *(("clock", bits) for bits in range(2, 17))]),
            *(Trial(*each, frames, random_events(generator, frames, 45))
              for each in [*plain, ("clock", 3)] for frames in (2, 5)),
            *(Trial("clock", bits, 4, random_events(generator, 4, 45)) for bits in (9, 16))]


def cases(seed: int) -> dict[str, Sequence[Question]]:
    return {**replays(seed), "unevictable": trials(seed)}


def second_chance(bench: Bench) -> None:
    """Step 1: second chance evicts the right pages."""
    compare(bench, replays(bench.seed)["second_chance"])


def clock(bench: Bench) -> None:
    """Step 2: clock evicts the right pages."""
    compare(bench, replays(bench.seed)["clock"])


def clock_bits(bench: Bench) -> None:
    """Step 3: clock with several bits evicts the right pages."""
    compare(bench, replays(bench.seed)["clock_bits"])


def enhanced_clock(bench: Bench) -> None:
    """Step 4: enhanced clock evicts the right pages."""
    compare(bench, replays(bench.seed)["enhanced_clock"])


def unevictable(bench: Bench) -> None:
    """Step 5: each policy skips what may not be evicted, and gives up only when it must."""
    run_trials(bench, trials(bench.seed))
    script = Script(bench, "--policy", "clock", "--swap", "160K", memory=8 * MIB)
    script.frames(12)
    script.map(BASE, 128)
    with script.child(SIGKILL, "Memory and swap should have run out."):
        script.write(BASE, 128)
    script.wait()
    script.write(BASE, 24)
    script.read(BASE, 24)
    script.run()
