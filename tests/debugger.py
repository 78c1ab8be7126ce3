"""Runs real GDB through `faultline gdb --batch`, and splits its output by command."""

import re

from harness import ROOT, execute, guest_program

_MARK = "@@ "


class Transcript:
    """`start` is what came before the commands. Indexing gives a command's output as one line.

    A command that is given several times is found by its number instead.
    """

    def __init__(self, commands, text):
        self.commands = commands
        self.text = text
        self.raw = text.split(f"{_MARK}\n")[1:]
        self.start = " ".join(text.split(_MARK)[0].split())
        assert len(self.raw) == len(commands), text
        assert not re.search("Python Exception|Traceback|Error while executing Python", text), text

    def __getitem__(self, key):
        return " ".join(self.raw[self._index(key)].split())

    def rows(self, key):
        """Returns the words of each row of a command's table, less its heading."""
        return [line.split() for line in self.raw[self._index(key)].splitlines()
                if line.startswith("  ")][1:]

    def _index(self, key):
        if isinstance(key, int):
            return key
        assert self.commands.count(key) == 1, f"{key!r} is not one command"
        return self.commands.index(key)

    def __repr__(self):
        return self.text


def debug(arguments, commands, tree=ROOT, **options):
    """The options are those of `execute`. Errors are part of the transcript, in their place."""
    words = [word for command in commands for word in
             ("--ex", f"echo {_MARK}\\n", "--ex", command)]
    result = execute("sh", "-c", 'exec "$@" 2>&1', "sh", tree / "tools/faultline", "gdb", "--batch",
                     *words, *arguments, **{"status": None, **options})
    return Transcript(commands, result.out)


def debuggee(*arguments):
    """Returns the command line of tests/programs/debuggee.c."""
    return ["--", guest_program("debuggee"), *arguments]


def line_of(comment):
    """Returns `debuggee.c:N` for the line with that comment."""
    lines = (ROOT / "tests/programs/debuggee.c").read_text().splitlines()
    number, = (number for number, line in enumerate(lines, 1) if f"/* {comment} */" in line)
    return f"debuggee.c:{number}"


def save_memory(path):
    """Returns a command that copies the kernel, its tables and the first frames to a file."""
    return f'monitor pmemsave 0x100000 0x400000 "{path}"'


def number_after(prefix, text):
    return int(re.search(f"{prefix} ?(0x[0-9a-f]+|[0-9]+)", text)[1], 0)
