"""Step through the kernel and a program in GDB, one page fault at a time.

It starts QEMU and GDB together, and stops at the program's main. In GDB,
`help vm` lists the commands that explain faults and show memory. The exit
status is GDB's: with --batch, 1 if the last command failed.
"""

from __future__ import annotations

import argparse
import os
from contextlib import ExitStack
from pathlib import Path

from .. import build, elf, replay, units
from ..archive import ELF_MAGIC
from ..debugger import script
from ..debugger.finding import find_gdb
from ..debugger.recording import recorded
from ..debugger.target import Target
from ..errors import Failure, warn
from ..machine import Machine
from ..machine_options import PROGRAM_FRAMES, add_machine_arguments, machine_from
from ..program import add_program_arguments, bundled_programs, command_from, load_program
from ..simulator import MOST_REFERENCES
from ..stdio import input_descriptor
from ..string_options import (add_reading_arguments, add_start_arguments, given_words,
                              reading_words, start_words)

EXAMPLE = """
faultline gdb --frames 8 -- matrix rows 16
faultline gdb --batch --ex 'vm break cow' --ex continue --ex 'vm fault' -- fork
faultline gdb --policy clock --frames 3 --replay 1 2 3 4 1 2 5
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = ("%(prog)s [OPTION]... [--] PROGRAM [ARG]...\n"
                    "       %(prog)s [OPTION]... --replay (REF... | --file FILE)")
    add_program_arguments(parser)
    parser.add_argument("--input", metavar="FILE",
                        help="the program's standard input (default: none; with --batch or "
                        "--listen, this command's)")

    group = parser.add_argument_group("GDB")
    group.add_argument("--ex", metavar="COMMAND", action="append", default=[],
                       help="run a GDB command at the first stop; may be repeated")
    group.add_argument("--batch", action="store_true", help="quit after those commands")
    group.add_argument("--from-boot", action="store_true",
                       help="stop first in kernel_main, before any fault")
    group.add_argument("--record", action="store_true",
                       help="record the run first, so that `vm back` can go backwards in it")
    group.add_argument("--listen", action="store_true",
                       help=f"start no GDB, but write {script.EDITOR_SCRIPT} for an editor's")

    group = parser.add_argument_group("a reference string instead of a program")
    group.add_argument("--replay", metavar="REF", nargs="*",
                       help="the string, as for `faultline replay`; --frames is then 3 by default")
    add_reading_arguments(group)
    group.add_argument("--load-bit", choices=["0", "1"], help="the accessed bit after a load")
    group.add_argument("--tick", metavar="N", type=units.whole_number(1, MOST_REFERENCES),
                       help="tick every N references")
    add_start_arguments(parser)
    add_machine_arguments(parser)


def _string_words(arguments: argparse.Namespace) -> list[str]:
    return [*given_words(arguments, "file load-bit tick"), *reading_words(arguments),
            *start_words(arguments)]


def _check(arguments: argparse.Namespace) -> None:
    if arguments.listen and (arguments.batch or arguments.ex):
        raise Failure("--listen starts no GDB, so it cannot take --batch or --ex")
    if arguments.record and arguments.realtime:
        raise Failure("--record counts instructions, so it cannot go with --realtime")
    if arguments.record and arguments.boot == "grub":
        raise Failure("--record cannot record the CD drive, so it cannot go with --boot grub")
    if arguments.record and arguments.input:
        raise Failure("--record cannot record input; give the program a file with --add")
    if arguments.replay is None:
        if words := _string_words(arguments):
            raise Failure(f"{words[0].partition('=')[0]} goes with --replay")
        if not command_from(arguments):
            raise Failure("no program given; try `faultline gdb --frames 8 matrix rows 16`")
    elif arguments.add or arguments.input:
        raise Failure("--add and --input are for a program, not for --replay")


def _load_string(machine: Machine, arguments: argparse.Namespace) -> dict[str, int]:
    """Sets the machine up for a replay, and returns the address of each page of the string."""
    references = [*arguments.replay, *command_from(arguments)]
    if bool(references) == bool(arguments.file):
        raise Failure("--replay needs either references, as in `7 0 1 2 0 3`, or --file FILE")
    words = [*(f"--{name}={machine.options.pop(name)}" for name in ("policy", "frames")
               if name in machine.options), *_string_words(arguments)]
    with replay.Replay([*words, "--json", "--", *references], capture=True) as string:
        if len(string.runs) != 1:
            raise Failure("GDB follows one policy at a time")
        replay.machine_for([string], machine)
        return {label: address for address, label in string.labels.items()}


def _symbol_files(machine: Machine, paths: list[str]) -> dict[str, object]:
    """Finds the host's file for each program in the guest. An added file hides a bundled one."""
    build.ensure_all([machine.kernel, build.PROGRAMS], machine.tree)
    files = {name: str(machine.tree / "build/user" / name)
             for name in bundled_programs(machine.tree) if name not in machine.files}
    for path in paths:
        name = os.path.basename(path)
        if machine.files.get(name, b"").startswith(ELF_MAGIC):
            files[name] = os.path.realpath(path)
    return {"programs": files, "load_offsets": {name: elf.load_offset(Path(path).read_bytes())
                                                for name, path in files.items()}}


def _guest_input(arguments: argparse.Namespace, cleanup: ExitStack) -> int | None:
    """An interactive GDB needs our own standard input for itself."""
    if arguments.input:
        return cleanup.enter_context(open(arguments.input, "rb")).fileno()
    is_free = arguments.batch or arguments.listen
    return input_descriptor() if is_free and not arguments.record else None


def _load(machine: Machine, arguments: argparse.Namespace) -> dict[str, object]:
    """Gives the machine its program or its string, and returns what GDB needs to know of that."""
    if arguments.replay is not None:
        return {"is_replay": True, "pages": _load_string(machine, arguments),
                "first_program": replay.PROGRAM, **_symbol_files(machine, [])}
    program = load_program(machine, command_from(arguments), arguments.add)
    return {"first_program": program.name, **_symbol_files(machine, [*arguments.add, str(program)])}


def _wait_for_editor(target: Target, start: Path) -> int:
    with script.linked_for_editor(start) as link:
        warn(f"waiting for a debugger: have it run `source {link}`, then `continue`")
        target.process.wait()
    return 0


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    gdb = None if arguments.listen else find_gdb()
    machine = machine_from(arguments, PROGRAM_FRAMES if arguments.replay is None else 1)
    machine.kernel = build.DEBUG_KERNEL
    settings = _load(machine, arguments)
    settings.update(is_recorded=arguments.record, is_batch=arguments.batch, gdb=gdb or "",
                    from_boot=arguments.from_boot, for_editor=arguments.listen,
                    skips_idle_time=not (arguments.record or arguments.realtime))

    with ExitStack() as cleanup:
        stdin = _guest_input(arguments, cleanup)
        if arguments.record:
            machine, settings["recording_cut_at"] = cleanup.enter_context(recorded(machine))
        # A recording has shown its output, and would show it again after each step back.
        target = Target(machine, stdin, silent=arguments.record)
        cleanup.enter_context(target)
        cleanup.enter_context(target.serving())
        start = script.write_script(target, settings)
        status = (script.run_gdb(gdb, start, arguments.ex, arguments.batch) if gdb
                  else _wait_for_editor(target, start))
    return status
