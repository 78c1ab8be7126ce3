"""Start, grade and bundle the labs of a course on paging.

  lab list                 name the labs, in the order to teach them
  lab start NAME DIR       write a student's tree in DIR, which must be new or empty; NAME may
                           be `all`, or names with commas, for one tree that lasts the term
  lab solve NAME DIR       put the reference for a past lab in a student's tree; NAME may be
                           names with commas
  lab grade NAME DIR...    grade the lab's files in each DIR; several give a CSV table
                           (a DIR may be a zip or tar archive, or a whole class's download)
  lab bundle NAME          write an autograder for Gradescope

Exit status of grade: 0 if every folder got a score, however low; 125 after a grader
error, which is never a score; 2 bad usage.
"""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from .. import units
from ..errors import Failure, warn
from ..lab import grading, release1
from ..lab.definition import Lab, lab_names, labs_named
from ..lab.starter import solve, start

EXAMPLE = """
faultline lab start swap my-swap
faultline lab grade swap my-swap --json results.json
faultline lab grade swap submissions.zip --csv marks.csv
"""

# For each action: the fewest and the most operands, how they are written, and its options.
_ACTIONS: dict[str, tuple[int, int, str, list[str]]] = {
    "list": (0, 0, "", []),
    "start": (2, 2, "NAME DIR", []),
    "solve": (2, 2, "NAME DIR", []),
    "grade": (2, sys.maxsize, "NAME DIR...",
              ["json", "csv", "check", "jobs", "seed", "hide", "one", "earlier"]),
    "bundle": (1, 1, "NAME", ["output", "seed", "hide"]),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = ("%(prog)s list | start NAME DIR | solve NAME DIR | grade NAME DIR... | "
                    "bundle NAME [OPTION]...")
    parser.add_argument("action", choices=list(_ACTIONS), help="what to do")
    parser.add_argument("operands", metavar="NAME [DIR]...", nargs="*", default=[],
                        help="the lab, then the folders")
    parser.add_argument("--json", metavar="FILE", help="grade: write Gradescope's results.json; "
                        "for several folders, one such object under each folder's name")
    parser.add_argument("--csv", metavar="FILE", help="grade: write the table of marks to FILE")
    parser.add_argument("--check", metavar="CHECK", action="append",
                        help="grade: run only this check; may be repeated")
    parser.add_argument("--earlier", action="store_true", default=None,
                        help="grade: run the earlier labs' checks too, for no points")
    parser.add_argument("--jobs", metavar="N", type=units.whole_number(1, 256),
                        help="grade: machines to run at once (default: one for each core)")
    parser.add_argument("--seed", metavar="N", type=units.whole_number(0, grading.LARGEST_SEED),
                        help="grade, bundle: chooses the tests' data and workloads "
                        "(default: the lab's public seed; for bundle, a new secret one)")
    parser.add_argument("--hide", metavar="CHECK", action="append", help="grade, bundle: "
                        "Gradescope shows this check only after the due date; may be repeated")
    parser.add_argument("--one", action="store_true", default=None,
                        help="grade: all that is named is one student's, whatever it looks like")
    parser.add_argument("--output", "-o", metavar="FILE",
                        help="bundle: where to write it (default: NAME-autograder.zip)")
    # Otherwise argparse would refuse operands that come after an option.
    parser.parse_args = parser.parse_intermixed_args  # type: ignore


def run(arguments: argparse.Namespace) -> int:
    action, operands = arguments.action, arguments.operands
    fewest, most, synopsis, options = _ACTIONS[action]
    if not fewest <= len(operands) <= most:
        raise Failure(f"usage: faultline lab {action} {synopsis}".strip())
    for option in {option for entry in _ACTIONS.values() for option in entry[3]} - {*options}:
        if getattr(arguments, option) is not None:
            raise Failure(f"--{option} does not go with `lab {action}`")

    if action == "list":
        for lab in sorted(map(Lab, lab_names()), key=lambda lab: lab.order):
            print(f"{lab.name:<13}{lab.summary}")
        return 0
    if action == "start":
        return _start(labs_named(operands[0]), operands[1])
    if action == "solve":
        return _solve(operands[0], Path(operands[1]))
    if action == "grade":
        return grading.grade(Lab(operands[0]), operands[1:], arguments)
    return grading.write_bundle(Lab(operands[0]), arguments)


def _solve(names: str, tree: Path) -> int:
    for path, saved in solve([Lab(name) for name in names.split(",")], tree):
        fate = "is now" if (tree / path).exists() else "is no part of"
        print(f"{path} {fate} the reference; the student's own is in {saved}")
    return 0


def _start(labs: list[Lab], folder: str) -> int:
    if labs[0].version == 1:
        tree = release1.tree_for(labs[0])
        return release1.run(tree, ["start", labs[0].name, os.path.abspath(folder)])[0]
    start(labs, Path(folder))
    warn(f"the tree is in {folder}; read LAB.md there, and run `make grade` as you go")
    return 0
