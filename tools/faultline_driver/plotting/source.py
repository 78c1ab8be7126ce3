"""The reference string of a figure, in a form that the simulator can read many times."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from .. import simulator, units
from ..errors import Failure
from ..string_options import add_reading_arguments, reading_words
from .data import counted

_LONGEST_NAME = 60


@dataclass(frozen=True)
class Source:
    name: str
    words: tuple[str, ...] = ("--file=-",)  # how the simulator's command line names it
    content: bytes | None = None  # for the simulator's stdin

    def simulate(self, *options: str, notes: bool = False) -> simulator.Json:
        """Returns the simulator's totals. Ask for the `notes` on the input only once."""
        return simulator.simulate(["--totals", *options, *self.words], self.content, notes=notes)

    def survey(self, *options: str) -> simulator.Json:
        """Reads the string once, to report its errors and to count its references and pages."""
        return self.simulate("--policy=fifo", "--frames=1", *options, notes=True)

    def describe(self, survey: simulator.Json) -> str:
        """Returns a subtitle."""
        size = survey["page_size"]
        return (f"{self.name}: {counted(survey['references'], 'reference')} to "
                f"{counted(survey['pages'], 'page')}"
                f"{f' of {units.format_size(size)}' if size else ''}")


def generated(name: str, words: Iterable[str]) -> Source:
    """Returns a source for a string made here."""
    return Source(name, content=" ".join(words).encode())


def add_source_arguments(parser: argparse.ArgumentParser, *, page_size: bool = True) -> None:
    """Declares the options that name a string, as `sim` has them."""
    parser.usage = "%(prog)s [OPTION]... [--file FILE | REF...]"
    group = parser.add_argument_group("the string")
    group.add_argument("references", metavar="REF", nargs="*", help="the references, as for sim")
    add_reading_arguments(group, page_size=page_size)


def source_from(arguments: argparse.Namespace, default: Callable[[], Source] | None = None
                ) -> Source:
    """Returns the string that those options name or, if they name none, the figure's `default`."""
    options = reading_words(arguments)
    file: str | None = arguments.file

    if file is not None and arguments.references:
        raise Failure("give the references or --file FILE, but not both")
    if arguments.references:
        name = " ".join(arguments.references)
        return Source(name if len(name) <= _LONGEST_NAME else "The given string",
                      (*options, "--", *arguments.references))
    if file is None:
        if default is None or options:
            raise Failure("there is no string: give references, as in `7 0 1 2 0 3`, or "
                          "--file FILE; `faultline refs` generates strings")
        return default()

    # A pipe can be read only once, and only by this process, so its content is kept.
    if file == "-":
        content = sys.stdin.buffer.read() if sys.stdin else b""
        return Source("Standard input", (*options, "--file=-"), content)
    if Path(file).is_fifo():
        return Source("Piped input", (*options, "--file=-"), Path(file).read_bytes())
    return Source(os.path.basename(file), (*options, f"--file={file}"))
