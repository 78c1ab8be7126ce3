"""Makes one question of each kind.

Only `Random.random` is used, whose sequence Python promises to keep, so a seed gives the same
questions on every host.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from random import Random

from . import Question, Shape
from ..documents import Block, Table
from ..documents.runs import worked_table
from ..errors import Failure
from ..policies import describe_policies
from ..simulator import Json, runs_of, simulate
from .conventions import EMPTY_START, RULES, STRING_RULES

_TRIES = 300
_YARDSTICKS = 9  # strings whose median sets the difficulty


def below(draw: Random, limit: int) -> int:
    return int(limit * draw.random())


def _shuffled(draw: Random, count: int) -> list[int]:
    return sorted(range(count), key=lambda _: draw.random())


@cache
def reason(policy: str) -> str:
    """Completes "it was evicted because"."""
    return str(next(each["reason"] for each in describe_policies() if each["name"] == policy))


def _page_names(draw: Random, count: int) -> list[str]:
    return [str(page) for page in _shuffled(draw, max(count, 10))[:count]]


def _string(draw: Random, shape: Shape) -> list[str]:
    """Half of the references go back to a recent page. None repeats the one before."""
    pages = _page_names(draw, 2 * shape.frames)
    string = [pages[0]]
    while len(string) < shape.length:
        choices = string[-shape.frames - 1:] if draw.random() < 0.5 else pages
        page = choices[below(draw, len(choices))]
        if page != string[-1]:
            string.append(page)
    return string


def _runs(policy: str, sizes: Sequence[int], string: Sequence[str]) -> list[Json]:
    return runs_of(simulate([f"--policy={policy}", *(f"--frames={size}" for size in sizes),
                             "--table", "--format=list", "--", *string], notes=False))


def _given(string: Sequence[str]) -> str:
    return f"Reference string: {' '.join(string)}"


# Strings under one policy


@cache
def _usual_faults(shape: Shape) -> int:
    faults = sorted(_runs(shape.policy, [shape.frames], _string(Random(seed), shape))[0]["faults"]
                    for seed in range(_YARDSTICKS))
    return int(faults[_YARDSTICKS // 2])


def _count(draw: Random, shape: Shape) -> Question | None:
    string = _string(draw, shape)
    run, = _runs(shape.policy, [shape.frames], string)
    if abs(run["faults"] - _usual_faults(shape)) > 1 or not run["hits"] or not run["evictions"]:
        return None
    rules = " ".join(filter(None, [RULES[shape.policy], STRING_RULES.get(shape.policy)]))
    return Question(shape, [_given(string), f"There are {shape.frames} frames. {rules}",
                            EMPTY_START],
                    "How many page faults are there?", [str(run["faults"])], worked_table(run),
                    [run])


def _table(draw: Random, shape: Shape) -> Question | None:
    question = _count(draw, shape)
    if not question:
        return None
    header, *rows = question.runs[0]["table"]["rows"]
    return question._replace(
        request="Which pages are evicted? Give them in order, with spaces between them.",
        answer=question.runs[0]["victims"],
        blank=["Fill in the page that each frame holds after each reference. Mark each fault with "
               "F, and name its victim.",
               Table([header, *([row[0], *[""] * shape.length] for row in rows)])])


# A state


def _victim(draw: Random, shape: Shape) -> Question | None:
    """Half of the pages are accessed, and so is the one at which a search begins."""
    count = shape.frames + 1
    *pages, new_page = _page_names(draw, count + 1)
    times = [10 * step + below(draw, 10) for step in range(1, 2 * count + 1)]
    loaded = [times[place] for place in _shuffled(draw, count)]
    used = [times[count + place] for place in _shuffled(draw, count)]
    accessed = [int(time >= times[count + count // 2]) for time in used]
    dirty = [place % 2 for place in _shuffled(draw, count)]
    has_hand = shape.policy.endswith("clock")
    first = below(draw, count) if has_hand else loaded.index(min(loaded))
    if not accessed[first]:
        return None

    rows = [["page", "frame", "loaded at", "last used at", "accessed", "dirty"],
            *([*map(str, row)] for row in zip(pages, range(count), loaded, used, accessed, dirty))]
    run = simulate([f"--policy={shape.policy}", "--start=-", f"--hand={first}", "--table",
                    "--format=list", new_page], "\n".join(map(",".join, rows)).encode(),
                   notes=False)
    hand = f" The hand is at frame {first}, and looks at that frame first." if has_hand else ""
    return Question(
        shape, [f"All {count} frames are in use, as the table shows. Now page {new_page} is "
                "referenced.", Table(rows), RULES[shape.policy] + hand],
        "Which page is evicted?", run["victims"],
        [f"Page {run['victims'][0]} goes, because {reason(shape.policy)}.", *worked_table(run)],
        [run])


# The string itself


def _belady(draw: Random, shape: Shape) -> Question | None:
    """Starts from the textbook's string for some size, and adds references at random."""
    size = shape.frames + below(draw, 2)
    pages = _page_names(draw, size + 2)
    string = [*pages[:-1], *pages[:size - 1], pages[-1], *pages]
    while len(string) < max(shape.length, 3 * shape.frames + 7):
        place = 1 + below(draw, len(string))
        page = string[max(place - 2 - below(draw, 2), 0)]
        if page not in string[place - 1:place + 1]:
            string.insert(place, page)

    sizes = range(shape.frames - 1, shape.frames + 3)
    runs = _runs("fifo", sizes, string)
    rises = [pair for pair in zip(runs, runs[1:]) if pair[1]["faults"] > pair[0]["faults"]]
    if len(rises) != 1:
        return None
    fewer, more = rises[0]
    solution: list[Block] = [Table([[key, *(str(run[key]) for run in runs)]
                                    for key in ("frames", "faults")])]
    for run in (fewer, more):
        solution += [f"With {run['frames']} frames:", *worked_table(run)]
    return Question(
        shape, [_given(string), f"{RULES['fifo']} For one N from {sizes[0]} to {sizes[-2]}, it has "
                "more faults with N + 1 frames than with N. This is Belady's anomaly.",
                EMPTY_START],
        "Give three numbers: N, the faults with N frames, and the faults with N + 1.",
        [str(number) for number in (fewer["frames"], fewer["faults"], more["faults"])], solution,
        [fewer, more])


