"""The options that `sim` and `replay` share, and the simulator's command line for them."""

from __future__ import annotations

import argparse
import json
import re
import shutil
import sys
from argparse import ArgumentTypeError

from . import units
from .errors import Failure
from .simulator import MOST_FRAMES, MOST_REFERENCES

MOST_FRAME_COUNTS = 10_000
_LATEST_TIME = 200_000_000
_TIES = ["fifo", "frame", "lru"]  # the values of a policy's parameter `tie`, from 0


def policy_list(text: str) -> list[str]:
    """Splits `fifo,clock:bits=2,lru` at the commas that do not stand between two parameters."""
    return re.split(r",(?![^,:]*=)", re.sub(r"\s*,\s*", ",", text.strip().lower()))


def frame_list(text: str) -> list[int]:
    """Parses `3`, `3,4` or `1-10`."""
    number = units.whole_number(1, MOST_FRAMES)
    counts: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"([0-9]+)-([0-9]+)", part.strip())
        first, last = map(number, ends.groups() if ends else [part.strip()] * 2)
        if first > last:
            raise ArgumentTypeError(f"the range '{part}' runs backwards")
        if len(counts) + last - first >= MOST_FRAME_COUNTS:
            raise ArgumentTypeError(f"'{text}' names more than {MOST_FRAME_COUNTS} sizes")
        counts += range(first, last + 1)
    return counts


def add_reading_arguments(group: argparse._ArgumentGroup, *, page_size: bool = True) -> None:
    """Declares the options that say how to read a string, which the parser's advice may name."""
    group.add_argument("--file", metavar="FILE", help="a string or an address trace; - is stdin")
    group.add_argument("--format", metavar="NAME", help="the file's format (default: detected)")
    group.add_argument("--columns", metavar="ROLES",
                       help="a table's columns: in order, as in process,page,op, or by name, as in "
                            "page=NAME")
    group.add_argument("--skip", metavar="N", type=units.whole_number(0, MOST_REFERENCES),
                       help="leave out the first N lines")
    if page_size:
        group.add_argument("--page-size", metavar="SIZE", type=units.positive_size,
                           help="for addresses (default: 4K)")


def add_start_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the pages in memory at the start")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--preload", metavar="PAGES",
                        help="these pages, oldest first, as in 5,3,8; 3w is dirty")
    either.add_argument("--start", metavar="FILE",
                        help="a table of page and any of frame, loaded, last used, accessed, dirty")
    group.add_argument("--start-columns", metavar="ROLES",
                       help="that table's columns, as in page,loaded,used or page=NAME")
    group.add_argument("--hand", metavar="FRAME", help="where the hand is: a frame, or page=PAGE")
    group.add_argument("--now", metavar="TIME", type=units.whole_number(1, _LATEST_TIME),
                       help="the time of the first reference (default: just after the table's)")


def given_words(arguments: argparse.Namespace, names: str) -> list[str]:
    """Returns those of the named options that the user gave, as the simulator takes them."""
    values = {name: getattr(arguments, name.replace("-", "_"), None) for name in names.split()}
    return [f"--{name}={value}" for name, value in values.items() if value is not None]


def reading_words(arguments: argparse.Namespace) -> list[str]:
    return given_words(arguments, "format columns skip page-size")


def start_words(arguments: argparse.Namespace) -> list[str]:
    if arguments.start is None and (arguments.start_columns or arguments.now):
        raise Failure("--start-columns and --now go with --start FILE")
    if arguments.hand is not None and arguments.start is None and arguments.preload is None:
        raise Failure("--hand goes with --start or --preload")
    if arguments.start == arguments.file == "-":
        raise Failure("only one of --start and --file can be standard input")
    return given_words(arguments, "preload start start-columns hand now")


