"""Run a reference string through the kernel's policy files, at the host's speed.

It takes the options of `faultline replay` and prints the same report, but boots
nothing, so it suits long traces.
"""

from __future__ import annotations

import argparse
import subprocess

from ..errors import Failure
from ..simulator import failure_from, simulator_path
from ..string_options import add_string_arguments, print_document, words_from

EXAMPLE = """
faultline sim --policy lru --frames 3 7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1
faultline sim --policy fifo --frames 3,4 1 2 3 4 1 2 5 1 2 3 4 5
faultline sim --policy lru --preload 5,3,8 2 3 9 5 2
faultline sim --policy all --frames 64 --page-size 8K --file gcc.trace
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_string_arguments(parser)
    parser.add_argument("--events", help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    if arguments.events is not None:
        raise Failure("events come from the kernel: use `faultline replay --events`")
    words = words_from(arguments)
    # Descriptors stay open, so that --file can be the shell's <(COMMAND).
    process = subprocess.run([simulator_path(), *words], close_fds=False,
                             stdout=None if arguments.form == "text" else subprocess.PIPE)
    if process.returncode < 0:
        raise failure_from(process.returncode, "")
    if process.stdout and process.returncode == 0:
        print_document(process.stdout, arguments.form)
    return process.returncode
