"""The contest's workloads. Run this file to print one: checks.py NAME SEED."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path

from faultline_driver.lab.bench import Bench, Partial
from faultline_driver.lab.replays import Case, count_faults, right_faults
from faultline_driver.lab.strict import Trial, random_events, run_trials

FRAMES = 48
REFERENCES = 4000
INSTRUCTIONS = 100_000_000  # for one workload: 25,000 a reference
PAGES = 1000
SOUND: set[Path] = set()  # the kernels that have passed the strict host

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


def score(bench: Bench, name: str) -> Partial:
    """As many faults as clock earn nothing, and as few as OPT earn all."""
    if bench.tree not in SOUND:
        events = random_events(random.Random(bench.seed), 5, 120)
        run_trials(bench, [Trial("entry", 0, 5, events)], exact=False)
        SOUND.add(bench.tree)
    clock_case, opt_case = rivals(name, bench.seed)
    faults = count_faults(bench, clock_case._replace(policy="entry"), INSTRUCTIONS)
    clock, opt = right_faults(bench, clock_case), right_faults(bench, opt_case)
    share = (clock - faults) / max(clock - opt, 1)
    return Partial(min(max(share, 0), 1), f"{faults} faults; clock has {clock} and OPT {opt}.",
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
    """Phases of the other three, each over new pages."""
    return score(bench, "mixed")


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in WORKLOADS or not sys.argv[2].isdecimal():
        sys.exit(f"usage: checks.py {'|'.join(WORKLOADS)} SEED")
    print(string_of(sys.argv[1], int(sys.argv[2])))
