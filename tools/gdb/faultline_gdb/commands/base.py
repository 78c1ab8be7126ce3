"""What all `vm` commands share: arguments, completion, help and errors."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import TypeVar

import gdb

from .. import kernel, words, x86
from ..settings import settings

_Row = TypeVar("_Row")
_MOST_ROWS = 64


class Arguments:
    """`--name NUMBER` options and `--all`, anywhere among other words."""

    def __init__(self, line: str, allowed: Sequence[str]) -> None:
        self.words: list[str] = []
        self.numbers: dict[str, int] = {}
        self.all = False

        remaining = iter(line.split())
        for word in remaining:
            option, _, value = word.partition("=")
            if not word.startswith("--"):
                self.words.append(word)
            elif option not in allowed:
                raise UsageError(f"There is no option {option} here.")
            elif option == "--all":
                self.all = True
            else:
                value = value or next(remaining, "")
                if not (value.isascii() and value.isdigit() and int(value) > 0):
                    raise UsageError(f"{option} needs a number, from 1 up.")
                self.numbers[option] = int(value)

    def address(self) -> int:
        """Takes the words as an expression, or in a replay as a page of the string."""
        text = " ".join(self.words)
        if text in settings.pages:
            return settings.pages[text]
        if settings.is_replay and text.isdigit() and int(text) < x86.USER_START:
            raise gdb.GdbError(f"The string has no page {text}.")
        try:
            value = gdb.parse_and_eval(text)
            if value.type.strip_typedefs().code in (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_FUNC,
                                                    gdb.TYPE_CODE_STRUCT):
                value = value.address
            number = int(value)
        except (gdb.error, TypeError) as error:
            raise UsageError(f"`{text}` is not an address: {error}") from None
        if not -1 << 31 <= number < 1 << 32:
            raise gdb.GdbError(f"{number:#x} does not fit in 32 bits.")
        return number & 0xffffffff  # a register such as $eax is signed

    def space(self) -> kernel.Space:
        """Returns the address space of --pid, or else of the running process."""
        pid = self.numbers.get("--pid", kernel.current_pid())
        process = next((each for each in kernel.processes() if each.pid == pid), None)
        space = process.space() if process else None
        if space:
            return space
        if "--pid" not in self.numbers:
            raise gdb.GdbError("No program is running just now. Choose one with --pid; "
                               "`vm procs` lists them.")
        raise gdb.GdbError(f"Process {pid} has no user memory." if process or pid == 1
                           else f"There is no process {pid}. `vm procs` lists them.")

    def first(self, rows: Sequence[_Row]) -> Sequence[_Row]:
        """Returns as many rows as should be shown."""
        return rows if self.all else rows[:_MOST_ROWS]

    def mention_rest(self, rows: Sequence[object]) -> None:
        if len(self.first(rows)) < len(rows):
            words.say(f"... and {len(rows) - _MOST_ROWS} more, which --all shows.", "  ")


class UsageError(Exception):
    """The message is followed by the command's usage."""


class Command(gdb.Command):  # type: ignore[misc]
    """A subclass named Walk is `vm walk`. The second line of its docstring is its usage."""

    options: Sequence[str] = ()
    keywords: Sequence[str] = ()
    takes_address = False
    needs_tables = True  # which the kernel sets up while it boots
    repeats = False  # on an empty line

    def __init__(self) -> None:
        self.__doc__ = inspect.cleandoc(self.__doc__ or "")
        super().__init__(f"vm {type(self).__name__.lower()}", gdb.COMMAND_USER)

    def run(self, arguments: Arguments) -> None:
        raise NotImplementedError

    def invoke(self, line: str, _from_terminal: bool) -> None:
        if not self.repeats:
            self.dont_repeat()
        try:
            arguments = Arguments(line, self.options)
            if arguments.words and not self.takes_address:
                raise UsageError(f"`{arguments.words[0]}` means nothing here.")
            self._check_machine()
            self.run(arguments)
        except UsageError as error:
            raise gdb.GdbError(f"{error}\n{str(self.__doc__).splitlines()[1]}") from None
        except gdb.error as error:  # such as a bad pointer in the kernel's tables
            raise gdb.GdbError(str(error)) from None

    def complete(self, line: str, word: str | None) -> list[str] | int:
        word = word or ""
        *earlier, last = line.split(" ")
        if earlier[-1:] == ["--pid"]:
            choices = [str(process.pid) for process in kernel.processes()]
        elif last.startswith("-") or not self.takes_address:
            choices = list(self.options)
        else:
            choices = [] if any(earlier) else list(self.keywords)
        # GDB's idea of the word being completed may leave out its dashes.
        matches = [choice[len(last) - len(word):] for choice in choices if choice.startswith(last)]
        return matches or int(gdb.COMPLETE_EXPRESSION if self.takes_address else gdb.COMPLETE_NONE)

    def _check_machine(self) -> None:
        if not gdb.selected_inferior().threads():
            raise gdb.GdbError("The machine is off. `quit`, and start again.")
        if self.needs_tables and kernel.current_pid() == 0:
            raise gdb.GdbError("The kernel has not set memory up yet. "
                               "Try `vm break`, then `continue`.")
