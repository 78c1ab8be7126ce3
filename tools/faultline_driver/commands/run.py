"""Boot the kernel, run one program, and exit with its status.

The program gets this command's stdin, stdout and stderr. The same command always
gives the same statistics. Exit status: the program's; 128+N if signal N killed it;
124 timeout; 125 the kernel or QEMU failed; 126 not a loadable program;
127 not found; 2 bad usage.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from .. import extras, link, units
from ..machine_options import add_machine_arguments, machine_from
from ..outputs import check_outputs
from ..program import add_program_arguments, command_from, load_program
from ..results import Results
from ..stdio import boot_on_stdio, is_interactive

EXAMPLE = """
faultline run --policy clock --frames 64 --stats stats.json ./a.out
echo hello | faultline run cat
faultline run --add input.txt --get output.txt ./a.out input.txt output.txt
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTION]... [--] PROGRAM [ARG]..."
    add_program_arguments(parser)
    parser.add_argument("--get", metavar="FILE", action="append", default=[],
                        help="at the end, copy the guest's file of that base name to FILE; one of "
                        "/tmp or /dev/shm goes to the current folder; may be repeated")
    parser.add_argument("--stats", metavar="FILE", help="write the kernel's statistics as JSON")
    parser.add_argument("--events", metavar="FILE",
                        help="write the kernel's events as JSON Lines, for `explain` and `view`")
    parser.add_argument("--timeout", metavar="S", type=units.seconds,
                        help="stop after S seconds of the host's time, with the results so far")
    add_machine_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    machine = machine_from(arguments)
    command = command_from(arguments)
    program = load_program(machine, command, arguments.add)
    check_outputs({"--stats": arguments.stats, "--events": arguments.events},
                  [program, *arguments.add])
    results = Results(machine, arguments.get, [program, arguments.stats, arguments.events])
    machine.console = command == ["sh"] and is_interactive()
    if arguments.stats or arguments.events or arguments.get:
        machine.can_end_early = not extras.missing("host", machine.tree)

    sinks: dict[int, link.Sink] = {link.FILES: results.take}
    if arguments.events is None:
        report = boot_on_stdio(machine, sinks, arguments.timeout)
    else:
        from ..events.writer import EventLog  # here, because most runs can start without it

        with EventLog(arguments.events, machine, command, files=[program, *arguments.add]) as log:
            report = log.end(boot_on_stdio(machine, {**sinks, **log.sinks}, arguments.timeout))
    if arguments.stats and report.statistics:
        Path(arguments.stats).write_text(report.statistics_json())
    all_came = results.save()
    return report.exit_status() or int(not all_came)
