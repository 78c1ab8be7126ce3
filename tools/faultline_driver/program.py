"""Turns `[--add FILE]... PROGRAM [ARG]...` into the files of a machine."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from . import elf, extras
from .errors import NOT_FOUND, NOT_LOADABLE, USAGE, Failure
from .machine import Machine
from .units import format_size


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares --add."""
    parser.add_argument("--add", metavar="FILE", action="append", default=[],
                        help="put FILE in the guest's directory, under its base name; "
                        "may be repeated")


def add_program_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares --add, PROGRAM and its arguments. Nothing after PROGRAM is taken as an option."""
    add_file_arguments(parser)
    parser.add_argument("command", metavar="PROGRAM [ARG]...", nargs=argparse.REMAINDER,
                        help="a bundled program's name, or the path of a static i386 ELF file")


def command_from(arguments: argparse.Namespace) -> list[str]:
    """Returns PROGRAM and its arguments, which is an empty list if there is no PROGRAM."""
    words: list[str] = arguments.command
    return words[1:] if words[:1] == ["--"] else words


def bundled_programs(tree: Path) -> list[str]:
    """Returns the names of the programs in a tree's boot archive."""
    return sorted(file[:-2] for file in os.listdir(tree / "user/programs") if file.endswith(".c"))


def add_files(machine: Machine, paths: Sequence[str]) -> None:
    """Puts the host's files in the guest's directory."""
    for path in paths:
        _add(machine, path, _read(machine, path, missing=USAGE, unreadable=USAGE))


def load_program(machine: Machine, command: Sequence[str], added: Sequence[str] = ()) -> Path:
    """Sets the machine up to run `command`, with the files `added` beside it.

    Returns the host's file that holds the program's symbols. A name without a slash is looked for
    among the added files, then the bundled programs, then in the current folder.
    """
    if not command:
        raise Failure("no program given; try `faultline run ls`")
    program, *arguments = command
    add_files(machine, added)
    machine.set_command(os.path.basename(program), arguments)

    path = {os.path.basename(file): file for file in added}.get(program, program)
    if program not in machine.files and "/" not in program:
        if program in bundled_programs(machine.tree):
            return machine.tree / "build/user" / program
        if not os.path.lexists(program):
            raise Failure(f"{program}: no such file or bundled program; "
                          "`faultline run ls` lists the bundled ones", NOT_FOUND)

    data = machine.files.get(program)
    if data is None:
        data = _read(machine, path, missing=NOT_FOUND, unreadable=NOT_LOADABLE)
    reason = elf.why_not_loadable(data)
    if reason:
        raise Failure(f"{path} {reason}", NOT_LOADABLE)
    if elf.has_thread_storage(data):
        extras.require("glibc", f"{path} is built with a C library, which", machine.tree)
    _add(machine, path, data)
    return Path(path).absolute()


def _read(machine: Machine, path: str, missing: int, unreadable: int) -> bytes:
    """Reads a file for the guest. The last two arguments are the exit statuses if that fails."""
    try:
        with open(path, "rb") as file:
            data = file.read(machine.memory)
    except (FileNotFoundError, NotADirectoryError) as error:
        raise Failure(f"{path}: {error.strerror}", missing) from None
    except OSError as error:
        raise Failure(f"{path}: {error.strerror}", unreadable) from None
    if len(data) == machine.memory:
        raise Failure(f"{path} does not fit in the machine's {format_size(machine.memory)} "
                      "of memory; raise --mem")
    return data


def _add(machine: Machine, path: str, data: bytes) -> None:
    name = os.path.basename(path)
    if machine.files.setdefault(name, data) != data:
        raise Failure(f"two different files would both be '{name}' in the guest; rename one")
