"""What the page asks of the driver's own Python, which runs in Pyodide. Results are JSON text."""

from __future__ import annotations

import argparse
import json
import shlex
from typing import NoReturn

from faultline_driver import elf, string_options
from faultline_driver.errors import Failure
from faultline_driver.events import Event
from faultline_driver.events.context import Context
from faultline_driver.events.narrator import Narrator
from faultline_driver.events.packed import Unpacker
from faultline_driver.events.reader import Log
from faultline_driver.events.sources import Sources
from faultline_driver.events.steps import encode, log_records, records, summary

_MOST_EVENTS = 200_000  # of a dropped log


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(message)


class _NoSources(Sources):
    """A browser has no addr2line, so faults are told by their addresses."""

    def program(self, event: Event) -> None:
        return None


def simulator_words(arguments: str, options: str) -> str:
    """Reads the command line of `faultline replay`: the text `options`, then a list of words."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    string_options.add_string_arguments(parser)
    try:
        words = shlex.split(options)
    except ValueError as error:
        raise Failure(f"the options cannot be read: {str(error).lower()}") from None
    chosen = parser.parse_args([*words, *json.loads(arguments)])
    if chosen.json or chosen.form != "text" or chosen.file or chosen.start:
        raise Failure("--json, --as, --file and --start are only for the command line")
    return encode(string_options.words_from(chosen))


def check_program(path: str) -> str:
    """Refuses a file that the kernel cannot run, as `faultline run` does."""
    with open(path, "rb") as file:
        reason = elf.why_not_loadable(file.read())
    if reason:
        raise Failure(f"{path} {reason}")
    return "null"


def read_log(path: str) -> str:
    """Returns the viewer's records, and then its summary."""
    return encode(list(log_records(Log(path), _NoSources(), _MOST_EVENTS, "`faultline view`")))


class Stream:
    """The events of one boot. A replay's must come all at once."""

    def __init__(self, header: str, labels: str) -> None:
        self._header = json.loads(header)
        self._unpacker = Unpacker()
        self._context = Context({int(address): label
                                 for address, label in json.loads(labels).items()})
        self._narrator = Narrator(self._header, _NoSources())

    def summary(self) -> str:
        return encode(summary(self._header))

    def feed(self, data: memoryview) -> str:
        """Returns the viewer's records for the events that these bytes complete."""
        events = map(self._context.complete, self._unpacker.feed(bytes(data)))
        return encode(list(records(events, self._narrator)))
