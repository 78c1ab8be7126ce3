"""Checks that drive labs/common/probe.c.

A check writes a script: steps for the probe, each with what must be seen there. Running it raises
Wrong at the first thing that is not so.

    script = Script(bench, "--policy", "fifo")
    script.map(BASE, 4)
    script.write(BASE, 4)
    script.expect(BASE, 4, lambda page: page.dirty, "was written, but is not dirty")
    script.read(BASE, 4)
    script.run()
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import NamedTuple, TypeVar

from .. import link
from ..errors import SIGNAL_BASE
from ..machine import DEFAULT_MEMORY
from ..units import MIB, PAGE_SIZE
from . import guest
from .bench import Bench
from .compiler import PROBE
from .verdict import Wrong

BASE = 0x10000000  # far from the probe's own pages
NO_ACCESS, READ_ONLY, READ_WRITE = 0, 1, 3
SIGBUS, SIGKILL, SIGSEGV = 7, 9, 11
READ, WRITE = 0, 1  # the disk's directions

_FL_LAB = 0x101f  # from grader/calls.h
_STEPS_SHOWN = 10
_WORDS = PAGE_SIZE // 4
_MASK = 0xffffffff

Values = dict[str, int]


class Page(NamedTuple):
    """One page, as the kernel describes it."""

    page: int  # its address
    state: int
    number: int  # of its frame or its slot
    sharers: int
    writable: int
    dirty: int

    @property
    def untouched(self) -> bool:
        """Never touched, or dropped."""
        return self.state == 0

    @property
    def resident(self) -> bool:
        return self.state == 1

    @property
    def swapped(self) -> bool:
        return self.state == 2

    def __str__(self) -> str:
        sharers = f"{self.sharers} sharer{'s' * (self.sharers != 1)}"
        return (f"in slot {self.number}, with {sharers}" if self.swapped else
                f"in frame {self.number}, {'dirty' if self.dirty else 'clean'}, "
                f"{'' if self.writable else 'not '}writable, with {sharers}" if self.resident else
                "in no frame and no slot")


class Entry:
    """One page's entry in the real page table. It is 0 if there is no table."""

    _fields = ("page", "bits")

    def __init__(self, page: int, bits: int) -> None:
        self.page, self.bits = page, bits
        self.present, self.writable, self.user, self.accessed, self.dirty = (
            bool(bits >> bit & 1) for bit in (0, 1, 2, 5, 6))
        self.kind, self.frame = bits >> 9 & 7, bits >> 12

    def __str__(self) -> str:
        names = [name for name in ("present", "writable", "user", "accessed", "dirty")
                 if getattr(self, name)]
        return f"the PTE {self.bits:#010x} ({', '.join(names) or 'not present'})"


class _Contents(NamedTuple):
    """A page of the probe's pattern, or of zeros, with its first word apart."""

    first: int = 0
    start: int | None = None

    def checksum(self) -> int:
        rest = 0 if self.start is None else self.start * _weights(0) + _weights(1)
        return (self.first + rest) & _MASK


@lru_cache(maxsize=None)
def _weights(power: int) -> int:
    return sum(int(index**power) * _weight(index) for index in range(1, _WORDS))


def _weight(index: int) -> int:
    """As in the probe. Were their total even, pages that differ in high bits would look alike."""
    return 2 * index + 1 + (index == 1)


_Seen = TypeVar("_Seen", Page, Entry)


class _PageWrong(Wrong):
    def __init__(self, address: int, complaint: str) -> None:
        super().__init__(f"Page {address:#x} {complaint}")
        self.address = address


class _Step(NamedTuple):
    word: str
    keys: tuple[str, ...]  # with which each line that it prints begins
    lines: int
    judge: Callable[[list[Values]], None]


def _addresses(address: int, count: int) -> range:
    return range(address, address + count * PAGE_SIZE, PAGE_SIZE)


