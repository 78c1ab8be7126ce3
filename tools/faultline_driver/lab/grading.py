"""`lab grade` and `lab bundle`: their options, and what they write."""

from __future__ import annotations

import argparse
import os
import secrets
import stat
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..errors import MACHINE_FAILED, Failure, warn
from ..outputs import check_outputs
from . import results
from .bundle import bundle
from .definition import Lab
from .marking import Marking
from .roster import find_students
from .submission import SEVERAL_FILES

LARGEST_SEED = 2**32 - 1

# Without this byte-order mark, Excel reads a CSV file in the code page of the user's country.
_MARK_OF_UTF_8 = "\ufeff"


def grade(lab: Lab, operands: Sequence[str], arguments: argparse.Namespace) -> int:
    """Returns the exit status."""
    for operand in operands:
        if not os.path.lexists(operand):
            raise Failure(f"{operand} is not a folder or a file")
    hidden = _hidden_checks(lab, arguments)
    check_outputs({"--json": arguments.json, "--csv": arguments.csv},
                  [*(operand for operand in operands if not operand.endswith((".csv", ".json"))),
                   *(Path(operand, path) for operand in operands for path in lab.files)])
    marking = Marking(lab, arguments.seed, arguments.check, bool(arguments.earlier))
    jobs = arguments.jobs or os.cpu_count() or 1

    with tempfile.TemporaryDirectory(prefix="faultline-") as scratch:
        students = find_students(operands, lab.files, Path(scratch), bool(arguments.one))
        first = students[0]
        if len(students) > 1 or first.is_from_class:
            rows = marking.grade_class(students, jobs)
            report = results.class_as_json(rows, hidden)
            if not arguments.csv:
                is_file = stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
                sys.stdout.buffer.write((_MARK_OF_UTF_8 * is_file + results.as_csv(rows)).encode())
        else:
            result = marking.grade(first, jobs)
            rows = [results.Row(first.label, first.id, first.name, result)]
            report = results.as_json(result, hidden)
            sys.stdout.write(results.as_text(result))
            if result.problem.startswith(SEVERAL_FILES) and os.path.isdir(operands[0]) \
                    and not arguments.one:
                warn(f"if {operands[0]} holds a folder for each student, name them all, as "
                     + os.path.join(operands[0], "*"))

    if arguments.json:
        Path(arguments.json).write_text(report, encoding="utf-8")
    if arguments.csv:
        Path(arguments.csv).write_text(_MARK_OF_UTF_8 + results.as_csv(rows), encoding="utf-8")
    return MACHINE_FAILED if any(isinstance(row.result, str) for row in rows) else 0


def write_bundle(lab: Lab, arguments: argparse.Namespace) -> int:
    path = arguments.output or f"{lab.name}-autograder.zip"
    check_outputs({"--output": path})
    seed = secrets.randbelow(LARGEST_SEED) if arguments.seed is None else arguments.seed
    Path(path).write_bytes(bundle(lab, seed, _hidden_checks(lab, arguments)))
    print(path)
    warn(f"it grades with --seed {seed} and holds the solution, so keep both from students")
    return 0


def _hidden_checks(lab: Lab, arguments: argparse.Namespace) -> list[str]:
    hidden = list(dict.fromkeys([*lab.hidden, *(arguments.hide or [])]))
    for name in hidden:
        if name not in lab.points:
            raise Failure(f"{lab.name} has no check '{name}' to hide; it has "
                          + ", ".join(lab.points))
    return hidden
