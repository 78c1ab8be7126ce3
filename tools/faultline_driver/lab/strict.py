"""Checks that run a policy under kernel/extras/grader/strict_host.c.

The right answers come from labs/common/models.py, which a student's tree lacks. So a lab returns
its trials from `cases(seed)`, and `lab start` records them, as for a replay.
"""

from __future__ import annotations

import hashlib
import random
import runpy
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby
from typing import NamedTuple

from ..build import ROOT
from ..units import MIB
from .bench import Bench
from .probe import Script
from .replays import right_answer
from .verdict import Wrong

# These follow strict_host.c.
CROWD = 12  # stands for all the pages from this one up
_PREPARE, _START, REFER, PIN, REMOVE, RUN, EVICT, LIMIT, _COUNT_CROWD, _TICK_COST, _STOP = range(11)
_CALL = 0x101a
_POLICIES = ("second-chance", "clock", "enhanced-clock", "working-set", "entry")
_PARAMETERS = {"clock": "bits", "working-set": "window"}
_OFFENCES = ("", "found no victim, although a page was evictable",
             "gave up a page that was not evictable", "chose a frame that is not in its pool",
             "left pool->order without one of the pool's frames, or with one that has left",
             "took its victim out of pool->order; `removed` does that, when the kernel calls it",
             "released a frame in `touched`",
             "changed pool->size, pool->capacity or frame->page, which are the kernel's")

EVERY_PAGE = (2 << CROWD) - 1  # for PIN
_NAMED = (1 << CROWD) - 1
_INSTRUCTIONS = 1_500_000_000  # ample for the slowest entry that the contest allows
_IN_GDB = ("There, `break` on your function, `continue` and `print *pool`. The `vm` commands show "
           "the kernel's own pool, under FIFO, and not the strict host's.")

Event = tuple[int, int, int]  # (REFER, page, is_write), (PIN, pages, 0), (RUN, owner, time) ...
State = list[int]  # resident and accessed: named pages as bits, and then the crowd's as counts


class Trial(NamedTuple):
    policy: str
    parameter: int  # the first, or 0 for its preset
    frames: int
    events: list[Event]
    crowd: int = 0
    is_local: bool = False  # each owner has a pool of so many frames
    is_sampled: bool = False  # `touched` follows each load
    last_tick: int = 0  # the most instructions that it may take, if there is a limit

    def key(self) -> str:
        return hashlib.sha256(repr(tuple(self)).encode()).hexdigest()[:16]

    def solve(self) -> list[State]:
        """Returns the state after each event."""
        return _model()(self)


@lru_cache(maxsize=None)
def _model() -> Callable[[Trial], list[State]]:
    run: Callable[[Trial], list[State]] = runpy.run_path(str(ROOT / "labs/common/models.py"))["run"]
    return run


def all_but(page: int) -> Event:
    return PIN, EVERY_PAGE - (1 << page), 0


def random_events(generator: random.Random, frames: int, length: int,
                  times: Sequence[int] = (), has_crowd: bool = False) -> list[Event]:
    """For policies with one right answer. Owners run for one of `times`.

    `frames` are those beyond the crowd's. A search that finds nothing may leave the hand anywhere,
    so one with a single possible victim follows it.
    """
    pages = min(2 * frames + 1, CROWD)
    events: list[Event] = []
    while len(events) < length:
        page, choice = generator.randrange(pages), generator.random()
        if choice < 0.13:
            chosen = generator.sample(range(pages), generator.randrange(frames))
            chosen += [CROWD] * (has_crowd and generator.random() < 0.5)
            events.append((PIN, sum(1 << each for each in chosen), 0))
        elif choice < 0.18:
            events.append((REMOVE, page, 0))
        elif choice < 0.26:
            search = (EVICT, page % 2, 0)
            in_vain = [(PIN, EVERY_PAGE, 0), search, all_but(page)] * (choice < 0.21)
            events += [(PIN, 0, 0), (REFER, page, 0), *in_vain, search, (PIN, 0, 0)]
        elif choice < 0.55 and times:
            events.append((RUN, page % 2, generator.choice(times)))
        else:
            page = CROWD if has_crowd and choice > 0.88 else page
            events.append((REFER, page, generator.random() < 0.4))
    return events


def run_trials(bench: Bench, trials: Sequence[Trial], exact: bool = True,
               bits: bool = True) -> None:
    """Without `exact`, any victim that the interface allows will do. `bits`: the accessed ones."""
    calls = [call for trial in trials
             for call in _calls(trial, right_answer(bench, trial) if exact else None, bits)]
    passed: list[_Call] = []
    try:
        _run(bench, calls, passed)
    except Wrong as wrong:
        if len(passed) == len(calls):
            raise
        failed = calls[len(passed)]
        report = wrong
        try:  # alone, the trial gives a command for GDB that is short enough to use
            _run(bench, [call for call in [*passed, failed] if call.trial is failed.trial], [],
                 is_cut=True)
        except Wrong as alone:
            report = alone
        raise Wrong(f"{_story(failed)}\n{report}\n{_IN_GDB}") from None


