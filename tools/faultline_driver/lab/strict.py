"""Checks that run a policy under kernel/extras/grader/strict_host.c.

The right answers come from labs/common/models.py, which a student's tree lacks. So a lab returns
its trials from `cases(seed)`, and `lab start` records them, as for a replay.
"""

from __future__ import annotations

import hashlib
import random
import runpy
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..build import ROOT
from ..units import MIB
from .bench import Bench
from .probe import Script
from .replays import right_answer
from .verdict import Wrong

# These follow strict_host.c.
PAGES = 12
EVERY_PAGE = (1 << PAGES) - 1
START, REFER, PIN, REMOVE, RUN = range(5)
_CALL = 0x101a
_POLICIES = ("second-chance", "clock", "enhanced-clock", "working-set", "entry")
_OFFENCES = ("", "found no victim, although a page was evictable",
             "gave up a page that was not evictable", "chose a frame that is not in its pool",
             "left pool->order with more or fewer frames than pool->size")

Event = tuple[int, int, int]  # (REFER, page, is_write), (PIN, pages, 0), (RUN, owner, time) ...


class Trial(NamedTuple):
    policy: str
    parameter: int  # the first, or 0 for its preset
    frames: int
    events: list[Event]

    def key(self) -> str:
        return hashlib.sha256(repr(tuple(self)).encode()).hexdigest()[:16]

    def solve(self) -> list[list[int]]:
        """Returns the resident and the accessed pages after each event, as sets of bits."""
        states: list[list[int]] = runpy.run_path(str(ROOT / "labs/common/models.py"))["run"](self)
        return states


def random_events(generator: random.Random, frames: int, length: int,
                  times: Sequence[int] = ()) -> list[Event]:
    """Some page is evictable at each reference but the last. Owners run for one of `times`."""
    pages = min(2 * frames + 1, PAGES - 1)
    events: list[Event] = []
    for _ in range(length):
        page, choice = generator.randrange(pages), generator.random()
        if choice < 0.15:
            chosen = generator.sample(range(pages), generator.randrange(frames))
            events.append((PIN, sum(1 << each for each in chosen), 0))
        elif choice < 0.2:
            events.append((REMOVE, page, 0))
        elif choice < 0.55 and times:
            events.append((RUN, page % 2, generator.choice(times)))
        else:
            events.append((REFER, page, generator.random() < 0.4))
    return [*events, (PIN, EVERY_PAGE, 0), (REFER, PAGES - 1, 0)]


def run_trials(bench: Bench, trials: Sequence[Trial], exact: bool = True,
               bits: bool = True) -> None:
    """Without `exact`, any victim that the interface allows will do. `bits`: the accessed ones."""
    script = Script(bench, "--policy", "fifo", memory=8 * MIB)
    for trial in trials:
        right = right_answer(bench, trial) if exact else None
        script.call(_CALL, (START, _POLICIES.index(trial.policy) + 16 * trial.frames,
                            trial.parameter), 0, f"{trial.policy} should start with no pages.")
        for number, event in enumerate(trial.events):
            script.judge_call(_CALL, event, partial(_judge, trial, number, right, bits))
    script.run()


def _judge(trial: Trial, number: int, right: list[list[int]] | None, bits: bool,
           answer: int) -> None:
    resident, accessed = answer & EVERY_PAGE, answer >> PAGES & EVERY_PAGE
    offence = answer >> 2 * PAGES
    if 0 < offence < len(_OFFENCES):
        seen = f"The policy {_OFFENCES[offence]}."
    elif right and resident != right[number][0]:
        seen = f"In memory should be {_set(right[number][0])}, but are {_set(resident)}."
    elif right and bits and accessed != right[number][1]:
        seen = f"Accessed should be {_set(right[number][1])}, but are {_set(accessed)}."
    else:
        return
    setting = f" with its parameter at {trial.parameter}" * bool(trial.parameter)
    raise Wrong(f"Under the strict host, {trial.policy}{setting} and {trial.frames} frames, after: "
                f"{' '.join(map(_words, trial.events[:number + 1]))}\n{seen}")


def _set(pages: int) -> str:
    return "{" + ",".join(str(page) for page in range(PAGES) if pages >> page & 1) + "}"


def _words(event: Event) -> str:
    kind, first, second = event
    return {REFER: f"{first}{'w' * bool(second)}", PIN: f"pin{_set(first)}",
            REMOVE: f"unmap({first})", RUN: f"run({'odd' if first else 'even'},{second})"}[kind]
