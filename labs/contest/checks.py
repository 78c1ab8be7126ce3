"""The contest's workloads. Run this file to print one: checks.py NAME SEED."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path
from threading import Lock

from faultline_driver.lab.bench import Bench, Partial
from faultline_driver.lab.replays import Case, count_faults, right_faults
from faultline_driver.lab.strict import (CROWD, EVERY_PAGE, EVICT, LIMIT, PIN, REFER, REMOVE, RUN,
                                         Event, Trial, all_but, run_trials)
from faultline_driver.lab.verdict import Wrong

FRAMES = 48
REFERENCES = 4000
INSTRUCTIONS = 45_000  # for a reference, on average; the kernel needs half if each one faults
PAGES = 1000

# For the strict host: frames, pages in the crowd, and rounds.
ROUGH_SIZES = ((1, 0, 6), (2, 0, 10), (3, 0, 12), (5, 0, 16), (5, 0, 16), (8, 0, 16), (8, 0, 16),
               (FRAMES, FRAMES - 6, 20), (FRAMES, FRAMES - 6, 20), (200, 194, 12))
COMPLAINTS: dict[Path, str] = {}  # what it said of each kernel, so that four checks need one boot
SOUNDNESS_LOCK = Lock()

Workload = Callable[[random.Random, list[int]], Iterator[int]]


def looping(generator: random.Random, pages: list[int]) -> Iterator[int]:
    length = generator.randrange(FRAMES + 6, FRAMES + 30)
    for step in count():
        yield pages[step % length]


def scanning(generator: random.Random, pages: list[int]) -> Iterator[int]:
    hot = generator.randrange(FRAMES - 16, FRAMES - 6)
    cold = (pages[hot + step % (len(pages) - hot)] for step in count())
    while True:
        yield from (generator.choice(pages[:hot]) for _ in range(generator.randrange(60, 160)))
        yield from islice(cold, generator.randrange(FRAMES // 2, 2 * FRAMES))


def skewing(generator: random.Random, pages: list[int]) -> Iterator[int]:
    exponent = generator.uniform(0.8, 1.1)
    weights = [rank**-exponent for rank in range(1, 6 * FRAMES + 1)]
    while True:
        yield from generator.choices(pages[:len(weights)], weights, k=100)


def mixing(generator: random.Random, pages: list[int]) -> Iterator[int]:
    while True:
        for workload in generator.sample([looping, scanning, skewing], 3):
            yield from islice(workload(generator, generator.sample(pages, len(pages))),
                              generator.randrange(500, 900))


WORKLOADS: dict[str, Workload] = {
    "loop": looping, "scan": scanning, "skewed": skewing, "mixed": mixing}


def string_of(name: str, seed: int) -> str:
    """Pages are numbered at random, so that their numbers tell nothing."""
    generator = random.Random(f"{seed} {name}")
    pages = WORKLOADS[name](generator, generator.sample(range(PAGES), PAGES))
    return " ".join(map(str, islice(pages, REFERENCES)))


def rivals(name: str, seed: int) -> list[Case]:
    return [Case(policy, FRAMES, string_of(name, seed)) for policy in ("clock", "opt")]


def cases(seed: int) -> dict[str, list[Case]]:
    return {name: rivals(name, seed) for name in WORKLOADS}


def rough_use(generator: random.Random, frames: int, crowd: int, rounds: int) -> Trial:
    """Each round lets the policy learn, and then does what a replay never does."""
    pages = [*range(min(2 * frames + 1, CROWD)), *[CROWD] * bool(crowd)]
    events: list[Event] = []
    for _ in range(rounds):
        page, evict = generator.choice(pages), (EVICT, 0, 0)
        events += [(REFER, each, generator.random() < 0.4)
                   for each in generator.choices(generator.sample(pages, min(len(pages), 7)), k=5)]
        troubles: list[list[Event]] = [
            [(PIN, generator.randrange(EVERY_PAGE), 0), evict],
            [(PIN, generator.choice((EVERY_PAGE, generator.randrange(EVERY_PAGE))), 0),
             *((REFER, each, 0) for each in generator.choices(pages, k=6))],
            [*[(REFER, page, 1)] * generator.choice((1, 2, 5)), all_but(page), evict],
            [(PIN, EVERY_PAGE, 0), evict, (RUN, page % 2, 100_000)],
            [(REMOVE, each, 0) for each in generator.sample(pages, 3)] + [evict],
            [(REFER, page, 0), (REMOVE, page, 0), evict],
            [evict] * min(frames, CROWD),
            [(LIMIT, generator.choice((max(frames // 2, 1), frames, frames, frames + 2)), 0)],
            [(RUN, page % 2, generator.choice((1, 1000)))]]
        events += [*generator.choice(troubles), (PIN, 0, 0)]
    return Trial("entry", 0, frames, events, crowd, is_sampled=generator.random() < 0.5)


def last_one_left(page: int, uses: int, frames: int) -> Trial:
    """However the policy has ranked the page, it is the only one that may go."""
    return Trial("entry", 0, 8, [*((REFER, each, each % 2) for each in [*range(8)] * 2),
                                 *[(REFER, page, 0)] * uses, (LIMIT, frames, 0),
                                 (PIN, EVERY_PAGE, 0), (RUN, 0, 100_000), (REFER, 8, 0),
                                 all_but(page), (REFER, 8, 0)], is_sampled=uses > 0)


def after_long_use(crowd: int, passes: int, keeps_0: bool) -> Trial:
    """A loop, a scan or a hot set goes on until the policy has adapted to it, and counts are high.

    With `keeps_0`, page 0 is pinned meanwhile, so that it can be the last that may go.
    """
    evict = (EVICT, 0, 0)
    stretch = [(PIN, keeps_0, 0), *[(REFER, CROWD, 0)] * (passes // 2), (RUN, 0, 1),
               *[(REFER, CROWD, 0)] * (passes - passes // 2)]
    return Trial("entry", 0, FRAMES, [*[(REFER, 0, 0)] * keeps_0, *stretch, (PIN, EVERY_PAGE, 0),
                                      evict, (RUN, 0, 1), (REFER, CROWD, 0), all_but(0), evict,
                                      (PIN, 0, 0), evict],
                 crowd, is_sampled=True)


def trials() -> list[Trial]:
    """They do not follow the seed, so an entry that passes at home passes in the final grading."""
    generator, evict = random.Random(0), (EVICT, 0, 0)
    return [Trial("entry", 0, 8, [(REFER, 0, 0), evict, (RUN, 0, 1)]),
            *(last_one_left(*each) for each in ((0, 0, 8), (7, 0, 8), (0, 20, 8), (7, 20, 8),
                                                (0, 0, 2), (5, 3, 2))),
            *(Trial("entry", 0, 200, [*((REFER, page, 1) for page in pages), all_but(0), evict],
                    crowd=199) for pages in ((0, CROWD), (CROWD, 0), (0, CROWD, 0))),
            Trial("entry", 0, 8, [*((REFER, page, 0) for page in range(8)), all_but(3),
                                  *[evict, (REFER, 3, 0), (REFER, 1, 0)] * 130]),
            *(rough_use(generator, *size) for size in ROUGH_SIZES),
            after_long_use(60, 70, True), after_long_use(1000, 1, True),
            after_long_use(4, 300, False)]


def require_soundness(bench: Bench) -> None:
    with SOUNDNESS_LOCK:
        if bench.tree not in COMPLAINTS:
            try:
                run_trials(bench, trials(), exact=False)
                COMPLAINTS[bench.tree] = ""
            except Wrong as wrong:
                COMPLAINTS[bench.tree] = str(wrong)
    if COMPLAINTS[bench.tree]:
        raise Wrong(COMPLAINTS[bench.tree])


def score(bench: Bench, name: str) -> Partial:
    """As many faults as clock earn nothing, and as few as OPT earn all."""
    require_soundness(bench)
    clock_case, opt_case = rivals(name, bench.seed)
    faults, instructions = count_faults(bench, clock_case._replace(policy="entry"),
                                        REFERENCES * INSTRUCTIONS)
    clock, opt = right_faults(bench, clock_case), right_faults(bench, opt_case)
    share = (clock - faults) / max(clock - opt, 1)
    return Partial(min(max(share, 0), 1),
                   f"{faults} faults; clock has {clock} and OPT {opt}. A reference took "
                   f"{instructions // REFERENCES:,} instructions of the {INSTRUCTIONS:,} allowed.",
                   round(100 * share, 1))


def loop(bench: Bench) -> Partial:
    """A loop over somewhat more pages than there are frames."""
    return score(bench, "loop")


def scan(bench: Bench) -> Partial:
    """A hot set that fits, interrupted by scans."""
    return score(bench, "scan")


def skewed(bench: Bench) -> Partial:
    """Independent references, a few pages far more popular than the rest."""
    return score(bench, "skewed")


def mixed(bench: Bench) -> Partial:
    """Phases of the other three, each with its pages drawn afresh."""
    return score(bench, "mixed")


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in WORKLOADS or not sys.argv[2].isdecimal():
        sys.exit(f"usage: checks.py {'|'.join(WORKLOADS)} SEED")
    print(string_of(sys.argv[1], int(sys.argv[2])))
