"""Asks the questions, and explains a wrong answer from the first step that differs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from . import Question
from ..documents import Block
from ..documents.forms import as_text
from ..documents.runs import worked_table
from ..simulator import Json
from .papers import question_blocks
from .questions import reason


def _say(*blocks: Block) -> None:
    print(as_text(blocks))


def _numbers(question: Question) -> list[str]:
    """Asks until the reply has the form of an answer."""
    count = None if question.shape.kind in ("table", "working-set") else len(question.answer)
    while True:
        reply = input("Your answer: ")
        numbers = [str(int(digits)) for digits in re.findall("[0-9]{1,9}", reply)]
        if numbers and re.fullmatch(r"[0-9\s,;{}.]*", reply) and count in (None, len(numbers)):
            return numbers
        _say("Type one number." if count == 1 else
             f"Type {count or 'the'} numbers, with spaces between them.")


def _first_difference(given: Sequence[str], right: Sequence[str]) -> int | None:
    return next((index for index, (one, other) in enumerate(zip_longest(given, right))
                 if one != other), None)


def _what_happens(run: Json, index: int) -> str:
    """Tells one step, and the earlier one that it follows from."""
    step, earlier = run["steps"][index], list(enumerate(run["steps"][:index], 1))
    page, why = step["page"], reason(run["policy"])
    if not step["fault"]:
        loaded = max(number for number, each in earlier if each["fault"] and each["page"] == page)
        return f"Page {page} came in at reference {loaded} and is still there, so this is a hit."
    gone = [number for number, each in earlier if page in each["victims"]]
    past = (f"was evicted at reference {gone[-1]}, because {why}" if gone
            else "has not been in memory before")
    now = (f"Page {step['victims'][0]} goes, because {why}." if step["victims"]
           else "It takes a free frame.")
    return f"Page {page} {past}. So this is a fault. {now}"


def _from_step(run: Json, index: int, difference: str) -> list[Block]:
    return [f"The first difference is at reference {index + 1}, {difference}. "
            f"{_what_happens(run, index)}", *worked_table(run, index + 1)]


def _explain_count(run: Json) -> list[Block]:
    """A number has no steps in it, so the student is asked for them."""
    right = ["F" if step["fault"] else "H" for step in run["steps"]]
    _say(f"To find the mistake, type F (fault) or H (hit) for each of the {len(right)} references "
         f"with {run['frames']} frames. Or press Enter to see the whole table.")
    while len(given := re.findall("[FH]", input("Your steps: ").upper())) not in (0, len(right)):
        _say(f"That is {len(given)} steps, and the string has {len(right)}.")
    index = _first_difference(given, right)
    if not given:
        return worked_table(run)
    if index is None:
        return [f"Those steps are right, and {run['faults']} of them are faults."]
    return _from_step(run, index, f"where you have {given[index]}")


def _explain_table(run: Json, given: list[str]) -> list[Block]:
    evictions = [index for index, step in enumerate(run["steps"]) if step["victims"]]
    place = _first_difference(given, run["victims"]) or 0
    if place == len(evictions):
        return [f"Your first {place} victims are right, but no other page is evicted.",
                *worked_table(run)]
    yours = f"you have page {given[place]}" if place < len(given) else "you have none"
    return _from_step(run, evictions[place], f"which has victim number {place + 1}; {yours}")


def _explain_victim(question: Question, page: str) -> Iterator[Block]:
    frame = next((each for each in question.runs[0]["start"] if each["page"] == page), None)
    yield f"Page {page} stays." if frame else f"Page {page} is not in memory."
    yield from question.solution


def _explain_set(question: Question, given: list[str]) -> Iterator[Block]:
    string = [step["page"] for step in question.runs[0]["steps"]]
    last_use = {page: time for time, page in enumerate(string, 1)}
    page = min(set(given) ^ set(question.answer), key=lambda page: last_use.get(page, 0))
    yield (f"Page {page} has not been used by then." if page not in last_use else
           f"Page {page} was last used at time {last_use[page]}, which is "
           f"{'inside' if page in question.answer else 'before'} the window.")
    yield from question.solution


def _explanation(question: Question, given: list[str]) -> list[Block]:
    kind = question.shape.kind
    if kind == "table":
        return _explain_table(question.runs[0], given)
    if kind == "victim":
        return list(_explain_victim(question, given[0]))
    if kind == "working-set":
        return list(_explain_set(question, given))
    place = _first_difference(given, question.answer) or 0
    if kind == "belady" and place == 0:
        return ["The first difference is N.", *question.solution]
    return _explain_count(question.runs[max(place - 1, 0)])


def ask(questions: Sequence[Question]) -> None:
    right = answered = 0
    try:
        for number, question in enumerate(questions, 1):
            _say(*question_blocks(number, question))
            given = _numbers(question)
            answered += 1
            if question.shape.kind == "working-set":
                given = sorted(set(given), key=int)
            if given == question.answer:
                right += 1
                _say("Right.")
            else:
                _say("That is not right.")
                _say(*_explanation(question, given), f"The answer is {' '.join(question.answer)}.")
    except EOFError:
        print()
    print(f"You have {right} right out of {answered}.")
