"""Replay a reference string on the real MMU, and print the textbook's table.

The kernel boots, and a user program touches the string's pages and checks their
contents. A miss is a real page fault. --frames counts the string's pages only.
`faultline sim` prints the same report without booting.
"""

from __future__ import annotations

import argparse

from .. import build, units
from ..errors import Failure
from ..outputs import check_outputs
from ..replay import PROGRAM, Replay, machine_for, run_replays
from ..string_options import add_string_arguments, print_document, words_from

EXAMPLE = """
faultline replay --policy clock --frames 3 7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1
faultline replay --policy aging --state 1 2w 3 '|' 1 2 '|' 4 5
faultline replay --policy all --frames 16 --file string.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_string_arguments(parser)
    parser.add_argument("--events", metavar="FILE",
                        help="log the kernel's events, for `faultline explain` and `view`")
    parser.add_argument("--timeout", metavar="S", type=units.seconds,
                        help="give up after S seconds of the host's time")


def _run_logged(replay: Replay, path: str, timeout: float | None) -> list[bytes]:
    from ..events.writer import EventLog  # here, because most replays can start without it

    if len(replay.runs) > 1:
        raise Failure("--events logs one run: give one policy and one number of frames")
    machine = machine_for([replay])
    with EventLog(path, machine, [PROGRAM], labels=replay.labels,
                  start_frames=replay.start_frames) as log:
        records = run_replays([replay], machine, log.sinks, timeout, log.end)
    return records


def run(arguments: argparse.Namespace) -> int:
    words = words_from(arguments)
    inputs = [path for path in (arguments.file, arguments.start) if path not in (None, "-")]
    check_outputs({"--events": arguments.events}, inputs)
    build.ensure_all([build.SIMULATOR, build.KERNEL, build.PROGRAMS])  # so that the builds overlap
    with Replay(words, capture=arguments.form != "text", notes=True) as replay:
        if arguments.events:
            [records] = _run_logged(replay, arguments.events, arguments.timeout)
        else:
            [records] = run_replays([replay], machine_for([replay]), timeout=arguments.timeout)
        if report := replay.report(records):
            print_document(report, arguments.form)
    return 0
