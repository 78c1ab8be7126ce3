"""Boots a script's steps, judges what they print, and says where the first mistake showed."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ... import link
from ...machine import DEFAULT_MEMORY
from ...units import MIB
from .. import guest
from ..bench import Bench
from ..compiler import PROBE
from ..verdict import Wrong
from .seen import Values

_STEPS_SHOWN = 10


class PageWrong(Wrong):
    def __init__(self, address: int, complaint: str) -> None:
        super().__init__(f"Page {address:#x} {complaint}")
        self.address = address


class Step(NamedTuple):
    word: str
    keys: tuple[str, ...]  # with which each line that it prints begins
    lines: int
    judge: Callable[[list[Values]], None]


class Run:
    """One boot of the student's kernel, with the probe."""

    def __init__(self, bench: Bench, steps: Sequence[Step], options: Sequence[str], memory: int,
                 instructions: int) -> None:
        self._steps, self._options, self._size = steps, options, memory
        self._at = 0  # the number of the step that is being judged, if one is
        self._reached = len(steps)  # no later step had a part in the mistake
        machine = guest.machine_with(options)
        machine.tree, machine.memory = bench.tree, memory
        machine.files["probe"] = bench.probe.read_bytes()
        machine.set_command("probe", [step.word for step in steps])
        self.boot = guest.boot(machine, instructions)

    def judge(self, if_stopped: str) -> None:
        if self.boot.is_unfinished:
            raise Wrong(self.boot.trouble)
        try:
            self._judge(if_stopped)
        except Wrong as wrong:
            raise Wrong(f"{wrong}\n{self._whereabouts(wrong)}") from None

    def _judge(self, if_stopped: str) -> None:
        printed: dict[int, list[Values]] = {}
        for line in self.boot.text(link.STDOUT).splitlines():
            if re.fullmatch(r"[0-9]{1,6}( [a-z_0-9]+=(0x[0-9a-f]{1,8}|0|[1-9][0-9]{0,19}))+", line):
                label, *fields = line.split()
                values = {key: int(value, 0) for key, value in (item.split("=") for item in fields)}
                printed.setdefault(int(label), []).append(values)

        whole = [number for number, step in enumerate(self._steps, start=1)
                 if [tuple(line)[:len(step.keys)] for line in printed.get(number, [])]
                 == [step.keys] * step.lines]
        missing = [number for number, _ in self._in_order_of_time() if number not in whole]
        for self._at in (number for number in printed if number in whole):
            with suppress(*[KeyError] * bool(missing)):  # it compares with what was never printed
                self._steps[self._at - 1].judge(printed[self._at])
        self._at = 0
        if missing:
            cause = self.boot.trouble or f"The probe stopped early.{self.boot.said()}"
            self._reached = missing[0]
            raise Wrong("\n".join(filter(None, (
                cause, self._history("It did not get past", missing[0]), if_stopped))))
        if self.boot.trouble:
            raise Wrong(f"{self.boot.trouble}\n{if_stopped}".strip())
        self.boot.require_clean_end()

    def _in_order_of_time(self) -> list[tuple[int, Step]]:
        """A child's steps come at its parent's `wait`, so the first complaint is the earliest."""
        done: list[list[tuple[int, Step]]] = [[]]  # for each process, from the first to this one
        waiting: list[list[tuple[int, Step]]] = [[]]
        for number, step in enumerate(self._steps, start=1):
            if step.word == "fork":
                done.append([])
                waiting.append([])
            elif step.word == "exit":
                waiting.pop()
                waiting[-1] += done.pop()
            else:
                if step.word == "wait":
                    done[-1] += waiting[-1]
                    waiting[-1] = []
                done[-1].append((number, step))
        return done[0]

    def _history(self, opening: str, number: int) -> str:
        """A system call's numbers would tell the reader nothing; its complaint has the words."""
        word = self._steps[number - 1].word
        before = [step.word for step in self._steps[:number - 1]
                  if not step.word.startswith("call:")]
        if word.startswith("call:") and not before:
            return ""
        name = "call into the kernel" if word.startswith("call:") else f"`{word}`"
        return (f"{opening} the probe's {name}, after: {'... ' * (len(before) > _STEPS_SHOWN)}"
                f"{' '.join(before[-_STEPS_SHOWN:]) or 'nothing'}")

    def _words_through(self, number: int) -> list[str]:
        """A child's step may not happen until the first process waits, so those go on to there."""
        words = [step.word for step in self._steps]
        depth, is_in_child = 0, False
        for count, word in enumerate(words, start=1):
            depth += (word == "fork") - (word == "exit")
            is_in_child |= count == number and depth > 0
            if count >= number and (not is_in_child or (depth == 0 and word == "wait")):
                return words[:count]
        return words

    def _whereabouts(self, wrong: Wrong) -> str:
        words = self._words_through(self._at or self._reached)
        command = ["tools/faultline", "gdb", *self._options,
                   *(["--mem", f"{self._size // MIB}M"] * (self._size != DEFAULT_MEMORY))]
        if not self._at:
            return "To see it in GDB:\n  " + shlex.join(
                [*command, "--ex", "continue", PROBE, *words])
        words.insert(self._at - 1, "stop")
        look = ["--ex", f"vm walk {wrong.address:#x}"] if isinstance(wrong, PageWrong) else []
        return (f"{self._history('That was', self._at)}\nTo stop GDB just before it:\n  ".lstrip()
                + shlex.join([*command, "--ex", "break grader_stop", "--ex", "continue", *look,
                              PROBE, *words]))