class Script:
    """`options` are those of `faultline run`. Most steps take an address and a count of pages.

    Some take a `child` too, whose pages they then mean.
    """

    def __init__(self, bench: Bench, *options: str, memory: int = DEFAULT_MEMORY) -> None:
        self._size = memory
        self._elders = 0  # elder siblings of the process being written, and of its parents
        self._bench = bench
        self._options = options
        self._steps: list[_Step] = []
        self._memory: dict[int, _Contents] = {}  # of the process whose steps are being written
        self._shown: dict[int, int] = {}  # which page of /dev/file it has at an address
        self._file: dict[int, _Contents] = {}  # as the steps leave it, in their written order
        self._origins: dict[int, int] = {}  # for each checksum, the page that had it
        self._children: list[tuple[int, str]] = []  # how each must end, and the complaint if not

    # Steps that only act

    def map(self, address: int, count: int) -> None:
        self._add(f"map:{address:#x}:{count}")
        for page in _addresses(address, count):
            self._memory.pop(page, None)
            self._shown.pop(page, None)

    def map_disk(self, address: int, count: int, first: int = 0) -> None:
        """Maps the mmap lab's file, from its page `first` on."""
        self._add(f"map-disk:{address:#x}:{count}:{first}")
        self._shown.update(zip(_addresses(address, count), range(first, first + count)))

    def map_file(self, address: int, count: int) -> None:
        self._add(f"map-file:{address:#x}:{count}")
        self.holds(address, count, self._bench.probe.read_bytes())

    def holds(self, address: int, count: int, data: bytes) -> None:
        """No step: notes that from here on, these pages should hold `data` and then zeros."""
        for page in _addresses(address, count):
            words = data[page - address:page - address + PAGE_SIZE]
            self._memory[page] = _Contents(sum(
                int.from_bytes(words[4 * index:4 * index + 4], "little") * _weight(index)
                for index in range(_WORDS)))

    def unmap(self, address: int, count: int) -> None:
        self._add(f"unmap:{address:#x}:{count}")

    def protect(self, address: int, count: int, rights: int) -> None:
        self._add(f"protect:{address:#x}:{count}:{rights}")

    def lock(self, address: int, count: int) -> None:
        self._add(f"lock:{address:#x}:{count}")

    def fail_next_write(self) -> None:
        self.fail(WRITE)

    def fail(self, direction: int) -> None:
        """Makes the disk's next READ or WRITE fail."""
        self._add(f"fail:{direction}")

    def hold(self, direction: int) -> None:
        """Keeps the disk's next READ or WRITE from ending, until `release`."""
        self._add(f"hold:{direction}")

    def release(self, fail: bool = False, settle: bool = True) -> None:
        """Unless `settle` is false, those who waited then run until they sleep again."""
        self._expect_held(f"release:{fail:d}", "The disk should have a request by now")
        if settle:
            self.go(0)

    def hold_frame(self, address: int, nth: int = 1) -> None:
        """In a fault on this page, the `nth` request for a frame or a table sleeps."""
        self._add(f"hold-frame:{address:#x}:{nth}")

    def release_frame(self, fail: bool = False) -> None:
        self._expect_held(f"release-frame:{fail:d}", "The fault should have asked for a frame")
        self.go(0)

    def fail_frame(self, nth: int) -> None:
        """Refuses a coming request for a frame or a page table. It needs inject=1."""
        self._add(f"fail-frame:{nth}")

    def frames(self, count: int) -> None:
        """Leaves exactly this many frames for the script's pages. It comes before any `map`."""
        self._add(f"frames:{count}")

    def work(self, address: int, count: int, milliseconds: int) -> None:
        self._add(f"work:{address:#x}:{count}:{milliseconds}")

    def touch(self, address: int, count: int) -> None:
        """Reads the pages and reports nothing, as suits a process that should die of it."""
        self._add(f"touch:{address:#x}:{count}")

    def write(self, address: int, count: int) -> None:
        self._store("write", address, count)

    def poke(self, address: int, count: int) -> None:
        """Writes one word of each page, so that the rest shows what the page held before."""
        self._store("poke", address, count)

    # Steps that see something

    def read(self, address: int, count: int, hint: str = "") -> None:
        """The pages must hold what this process last wrote, or else their first contents."""
        expected = {page: self._contents(page).checksum() for page in _addresses(address, count)}

        def judge(lines: list[Values]) -> None:
            for (page, checksum), line in zip(expected.items(), lines):
                if line["sum"] != checksum:
                    found = self._describe(page, line["sum"], checksum)
                    raise _PageWrong(page, f"{found}. {hint}".strip())
        self._add(f"read:{address:#x}:{count}", ("page", "sum"), count, judge)

    def look(self, address: int, count: int, child: int | None = None) -> dict[int, Page]:
        """Returns a dictionary, by address, that is filled by the time later steps are judged."""
        return self._see(Page, address, count, child)

    def entries(self, address: int, count: int, child: int | None = None) -> dict[int, Entry]:
        return self._see(Entry, address, count, child)

    def expect(self, address: int, count: int, rule: Callable[[Page], object], complaint: str,
               child: int | None = None) -> None:
        """Each page must meet the rule. The complaint completes "Page 0x... "."""
        self._see(Page, address, count, child, rule, complaint)

    def expect_entry(self, address: int, count: int, rule: Callable[[Entry], object],
                     complaint: str, child: int | None = None) -> None:
        self._see(Entry, address, count, child, rule, complaint)

    def evict(self, address: int, count: int, child: int | None = None, works: bool = True,
              because: str = "") -> None:
        self._take_step("evict", "evict", address, count, child, works, because)

    def clean(self, address: int, count: int, child: int | None = None) -> None:
        """Writes the pages to their backing store. They stay where they are."""
        self._take_step("clean", "page_write", address, count, child, True, "")

    def age(self, address: int, count: int, accessed: bool, because: str) -> None:
        """Takes the accessed bits as a policy would."""
        self._take_step("age", "page_take_accessed", address, count, None, accessed, because)

    def count(self) -> Values:
        """Returns the machine's counters, filled as for `look`."""
        return self._numbers("count")

    def traffic(self) -> Values:
        """Returns the disk's `reads` and `writes`, in blocks."""
        return self._numbers("traffic")

    def expect_growth(self, since: Values, name: str, allowed: range, complaint: str) -> None:
        """A counter must have grown by an allowed amount, which is {} in the complaint."""
        def judge(now: Values) -> None:
            if now[name] - since[name] not in allowed:
                raise Wrong(complaint.format(now[name] - since[name]))
        self._numbers("traffic" if name in ("reads", "writes") else "count", judge)

    expect_traffic = expect_growth

    def expect_counts(self, since: Values, during: str, **growth: int) -> None:
        """Each counter must have grown by just so much."""
        def judge(now: Values) -> None:
            for name, wanted in growth.items():
                if now[name] - since[name] != wanted:
                    raise Wrong(f"{during}, `{name}` should change by {wanted}, but changed by "
                                f"{now[name] - since[name]}.")
        self._numbers("traffic" if {*growth} <= {"reads", "writes"} else "count", judge)

    def audit(self, hint: str = "") -> None:
        def judge(lines: list[Values]) -> None:
            if lines[0]["findings"]:
                raise Wrong(f"The audit found a broken rule. {hint}".strip()
                            + self._boot.said("audit"))
        self._add("audit", ("findings",), 1, judge)

    def ask(self, values: tuple[int, int, int], answer: int, complaint: str) -> None:
        """Calls the system call in the lab's kernel.c, which must give this answer."""
        self.call(_FL_LAB, values, answer, complaint)

    def call(self, number: int, values: tuple[int, int, int], answer: int, complaint: str) -> None:
        """The same for any system call. The answer that it gave is {answer} in the complaint."""
        def judge(given: int) -> None:
            if given != answer:
                raise Wrong(complaint.replace("{answer}", f"{given:#x}"))
        self.judge_call(number, values, judge)

    def judge_call(self, number: int, values: tuple[int, int, int],
                   judge: Callable[[int], None]) -> None:
        self._add(f"call:{number:#x}:" + ":".join(
            f"{value:#x}" if value > 9 else f"{value:d}" for value in values), ("answer",), 1,
            lambda lines: judge(lines[0]["answer"]))

    # Processes

    @contextmanager
    def child(self, killed_by: int = 0, complaint: str = "", settle: bool = True) -> Iterator[int]:
        """Forks, and gives the child's number. Its steps happen at `go` or `wait`.

        Unless `settle` is false, the child runs as far as its first step now. That empties the TLB.
        """
        memory, siblings, elders = dict(self._memory), self._children, self._elders
        shown = dict(self._shown)
        self._children, self._elders = [], elders + len(siblings)
        self._add("fork")
        yield self._elders + 1
        self._add("exit")
        if settle:
            self.go(0)
        self._memory, self._shown, self._elders = memory, shown, elders
        self._children = [*siblings, (killed_by and SIGNAL_BASE + killed_by, complaint)]

    def pause(self) -> None:
        """In a child: waits for the next `go`, or for `wait`."""
        self._add("pause")

    def go(self, child: int) -> None:
        """Lets the child run, and goes on when every other process sleeps or has ended."""
        self._add(f"go:{child}")

    def kill(self, child: int) -> None:
        self._add(f"kill:{child}")

    def wait(self) -> None:
        """Lets all the children run at once, and waits for them."""
        children, self._children = self._children, []

        def judge(lines: list[Values]) -> None:
            for (status, complaint), line in zip(children, lines):
                if line["status"] != status:
                    ending = ("ran to its end" if line["status"] == 0 else
                              f"ended with status {line['status']}")
                    wanted = f"be killed by signal {status - SIGNAL_BASE}" if status else "finish"
                    raise Wrong(f"{complaint} The child should {wanted}, but {ending}.".strip()
                                + self._boot.said(f"probe (pid {line['pid']})"))
        self._add("wait", ("pid", "status"), len(children), judge)

    # Running

    def run(self, instructions: int = guest.INSTRUCTIONS, if_stopped: str = "") -> guest.Boot:
        """Boots the student's kernel and judges. `if_stopped` is a hint for a hang or a panic."""
        machine = guest.machine_with(self._options)
        machine.tree, machine.memory = self._bench.tree, self._size
        machine.files["probe"] = self._bench.probe.read_bytes()
        machine.set_command("probe", [step.word for step in self._steps])
        self._boot = guest.boot(machine, instructions)
        if self._boot.is_unfinished:
            raise Wrong(self._boot.trouble)
        self._at = 0  # the number of the step that is being judged, if one is
        try:
            self._judge(if_stopped)
        except Wrong as wrong:
            raise Wrong(f"{wrong}\n{self._whereabouts(wrong)}") from None
        return self._boot

    def _judge(self, if_stopped: str) -> None:
        printed: dict[int, list[Values]] = {}
        for line in self._boot.text(link.STDOUT).splitlines():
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
            cause = self._boot.trouble or f"The probe stopped early.{self._boot.said()}"
            raise Wrong(f"{cause}\nStep {missing[0]}, `{self._steps[missing[0] - 1].word}`, was "
                        f"not reached.\n{if_stopped}".strip())
        if self._boot.trouble:
            raise Wrong(f"{self._boot.trouble}\n{if_stopped}".strip())
        self._boot.require_clean_end()

    def _in_order_of_time(self) -> list[tuple[int, _Step]]:
        """A child's steps come at its parent's `wait`, so the first complaint is the earliest."""
        done: list[list[tuple[int, _Step]]] = [[]]  # for each process, from the first to this one
        waiting: list[list[tuple[int, _Step]]] = [[]]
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

    def _whereabouts(self, wrong: Wrong) -> str:
        words = [step.word for step in self._steps]
        command = ["tools/faultline", "gdb", *self._options,
                   *(["--mem", f"{self._size // MIB}M"] * (self._size != DEFAULT_MEMORY))]
        if not self._at:
            return "To see it in GDB:\n  " + shlex.join(
                [*command, "--ex", "continue", PROBE, *words])
        before = words[:self._at - 1]
        look = ["--ex", f"vm walk {wrong.address:#x}"] if isinstance(wrong, _PageWrong) else []
        return (f"That was step {self._at}, `{words[self._at - 1]}`, after: "
                f"{'... ' * (len(before) > _STEPS_SHOWN)}"
                f"{' '.join(before[-_STEPS_SHOWN:]) or 'nothing'}\n"
                "To stop GDB just before it:\n  " + shlex.join([
                    *command, "--ex", "break grader_stop", "--ex", "continue", *look, PROBE,
                    *before, "stop", *words[self._at - 1:]]))

    def _see(self, kind: type[_Seen], address: int, count: int, child: int | None,
             rule: Callable[[_Seen], object] = lambda seen: True,
             complaint: str = "") -> dict[int, _Seen]:
        found: dict[int, _Seen] = {}

        def judge(lines: list[Values]) -> None:
            for page, line in zip(_addresses(address, count), lines):
                found[page] = kind(page, *(line[key] for key in kind._fields[1:]))
                if not rule(found[page]):
                    raise _PageWrong(page, f"{f'of child {child} ' if child else ''}{complaint} "
                                     f"Seen: {found[page]}.")
        self._add(f"{'look' if kind is Page else 'entry'}:{address:#x}:{count}:{child or 0}",
                  kind._fields, count, judge)
        return found

    def _take_step(self, word: str, function: str, address: int, count: int, child: int | None,
                   answer: bool, because: str) -> None:
        def judge(lines: list[Values]) -> None:
            for page, line in zip(_addresses(address, count), lines):
                if line["answer"] > 1:
                    raise _PageWrong(page, "should be in a frame, and not in transit, but is not.")
                if line["answer"] != answer:
                    raise _PageWrong(page, f"got {str(not answer).lower()} from {function}, but "
                                     f"should get {str(answer).lower()}. {because}".strip())
        self._add(f"{word}:{address:#x}:{count}:{child or 0}", ("page", "answer"), count, judge)

    def _expect_held(self, word: str, complaint: str) -> None:
        def judge(lines: list[Values]) -> None:
            if not lines[0]["held"]:
                raise Wrong(f"{complaint}, but there was none.")
        self._add(word, ("held",), 1, judge)

    def _add(self, word: str, keys: tuple[str, ...] = (), lines: int = 0,
             judge: Callable[[list[Values]], None] = lambda lines: None) -> None:
        self._steps.append(_Step(word, keys, lines, judge))

    def _numbers(self, word: str, judge: Callable[[Values], None] | None = None) -> Values:
        numbers: Values = {}
        self._add(word, ("resident",) if word == "count" else ("reads", "writes"), 1,
                  lambda lines: (judge or numbers.update)(lines[0]))
        return numbers

    def _store(self, operation: str, address: int, count: int) -> None:
        key = self._bench.random.randrange(1 << 28, 1 << 32)
        self._add(f"{operation}:{address:#x}:{count}:{key:#x}")
        for page in _addresses(address, count):
            start = key + page if operation == "write" else self._contents(page).start
            contents = _Contents(key + page, start)
            home = self._file if page in self._shown else self._memory
            home[self._shown.get(page, page)] = contents
            self._origins[contents.checksum()] = page

    def _contents(self, page: int) -> _Contents:
        home = self._file if page in self._shown else self._memory
        return home.get(self._shown.get(page, page), _Contents())

    def _describe(self, page: int, found: int, expected: int) -> str:
        origin = self._origins.get(found)
        holds = ("zeros" if found == 0 else
                 "the data of an older write, or of another process's" if origin == page else
                 f"the data of page {origin:#x}" if origin else "other data")
        return f"should hold {'what was put there' if expected else 'zeros'}, but holds {holds}"
