"""Runs the programs of labs/pager/programs/."""

from __future__ import annotations

import re
import shlex
from collections.abc import Container, Sequence

from faultline_driver import link
from faultline_driver.lab import guest
from faultline_driver.lab.bench import Bench
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import INSTRUCTIONS


class Trial:
    """One boot. `words` are a program and a trial's name; `doing` starts each complaint."""

    def __init__(self, bench: Bench, words: str, doing: str, *options: str) -> None:
        words_and_key = [*words.split(), str(bench.random.randrange(1 << 20, 1 << 30))]
        program, *arguments = words_and_key
        machine = guest.machine_with(options)
        machine.tree, machine.memory = bench.tree, 16 * MIB
        added = arguments[:1] if program == "leaks" else []
        for name in (program, *added):
            machine.files[name] = (bench.probe.parent / name).read_bytes()
        machine.set_command(program, arguments)

        self._doing = doing
        self._again = "\nTo see it in GDB:\n  " + shlex.join([
            "tools/faultline", "gdb", *options, "--mem", "16M", "--ex", "continue",
            *(f"--add=build/labs/{name}" for name in added), f"build/labs/{program}", *arguments])
        if "file-end" in arguments:
            machine.files["two-pages"] = b"\1" * PAGE_SIZE + b"\2" * PAGE_SIZE
            self._again = "\nThe steps are those of file_end, in labs/pager/programs/trial.c."

        self._boot = guest.boot(machine, INSTRUCTIONS)
        text = self._boot.text(link.STDOUT)
        self._printed = re.findall(r"\b([a-z]+)=([0-9]{1,10})\b", text)
        mismatch = re.search(r"address=(\d{1,10}) wanted=(\d{1,10}) found=(\d{1,10})", text)
        if mismatch:
            raise self.wrong("the word at {:#x} should hold {:#x}, but holds {:#x}.".format(
                *map(int, mismatch.groups())))
        try:
            self._boot.require_clean_end()
        except Wrong as wrong:
            raise self.wrong(str(wrong)) from None

    def wrong(self, complaint: str) -> Wrong:
        return Wrong(f"{self._doing}: {complaint}{self._again}")

    def numbers(self, name: str) -> Sequence[int]:
        """Returns all that were printed under this name, in order. There is at least one."""
        numbers = [int(number) for key, number in self._printed if key == name]
        if not numbers:
            raise self.wrong(f"the program ended before it printed `{name}`.{self._boot.said()}")
        return numbers

    def expect(self, name: str, allowed: Container[int], complaint: str) -> None:
        """The number is {} in the complaint."""
        for number in self.numbers(name):
            if number not in allowed:
                raise self.wrong(complaint.format(number))