def add_string_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the options of `sim` and `replay`."""
    parser.usage = "%(prog)s [OPTION]... (--file FILE | REF...)"
    count = units.whole_number(1, MOST_REFERENCES)

    string = parser.add_argument_group("the string")
    string.add_argument("references", metavar="REF", nargs="*",
                        help="a page to read, such as 3 or c; 3w writes it; '|' is a tick")
    add_reading_arguments(string)
    add_start_arguments(parser)

    run = parser.add_argument_group("the run")
    run.add_argument("--policy", metavar="P", type=policy_list, action="extend",
                     help="NAME[:KEY=VALUE,...], several with commas, or all (default: clock)")
    run.add_argument("--frames", metavar="N", type=frame_list, action="extend",
                     help="a number, or several as in 3,4 or 1-10 "
                          "(default: 3; no limit for working-set and pff)")
    run.add_argument("--load-bit", choices=["0", "1"],
                     help="the accessed bit after a load (default: 1, as on x86)")
    run.add_argument("--tick", metavar="N", type=count,
                     help="tick every N references, for nru and aging "
                          "(default: at each '|'; with none, N is the number of frames)")
    run.add_argument("--tie", choices=_TIES,
                     help="which of two pages with equal counts goes: the one loaded first, in the "
                          "lowest frame, or least recently used")
    run.add_argument("--no-fill-faults", action="store_true",
                     help="do not count the faults that fill free frames")

    report = parser.add_argument_group("the report")
    report.add_argument("--json", action="store_true", help="print one JSON object")
    report.add_argument("--as", dest="form", choices=["text", "markdown", "latex", "csv"],
                        default="text", help="print the table in this form (default: text)")
    detail = report.add_mutually_exclusive_group()
    detail.add_argument("--table", action="store_true",
                        help="show the table even for a longer string, or for several policies")
    detail.add_argument("--totals", action="store_true", help="show the totals only")
    report.add_argument("--state", action="store_true",
                        help="show the table with the policy's counters and times for each frame")
    report.add_argument("--steps", action="store_true",
                        help="with --json: list every hit, fault and victim")
    report.add_argument("--opt", action="store_true",
                        help="compare with OPT even for a long string, which takes memory")
    report.add_argument("--stack-distances", action="store_true", help="add LRU stack distances")
    report.add_argument("--working-set", metavar="WINDOW", type=count,
                        help="add the size of the working set over time")
    report.add_argument("--memory-time", metavar="TIME", type=units.nanoseconds,
                        help="for the effective access time (default: 100ns)")
    report.add_argument("--disk-time", metavar="TIME", type=units.nanoseconds,
                        help="likewise: the time to serve a fault (default: 10ms)")


def words_from(arguments: argparse.Namespace) -> list[str]:
    """Turns those options into the simulator's own command line."""
    if (arguments.file is None) == (not arguments.references):
        raise Failure("give the references, as in `7 0 1 2 0 3`, or --file FILE, but not both"
                      if arguments.references else
                      "there is no string: give references, as in `7 0 1 2 0 3`, or --file FILE")
    if arguments.steps and not arguments.json:
        raise Failure("--steps goes with --json; --table shows the steps as text")
    if arguments.totals and (arguments.state or arguments.steps):
        raise Failure("--totals leaves out what --state and --steps ask for")
    if arguments.form != "text" and (arguments.json or arguments.totals or arguments.working_set
                                     or arguments.stack_distances):
        raise Failure(f"--as {arguments.form} prints only the table, so it cannot go with --json, "
                      "--totals, --stack-distances or --working-set")

    values = {"tie": _TIES.index(arguments.tie) if arguments.tie else None,
              "memory-ns": arguments.memory_time, "disk-ns": arguments.disk_time,
              "width": max(shutil.get_terminal_size().columns, 1)}
    flags = ["json", "table", "totals", "state", "steps", "opt", "stack-distances",
             "no-fill-faults"]
    return [*given_words(arguments, "file load-bit tick working-set"), *reading_words(arguments),
            *start_words(arguments), *([] if arguments.form == "text" else ["--json", "--table"]),
            *(f"--policy={policy}" for policy in arguments.policy or []),
            *(f"--frames={frames}" for frames in arguments.frames or []),
            *(f"--{name}={value}" for name, value in values.items() if value is not None),
            *(f"--{flag}" for flag in flags if getattr(arguments, flag.replace("-", "_"))),
            "--", *arguments.references]


def print_document(report: bytes, form: str) -> None:
    """Prints the simulator's JSON in the form that --as named."""
    from .documents.forms import FORMS  # here, because most runs can start without them
    from .documents.runs import report_document

    sys.stdout.buffer.write(FORMS[form](report_document(json.loads(report))).encode())
