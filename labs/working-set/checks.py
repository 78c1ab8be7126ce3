"""The checks of the working-set lab."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import product

from faultline_driver.lab import guest
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, Script
from faultline_driver.lab.replays import Case, Question, compare, random_string
from faultline_driver.lab.strict import (CROWD, EVERY_PAGE, EVICT, PIN, REFER, RUN, Event, Trial,
                                         random_events, run_trials)
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

THRASH_OPTIONS = ["--frames", "160", "--disk", "ssd", "--load-control", "working-set"]
THRASH_ARGUMENTS = ["6", "56", "60"]
LEAST_BUSY = 0.6
LONGEST_TICK = 4000  # instructions: fewer than the crowd has pages

Needs = tuple[int, int, int]  # wanted, taken, frames


def replays(seed: int) -> dict[str, list[Case]]:
    generator = random.Random(seed)

    def case(window: int, frames: int, pages: int) -> Case:
        return Case(f"working-set:window={window}", frames, random_string(generator, pages, 60))

    return {"stalest_first": [case(1000, 3, 6), case(1000, 5, 10)],
            "window": [Case("working-set:window=3", 8, "1 2 3 4 1 1 1 2 5 1"),
                       case(4, 12, 8), case(9, 16, 12), case(1, 4, 4), case(6, 4, 9)]}


def trials(seed: int) -> list[Trial]:
    generator = random.Random(seed)

    def to_the_limit(window: int, *owners: int) -> Trial:
        return Trial("working-set", window, 4, [
            *((REFER, owner, 0) for owner in owners),
            *((RUN, owner, time) for owner in owners[::-1] for time in (1, window - 2, 1))])

    def from_time(owner: int, wait: int) -> Trial:
        """The page is used when its owner's clock, or the pool's, shows 0 or is about to wrap."""
        return Trial("working-set", 3, 4, [(RUN, owner, wait), (REFER, owner, 0),
                                           *[(RUN, owner, 1)] * 3])

    # A page that is old but pinned stays old. It goes at the next tick, whoever has run.
    overdue: list[Event] = [(REFER, 0, 1), (REFER, 1, 0), (PIN, EVERY_PAGE, 0), (RUN, 0, 4),
                            (PIN, 0, 0), (RUN, 1, 0)]
    # The odd pages wait at the front of the queue, and the even ones leave from among them.
    large: list[Event] = [(REFER, CROWD, 0), (REFER, 0, 0), (RUN, 0, 4), (RUN, 1, 3), (EVICT, 0, 0),
                          (RUN, 1, 1)]
    return [to_the_limit(10, 0, 1), to_the_limit(2**31 - 1, 0), to_the_limit(2**31 - 1, 1),
            *(from_time(0, wait) for wait in (4, 5, 19, 20, 2**31 + 19)), from_time(1, 5),
            Trial("working-set", 4, 4, overdue),
            Trial("working-set", 4, 4, [(REFER, 1, 0), *[(RUN, 0, 7_000_000)] * 300, (RUN, 1, 4)]),
            *(Trial("working-set", window, frames, random_events(generator, frames, 90, times),
                    is_local=is_local)
              for window, frames, times, is_local in (
                  (1, 4, (0, 1), False), (7, 5, (1, 2, 3), False), (12, 3, (1, 4), False),
                  (40, 4, (1, 9), False), (100_000, 6, (1, 25_000, 49_999), False),
                  (6, 3, (1, 2, 3), True), (2, 4, (0, 1), True))),
            Trial("working-set", 9, 75, random_events(generator, 5, 250, (1, 4), True), crowd=70),
            Trial("working-set", 4, 1101, [(REFER, CROWD, 1), (REFER, 0, 0), (PIN, 1 << CROWD, 0),
                                           (RUN, 0, 4), (PIN, 0, 0), (RUN, 1, 1)], crowd=1100),
            Trial("working-set", 4, 4101, large, crowd=4100)]


def timed_trials() -> list[Trial]:
    """Page 1 waits at the front of the queue, page 0 leaves, and the crowd is in use.

    Only the last of several ticks is timed, since a design may look at every page now and then.
    """
    events: list[Event] = [(REFER, 1, 0), (REFER, 0, 0), (RUN, 0, 600), (REFER, CROWD, 0),
                           (RUN, 0, 600), (REFER, CROWD, 0), (RUN, 0, 600), *[(RUN, 0, 1)] * 2]
    return [Trial("working-set", 1000, 4102, [(RUN, 0, wait), *events], crowd=4100,
                  last_tick=LONGEST_TICK) for wait in (0, 2**31)]


def cases(seed: int) -> dict[str, Sequence[Question]]:
    return {**replays(seed), "strict_host": trials(seed), "cheap_tick": timed_trials()}


def stalest_first(bench: Bench) -> None:
    """Step 1: when the working set does not fit, the page unused longest goes."""
    compare(bench, replays(bench.seed)["stalest_first"])


def window(bench: Bench) -> None:
    """Step 2: a page leaves as soon as it has gone unused for a whole window."""
    compare(bench, replays(bench.seed)["window"])


def own_time(bench: Bench) -> None:
    """Step 3: pages age by their owner's running time, so a process that waits keeps them."""
    script = Script(bench, "--policy", "working-set:window=5ms", memory=8 * MIB)
    script.map(BASE, 8)
    script.write(BASE, 8)
    with script.child():
        script.map(BASE + MIB, 8)
        script.write(BASE + MIB, 8)
        script.work(BASE + MIB, 4, 15)
        script.expect(BASE + MIB, 4, lambda page: page.resident,
                      "was in use all along, yet was released.")
        script.expect(BASE + MIB + 4 * PAGE_SIZE, 4, lambda page: not page.resident,
                      "went unused for three windows while another process waited, yet was kept.")
    script.wait()
    script.expect(BASE, 8, lambda page: page.resident,
                  "was released while its owner was only waiting.")
    script.read(BASE, 8)
    script.run()


