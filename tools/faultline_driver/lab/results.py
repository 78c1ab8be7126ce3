"""A grade, and its three forms: text, Gradescope's results.json, and a row of a CSV file."""

from __future__ import annotations

import csv
import io
import json
import re
import textwrap
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .definition import Check

FORMAT_VERSION = 1


class Item(NamedTuple):
    """A line of a rubric whose check is not ours to run."""
    name: str
    points: float
    title: str


class Mark(NamedTuple):
    check: Check | Item
    score: float
    text: str
    merit: float | None = None


class Result(NamedTuple):
    lab: str
    marks: list[Mark]
    problem: str = ""  # why no check could be run
    notes: str = ""  # which of several files was graded

    @property
    def reason(self) -> str:
        """The problem and the notes, in one line."""
        first, *others = self.problem.split("\n")
        errors = [line for line in others if "error" in line or "undefined" in line]
        return " ".join(filter(None, [first, *(errors or others)[:1], self.notes]))

    @property
    def score(self) -> float:
        return round(sum(mark.score for mark in self.marks), 2)

    @property
    def advice(self) -> str:
        failures = sum(mark.merit is None and not _passed(mark) for mark in self.marks)
        return "" if self.problem or failures < 2 else (
            "Mend the first failure first: it may cause the others, whatever their hints say.")


class Row(NamedTuple):
    label: str
    id: str
    name: str
    result: Result | str  # a text says why there is no score


def not_run(lab: str, checks: Sequence[Check | Item], problem: str) -> Result:
    return Result(lab, [Mark(check, 0, "Not run, since there is no kernel to boot.")
                        for check in checks], problem)


def as_text(result: Result) -> str:
    lines = [printable(text) for text in (result.notes, result.problem) if text]
    for mark in [] if result.problem else result.marks:
        check = mark.check
        status = "ok" if _passed(mark) else "part" if mark.score else "FAIL"
        lines.append(f"{status:<4} {round(mark.score, 2):>5g}/{round(check.points, 2):<2g}  "
                     f"{check.name}: {check.title}")
        if mark.text:
            lines.append(textwrap.indent(printable(mark.text), " " * 8))
    lines += [result.advice] if result.advice else []
    possible = round(sum(mark.check.points for mark in result.marks), 2)
    return "\n".join([*lines, f"{result.lab}: {result.score:g}/{possible:g}"]) + "\n"


def as_gradescope(result: Result, hidden: Collection[str] = ()) -> dict[str, object]:
    """Gradescope itself holds back the total while a check is hidden. Nothing else may tell it."""
    tests = [{"name": f"{mark.check.name}: {mark.check.title}", "score": mark.score,
              "max_score": mark.check.points, "status": "passed" if _passed(mark) else "failed",
              "output": printable(mark.text),
              "visibility": "after_due_date" if mark.check.name in hidden else "visible"}
             for mark in result.marks]
    shown = result._replace(marks=[mark for mark in result.marks if mark.check.name not in hidden])
    output = "\n".join(filter(None, [result.notes, result.problem or shown.advice]))
    report = {"score": result.score, "output": printable(output), "tests": tests,
              "extra_data": {"version": FORMAT_VERSION, "lab": result.lab}}
    leaders = [{"name": mark.check.name, "value": mark.merit}
               for mark in shown.marks if mark.merit is not None]
    if leaders:
        report["leaderboard"] = [{"name": "score", "value": shown.score}, *leaders]
    return report


def as_json(result: Result, hidden: Collection[str]) -> str:
    return json.dumps(as_gradescope(result, hidden), indent=2) + "\n"


def class_as_json(rows: Sequence[Row], hidden: Collection[str]) -> str:
    return json.dumps({row.label: {"error": row.result} if isinstance(row.result, str)
                       else as_gradescope(row.result, hidden) for row in rows}, indent=2) + "\n"


def as_csv(rows: Sequence[Row]) -> str:
    """A class may mix two versions of a lab, so a row may lack some of the checks."""
    checks = {mark.check.name: None for row in rows if isinstance(row.result, Result)
              for mark in row.result.marks}
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(["folder", "score", *checks, "note", "id", "name"])
    for label, student_id, name, result in rows:
        if isinstance(result, str):
            cells: list[object] = [*[""] * (1 + len(checks)), _as_cell(result)]
        else:
            scores = {mark.check.name: mark.score for mark in result.marks}
            cells = [result.score, *(scores.get(check, "") for check in checks),
                     _as_cell(result.reason)]
        # Excel shows a number of up to 11 digits as it is, and can then look it up in a roster.
        is_plain = re.fullmatch(r"[1-9][0-9]{0,10}", student_id)
        writer.writerow([_as_cell(label), *cells, student_id if is_plain else _as_cell(student_id),
                         _as_cell(name)])
    return table.getvalue()


def _as_cell(text: str) -> str:
    """Spreadsheets run =A1 and turn 007, 3-4 or MAR1 into numbers, quoted or not. ' stops that."""
    text = printable(text)
    looks_like_a_value = re.match(
        r"[\s=+\-@'$(#]|[.,]?\d|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
        r"[a-z]*[ ./-]?\d+$", text, flags=re.IGNORECASE)
    return f"'{text}" if looks_like_a_value else text


def _passed(mark: Mark) -> bool:
    is_full = round(mark.score, 2) == round(mark.check.points, 2)
    return is_full and (mark.score > 0 or not mark.text)


def printable(text: str) -> str:
    """A student's kernel must not send escape sequences to the instructor's terminal."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
