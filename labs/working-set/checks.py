"""The checks of the working-set lab."""

from __future__ import annotations

import random
from collections.abc import Sequence

from faultline_driver.lab import guest
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, Script
from faultline_driver.lab.replays import Case, Question, compare, random_string
from faultline_driver.lab.strict import REFER, RUN, Trial, random_events, run_trials
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

THRASH_OPTIONS = ["--frames", "160", "--disk", "ssd", "--load-control", "working-set"]
THRASH_ARGUMENTS = ["6", "56", "60"]
LEAST_BUSY = 0.6


def replays(seed: int) -> dict[str, list[Case]]:
    generator = random.Random(seed)

    def case(window: int, frames: int, pages: int) -> Case:
        return Case(f"working-set:window={window}", frames, random_string(generator, pages, 60))

    return {"stalest_first": [case(1000, 3, 6), case(1000, 5, 10)],
            "window": [Case("working-set:window=3", 8, "1 2 3 4 1 1 1 2 5 1"),
                       case(4, 12, 8), case(9, 16, 12), case(1, 4, 4), case(6, 4, 9)]}


def trials(seed: int) -> list[Trial]:
    generator = random.Random(seed)

    def to_the_limit(window: int) -> Trial:
        return Trial("working-set", window, 4, [
            (REFER, 0, 0), (REFER, 1, 0), (RUN, 1, 1), (RUN, 1, window - 2), (RUN, 1, 1),
            (RUN, 0, 1), (RUN, 0, window - 2), (RUN, 0, 1)])

    return [to_the_limit(10), to_the_limit(2**31 - 1),
            *(Trial("working-set", window, frames, random_events(generator, frames, 70, times))
              for window, frames, times in ((1, 4, (0, 1)), (7, 5, (1, 2, 3)), (12, 3, (1, 4)),
                                            (100_000, 6, (1, 25_000, 49_999))))]


def cases(seed: int) -> dict[str, Sequence[Question]]:
    return {**replays(seed), "strict_host": trials(seed)}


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


def ask(bench: Bench, questions: list[tuple[int, int, int, bool, str]]) -> None:
    script = Script(bench, memory=8 * MIB)
    bench.random.shuffle(questions)
    for wanted, taken, frames, answer, why in questions:
        script.ask((wanted, taken, frames), answer,
                   f"admission_allows(wanted={wanted}, taken={taken}, frames={frames}) should be "
                   f"{str(answer).lower()}: {why}.")
    script.run()


def admission(bench: Bench) -> None:
    """Step 4: a process is admitted if its working set fits beside the others'."""
    questions = []
    for _ in range(8):
        wanted, taken, spare = (bench.random.randrange(2, 500) for _ in range(3))
        questions += [
            (wanted, taken, wanted + taken + spare, True, "there is room to spare"),
            (wanted, taken, wanted + taken, True, "an exact fit is a fit"),
            (wanted, taken, wanted + taken - 1, False, "together they need one frame too many"),
            (wanted, taken + spare, taken, False,
             "the others alone need more than there is (an unsigned difference would wrap)")]
    ask(bench, questions)


def too_large(bench: Bench) -> None:
    """Step 4: a process that is larger than memory may run, but only alone."""
    questions = []
    for _ in range(16):
        frames, excess = (bench.random.randrange(8, 500) for _ in range(2))
        questions += [
            (frames + excess, 0, frames, True, "it is alone, and would otherwise never run"),
            (frames + excess, 1, frames, False, "it is not alone, and does not fit")]
    ask(bench, questions)


def thrashing(bench: Bench) -> None:
    """Step 5: with load control, six processes that overflow memory keep the CPU busy."""
    admission(bench)  # the figures below are the kernel's own word, so they do not count alone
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
