"""The checks of the clock lab."""

from __future__ import annotations

import random
from collections.abc import Sequence

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGKILL, Script
from faultline_driver.lab.replays import Case, Question, compare, random_string
from faultline_driver.lab.strict import (CROWD, EVERY_PAGE, EVICT, LIMIT, PIN, REFER, Event, Trial,
                                         all_but, random_events, run_trials)
from faultline_driver.units import MIB

TEXTBOOK = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"


def replays(seed: int) -> dict[str, list[Case]]:
    """Short strings come first, since a mistake is easiest to see in them."""
    generator = random.Random(seed)

    def strings(policy: str, writes: float = 0) -> list[Case]:
        return [Case(policy, 3, TEXTBOOK),
                *(Case(policy, frames, random_string(generator, 2 * frames + 1, 50, writes), bit)
                  for frames, bit in ((3, 1), (4, 0), (6, 1), (1, 1)))]

    def outlives(bits: int) -> Case:
        """Page 0 is used once more, and then survives just so many pages that never are."""
        return Case(f"clock:bits={bits}", 2, " ".join(map(str, [0, *range(bits + 4)])), 0)

    return {"second_chance": strings("second-chance", 0.2),
            "clock": strings("clock", 0.2),
            "clock_bits": [*strings("clock:bits=2"), *strings("clock:bits=5", 0.2)[2:],
                           *map(outlives, range(1, 17))],
            "enhanced_clock": strings("enhanced-clock", 0.3) + strings("enhanced-clock", 0.8)[1:3]
            + [Case("enhanced-clock", 7, random_string(generator, 10, 200, 0.15))]}


def trials(seed: int) -> list[Trial]:
    """Short ones come first here too."""
    generator = random.Random(seed)
    plain = [("second-chance", 0), ("clock", 1), ("enhanced-clock", 0)]
    evict = (EVICT, 0, 0)

    def refer(*pages: int, is_write: int = 0) -> list[Event]:
        return [(REFER, page, is_write) for page in pages]

    # Page 1 is pinned while the hand goes round, and must forget nothing.
    sits_out = [*refer(0, 1, 2, 3, 1, 4), (PIN, 0b010, 0), *refer(5), (PIN, 0, 0),
                *refer(3, 4, 5, 6)]
    # The longest search that can succeed has one evictable page, used and dirty, met last.
    longest = [*refer(0, 1, 2, is_write=1), all_but(2), evict]
    none_can_go = [*refer(0), (PIN, EVERY_PAGE, 0), evict, *refer(1, 2), evict,
                   *(event for page in (1, 0, 2) for event in (all_but(page), evict))]
    overfull = [*refer(*range(7), is_write=1), (LIMIT, 1, 0), all_but(6), evict, (PIN, 0, 0),
                *refer(7)]
    large = [*refer(CROWD, 0, is_write=1), all_but(0), evict, *refer(1, is_write=1), (PIN, 0, 0),
             evict]
    # The first search leaves no page accessed. The clean ones are then behind the dirty crowd.
    clean_last = [*refer(0, CROWD, is_write=1), *refer(1, 2), (PIN, 0b110, 0), evict,
                  (PIN, 1 << CROWD, 0), evict, *refer(3, 4), (PIN, 0, 0), evict, evict, evict]
    return [Trial("clock", 4, 3, sits_out),
            *(Trial(*each, 3, longest)
              for each in [*plain, *(("clock", bits) for bits in range(2, 17))]),
            *(Trial(*each, 8, events) for events in (none_can_go, overfull) for each in plain),
            *(Trial(*each, frames, random_events(generator, frames, 60), is_local=frames == 3)
              for each in [*plain, ("clock", 3)] for frames in (2, 5, 3)),
            *(Trial("clock", bits, 4, random_events(generator, 4, 45)) for bits in (9, 16)),
            *(Trial(*each, 1105, events, crowd=1100)
              for events in (large, clean_last) for each in plain),
            *(Trial(*each, frames + crowd, random_events(generator, frames, 250, (), crowd > 0),
                    crowd)
              for each in [*plain, plain[-1], ("clock", 3)] for frames, crowd in ((7, 0), (5, 70))),
            Trial("clock", 16, 4101, large[:4], crowd=4100)]


def cases(seed: int) -> dict[str, Sequence[Question]]:
    return {**replays(seed), "unevictable": trials(seed)}


def second_chance(bench: Bench) -> None:
    """Step 1: second chance evicts the right pages."""
    compare(bench, replays(bench.seed)["second_chance"])


def clock(bench: Bench) -> None:
    """Step 2: clock evicts the right pages, and moves only its hand."""
    compare(bench, replays(bench.seed)["clock"], in_place=True)


def clock_bits(bench: Bench) -> None:
    """Step 3: clock with several bits evicts the right pages."""
    compare(bench, replays(bench.seed)["clock_bits"], in_place=True)


def enhanced_clock(bench: Bench) -> None:
    """Step 4: enhanced clock evicts the right pages."""
    compare(bench, replays(bench.seed)["enhanced_clock"], in_place=True)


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