def strict_host(bench: Bench) -> None:
    """Step 3: with two owners, pinned frames and clocks that wrap, just the right pages leave."""
    run_trials(bench, trials(bench.seed), bits=False)


def cheap_tick(bench: Bench) -> None:
    """Step 4: a tick does not look at every page of a large pool."""
    run_trials(bench, timed_trials(), bits=False)


def ask(bench: Bench, questions: list[Needs], is_too_large: bool) -> None:
    """Also asks about every case with small numbers in which the process is, or is not, so."""
    small = [(wanted, taken, frames) for wanted, taken, frames in product((2, 3, 4, 1, 0), repeat=3)
             if (wanted > frames) == is_too_large]
    questions = small + bench.random.sample(questions, len(questions))
    try:
        put(bench, questions)
    except Wrong as wrong:  # alone, a question gives a command for GDB that is short enough to use
        put(bench, [each for each in questions if call_text(each) in str(wrong)][:1])
        raise


def call_text(needs: Needs) -> str:
    return "admission_allows(wanted={}, taken={}, frames={})".format(*needs)


def put(bench: Bench, questions: list[Needs]) -> None:
    script = Script(bench, memory=8 * MIB)
    for needs in questions:
        wanted, taken, frames = needs
        fits = wanted + taken <= frames
        why = (f"together they need {wanted + taken}, which " + ("fits" if fits else "is too many")
               if fits or taken else "it is alone, and would otherwise never run")
        answer = fits or not taken
        script.ask(needs, answer, f"{call_text(needs)} should be {str(answer).lower()}: {why}.")
    if questions:
        script.run()


def sizes(bench: Bench) -> list[tuple[int, int, int]]:
    """Returns numbers of frames, up to those of several gibibytes."""
    number = bench.random.randrange
    return [(number(2, most), number(2, most), number(2, most))
            for most in (20, 500, 50_000, 1_000_000) for _ in range(4)]


def admission(bench: Bench) -> None:
    """Step 5: a process is admitted if its working set fits beside the others'."""
    ask(bench, [question for wanted, taken, spare in sizes(bench) for question in (
        *((wanted, taken, wanted + taken + more) for more in (spare, 0, -1)),
        (wanted, wanted + taken + spare, wanted + taken), (wanted, 0, wanted + spare),
        (wanted, taken, wanted))], is_too_large=False)


def too_large(bench: Bench) -> None:
    """Step 5: a process that is larger than memory may run, but only alone."""
    ask(bench, [(frames + excess, taken, frames) for frames, excess, others in sizes(bench)
                for taken in (0, 1, others)] + [(1_000_000, 0, 8)], is_too_large=True)


def thrashing(bench: Bench) -> None:
    """Step 6: with load control, six processes that overflow memory keep the CPU busy."""
    machine = guest.machine_with(THRASH_OPTIONS)
    machine.tree, machine.memory = bench.tree, 8 * MIB
    machine.set_command("thrash", THRASH_ARGUMENTS)
    boot = guest.boot(machine, instructions=600_000_000)
    boot.require_clean_end()
    idle, elapsed = (boot.report.statistics.get(key) for key in ("idle_ns", "elapsed_ns"))
    busy = 1 - idle / max(elapsed, 1) if isinstance(idle, int) and isinstance(elapsed, int) else 0
    if busy < LEAST_BUSY:
        raise Wrong(f"The CPU was busy {busy:.0%} of the time, and should be at least "
                    f"{LEAST_BUSY:.0%}. To see it:\n  tools/faultline run --stats stats.json "
                    + " ".join([*THRASH_OPTIONS, "thrash", *THRASH_ARGUMENTS]))
