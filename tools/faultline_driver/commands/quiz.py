"""Set paging exercises with a separate key, or practise them on the terminal.

  count        count the faults
  table        fill in the textbook's table
  victim       name the victim, from a table of the pages in memory
  belady       find Belady's anomaly
  working-set  give the working set at some time

With no KIND there is one of each. Each question states its conventions.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from pathlib import Path
from random import Random

from .. import units
from ..documents.forms import FORMS
from ..documents.latex import has_other_script
from ..errors import Failure, warn
from ..outputs import check_outputs
from ..policies import describe_policies
from ..quiz import Shape, Student
from ..quiz.asking import ask
from ..quiz.conventions import POLICIES
from ..quiz.papers import Paper, as_gift, key_document, questions_document
from ..quiz.questions import KINDS, below, make_question
from ..quiz.roster import read_roster
from ..string_options import policy_list

EXAMPLE = """
faultline quiz
faultline quiz count table --policy lru,clock --seed 7 -o homework.md
faultline quiz --class students.csv --seed midterm -o midterm.tex --key answers.tex
"""

_ENDINGS = {".md": "markdown", ".tex": "latex", ".csv": "csv", ".gift": "gift"}
_USUAL_POLICIES = 4


def _kind(text: str) -> str:
    if text.lower() not in KINDS:
        raise argparse.ArgumentTypeError(f"'{text}' is not one of {', '.join(KINDS)}")
    return text.lower()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the questions")
    group.add_argument("kinds", metavar="KIND", nargs="*", type=_kind,
                       help="a question of this kind; may be repeated")
    group.add_argument("--policy", metavar="P", type=policy_list, action="extend",
                       help="the policies to ask about, in turn (default: chosen by the seed)")
    group.add_argument("--frames", metavar="N", type=units.whole_number(3, 8), default=3,
                       help="frames for a string; a victim question has one more (default: 3)")
    group.add_argument("--length", metavar="N", type=units.whole_number(8, 60),
                       help="references in a string (default: 4 for each frame, and 2 more)")
    group.add_argument("--seed", metavar="TEXT",
                       help="another seed gives other questions (default: 0; on a terminal, new)")
    who = group.add_mutually_exclusive_group()
    who.add_argument("--class", dest="roster", metavar="FILE",
                     help="a version for each student in this list or CSV table")
    who.add_argument("--versions", metavar="N", type=units.whole_number(1, 1000),
                     help="so many numbered versions")

    group = parser.add_argument_group("the output")
    group.add_argument("-o", "--output", metavar="FILE", help="the questions (default: stdout)")
    group.add_argument("--key", metavar="FILE", help="the key (default with -o NAME.x: NAME-key.x)")
    group.add_argument("--as", dest="form", choices=[*FORMS, "gift"],
                       help="gift is for Moodle (default: by the file's ending, or text)")
    group.add_argument("--ask", action="store_true",
                       help="ask, and explain mistakes (default on a terminal)")


def _shapes(arguments: argparse.Namespace, seed: str) -> list[Shape]:
    built = {policy["name"] for policy in describe_policies()}
    known = {policy for policies in POLICIES.values() for policy in policies} & built
    for policy in arguments.policy or []:
        if policy not in known:
            raise Failure(f"--policy '{policy}': questions can be set on "
                          f"{', '.join(sorted(known))}")
    length = arguments.length or 4 * arguments.frames + 2
    if length < 2 * arguments.frames + 2:
        raise Failure(f"with {arguments.frames} frames, --length must be at least "
                      f"{2 * arguments.frames + 2}")

    shapes = []
    turn = 0 if arguments.policy else below(Random(seed), _USUAL_POLICIES)
    for kind in arguments.kinds or KINDS:
        suitable = [policy for policy in POLICIES[kind] if policy in built]
        choices = (suitable[:_USUAL_POLICIES] if not arguments.policy or len(POLICIES[kind]) == 1
                   else [policy for policy in arguments.policy if policy in suitable])
        if choices:
            shapes.append(Shape(kind, choices[turn % len(choices)], arguments.frames, length))
            turn += 1
        elif arguments.kinds:
            raise Failure(f"a '{kind}' question needs one of the policies {', '.join(suitable)}")
    return shapes


def _papers(students: list[Student], shapes: list[Shape], seed: str) -> list[Paper]:
    """A student's questions follow from the seed and from who the student is, not from the list."""
    papers = []
    taken: set[str] = set()
    namesakes: Counter[str] = Counter()
    for student in students:
        identity = student.id or student.name
        namesakes[identity] += 1
        draw = Random(f"{seed}/{identity}/{namesakes[identity]}")
        papers.append(Paper(student, [make_question(draw, shape, taken) for shape in shapes]))
    return papers


def _form_of(path: str | None, chosen: str | None) -> str:
    by_ending = _ENDINGS.get(Path(path or "").suffix.lower(), "text")
    return chosen or by_ending


def _write(path: str | None, text: str, form: str) -> None:
    if form == "latex" and has_other_script(text):
        warn(f"{path or 'the output'} has letters that are not Latin; compile it with xelatex")
    if path is None:
        sys.stdout.buffer.write(text.encode())
    else:
        Path(path).write_bytes(text.encode())


def run(arguments: argparse.Namespace) -> int:
    is_for_paper = any(getattr(arguments, name) is not None
                       for name in ("output", "key", "form", "roster", "versions"))
    if arguments.ask and is_for_paper:
        raise Failure("--ask writes nothing and is for one student, so it takes no -o, --key, "
                      "--as, --class or --versions")
    if arguments.ask or (not is_for_paper and sys.stdin.isatty() and sys.stdout.isatty()):
        seed = arguments.seed or os.urandom(2).hex()
        paper, = _papers([Student("")], _shapes(arguments, seed), seed)
        print(f"These are the questions of --seed {seed}. Ctrl-D ends the quiz.\n")
        ask(paper.questions)
        return 0

    output, key = None if arguments.output == "-" else arguments.output, arguments.key
    form = _form_of(output, arguments.form)
    if output and key is None:
        stem, ending = os.path.splitext(output)
        key = f"{stem}-key{'.txt' if form == 'gift' else ending}"
    check_outputs({"-o": output, "--key": key}, [arguments.roster] if arguments.roster else [])
    students = (read_roster(arguments.roster) if arguments.roster is not None else
                [Student(f"version {number + 1}") for number in range(arguments.versions or 0)])
    seed = arguments.seed or "0"
    papers = _papers(students or [Student("")], _shapes(arguments, seed), seed)

    _write(output, as_gift(papers) if form == "gift" else FORMS[form](questions_document(papers)),
           form)
    if key is None:
        warn("no key was written; give --key FILE for one")
        return 0
    key_form = _form_of(key, None if Path(key).suffix.lower() in _ENDINGS else form)
    key_form = key_form if key_form in FORMS else "text"
    _write(key, FORMS[key_form](key_document(papers)), key_form)
    if arguments.key is None:
        warn(f"the key is in {key}")
    return 0