class _Call(NamedTuple):
    trial: Trial
    events: int  # how many of the trial's are over when it returns
    request: Event
    judge: Callable[[int], None]


def _calls(trial: Trial, right: list[State] | None, bits: bool) -> Iterator[_Call]:
    yield _Call(trial, 0, (_PREPARE, trial.crowd, trial.is_local + 2 * trial.is_sampled),
                _judge_conduct)
    yield _Call(trial, 0, (_START, _POLICIES.index(trial.policy) + 16 * trial.frames,
                           trial.parameter), _judge_conduct)
    for number, event in enumerate(trial.events):
        yield _Call(trial, number + 1, event,
                    partial(_judge_pages, right[number] if right else None, bits))
        if right and trial.crowd:
            yield _Call(trial, number + 1, (_COUNT_CROWD, 0, 0),
                        partial(_judge_crowd, right[number], bits))
    if trial.last_tick:
        yield _Call(trial, len(trial.events), (_TICK_COST, 0, 0), partial(_judge_cost, trial))
    yield _Call(trial, len(trial.events) + 1, (_STOP, 0, 0), _judge_conduct)


def _run(bench: Bench, calls: list[_Call], passed: list[_Call], is_cut: bool = False) -> None:
    def judge(call: _Call, answer: int) -> None:
        call.judge(answer)
        passed.append(call)

    script = Script(bench, "--policy", "fifo", memory=8 * MIB)
    for call in calls:
        script.judge_call(_CALL, call.request, partial(judge, call))
    if is_cut and calls[-1].request[0] != _STOP:
        script.judge_call(_CALL, (_STOP, 0, 0), lambda answer: None)
    script.run(_INSTRUCTIONS)


def _judge_conduct(answer: int) -> None:
    if 0 < answer >> 2 * CROWD < len(_OFFENCES):
        raise Wrong(f"The policy {_OFFENCES[answer >> 2 * CROWD]}.")


def _judge_pages(right: State | None, bits: bool, answer: int) -> None:
    _judge_conduct(answer)
    resident, accessed = answer & _NAMED, answer >> CROWD & _NAMED
    if right and resident != right[0]:
        raise Wrong(f"In memory should be {_set(right[0])}, but are {_set(resident)}.")
    if right and bits and accessed != right[1]:
        raise Wrong(f"Accessed should be {_set(right[1])}, but are {_set(accessed)}.")


def _judge_crowd(right: State, bits: bool, answer: int) -> None:
    accessed, resident = divmod(answer, 1 << 16)
    if resident != right[2]:
        raise Wrong(f"Of the crowd, {right[2]} should be in memory, but {resident} are.")
    if bits and accessed != right[3]:
        raise Wrong(f"Of the crowd, {right[3]} should be accessed, but {accessed} are.")


def _judge_cost(trial: Trial, answer: int) -> None:
    if answer > trial.last_tick:
        raise Wrong(f"That tick took {answer:,} instructions, and may take {trial.last_tick:,}.")


def _story(call: _Call) -> str:
    trial = call.trial
    setting = f":{_PARAMETERS[trial.policy]}={trial.parameter}" if trial.parameter else ""
    pools = " in each of two pools, for the even and the odd pages" * trial.is_local
    crowd = f" and a crowd of {trial.crowd} pages" * bool(trial.crowd)
    words = [*(_words(event, trial.is_local) for event in trial.events), "unmap(all)"]
    runs = [(word, len(list(same))) for word, same in groupby(words[:call.events])]
    return (f"Under the strict host, {trial.policy}{setting} with {trial.frames} "
            f"frame{'s' * (trial.frames != 1)}{pools}{crowd}, after: "
            + (" ".join(f"{word} ({count} times)" if count > 3 else " ".join([word] * count)
                        for word, count in runs) or "nothing"))


def _name(page: int) -> str:
    return "crowd" if page == CROWD else str(page)


def _set(pages: int) -> str:
    return "{" + ",".join(_name(page) for page in range(CROWD + 1) if pages >> page & 1) + "}"


def _words(event: Event, is_local: bool) -> str:
    kind, first, second = event
    owner = "odd" if first else "even"
    if kind == PIN and bin(first).count("1") >= CROWD:
        return "pin-all" + f"-but{_set(EVERY_PAGE - first)}" * (first != EVERY_PAGE)
    return {REFER: f"{_name(first)}{'-' * (first == CROWD)}w" if second else _name(first),
            PIN: f"pin{_set(first)}", REMOVE: f"unmap({_name(first)})",
            RUN: f"run({owner},{second})", EVICT: "evict" + f"({owner})" * is_local,
            LIMIT: f"frames({first})"}[kind]