def _working_set(draw: Random, shape: Shape) -> Question | None:
    """A window that is one too long, or that lacks the current reference, gives another set."""
    string, window = _string(draw, shape), shape.frames + 2
    time = window + 1 + below(draw, shape.length - window)
    run = simulate([f"--policy=working-set:window={window}", "--table", "--format=list", "--",
                    *string[:time]], notes=False)
    pages = sorted((frame["page"] for frame in run["final"]), key=int)
    if len(pages) == window or len(pages) < shape.frames or string[time - window - 1] in pages:
        return None
    return Question(
        shape, [Table([["time", *map(str, range(1, shape.length + 1))], ["page", *string]]),
                f"The working set at time t has the pages of the last {window} references. The "
                "reference at time t is one of them."],
        f"What is the working set at time {time}? Give its pages in rising order, with spaces "
        "between them.", pages,
        [f"The window is from time {time - window + 1} to time {time}, and has the references "
         f"{' '.join(string[time - window:time])}. Each column below is the working set after "
         "its reference.", *worked_table(run)], [run])


KINDS: dict[str, Callable[[Random, Shape], Question | None]] = {
    "count": _count, "table": _table, "victim": _victim, "belady": _belady,
    "working-set": _working_set}


def make_question(draw: Random, shape: Shape, taken: set[str]) -> Question:
    """Returns one whose text is not yet in `taken`, and adds it there."""
    for _ in range(_TRIES):
        question = KINDS[shape.kind](draw, shape)
        if question and repr(question.text) not in taken:
            taken.add(repr(question.text))
            return question
    raise Failure(f"found too few good '{shape.kind}' questions with {shape.frames} frames and "
                  f"{shape.length} references; give a larger --length")
