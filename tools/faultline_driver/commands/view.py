"""Turn an event log into one web page that plays the run.

The page works offline. It shows the frames, the policy's order and hand, page tables,
swap and the faults over time, and each event in words.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .. import units
from ..errors import Failure
from ..events.arguments import add_log_arguments, warn_of_gaps
from ..events.page import make_page
from ..events.reader import Log
from ..events.sources import Sources
from ..events.steps import DEFAULT_LIMIT
from ..outputs import check_outputs

EXAMPLE = """
faultline run --frames 24 --events log.jsonl fork 20 2 50
faultline view log.jsonl -o fork.html
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_log_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="the page (default: stdout)")
    parser.add_argument("--limit", metavar="N", type=units.whole_number(1, 10**9),
                        default=DEFAULT_LIMIT,
                        help=f"show the first N events only (default: {DEFAULT_LIMIT})")


def run(arguments: argparse.Namespace) -> int:
    log = Log(arguments.log)
    output = None if arguments.output == "-" else arguments.output
    if arguments.output is None and sys.stdout.isatty():
        raise Failure("name the page with -o FILE.html")
    check_outputs({"-o": output}, [arguments.log, *arguments.program])

    with Sources(arguments.program) as sources:
        page = make_page(log, sources, arguments.limit).encode()
    if output is None:
        sys.stdout.buffer.write(page)
    else:
        Path(output).write_bytes(page)
    warn_of_gaps(log, sources)
    return 0
