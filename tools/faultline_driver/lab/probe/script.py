"""The steps of a script for the probe, each with what must be seen there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from enum import IntEnum
from typing import TypeVar

from ...errors import SIGNAL_BASE
from ...machine import DEFAULT_MEMORY
from ...units import MIB, PAGE_SIZE
from .. import guest
from ..bench import Bench
from ..verdict import GraderError, Wrong
from .contents import Memory
from .judge import PageWrong, Run, Step
from .seen import Entry, Page, Values

BASE = 0x10000000  # far from the probe's own pages
NO_ACCESS, READ_ONLY, READ_WRITE = 0, 1, 3
SIGBUS, SIGKILL, SIGSEGV = 7, 9, 11
READ, WRITE = 0, 1  # the disk's directions

_FL_PAGER, _FL_LAB = 0x101d, 0x101f  # from grader/calls.h
_STACK = 0xbff00000  # the stack may grow to here, but the probe needs less
_MOST_CHILDREN = 16  # as in the probe

_Seen = TypeVar("_Seen", Page, Entry)


class Pager(IntEnum):
    """The questions of `enum pager_request`, in grader/calls.h."""

    HAS_SLOT, IS_SIZED, HAS_ROOM, SLOT_OF = range(5, 9)
    READERS, TAKE_DIRTY, KNOWS_OWNER, SHARE_AREA, MAP_TWICE, FLIP_WRITABLE = range(9, 15)
    GIVE_UP, IS_RELEASED = range(15, 17)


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
        self._steps: list[Step] = []
        self._memory = Memory()  # of the process whose steps are being written
        self._children: list[tuple[int, str]] = []  # how each must end, and the complaint if not

    # Steps that only act

    def map(self, address: int, count: int) -> None:
        self._add(f"map:{address:#x}:{count}")
        for page in _addresses(address, count):
            self._memory.clear(page)

    def map_disk(self, address: int, count: int, first: int = 0) -> None:
        """Maps the mmap lab's file, from its page `first` on."""
        self._add(f"map-disk:{address:#x}:{count}:{first}")
        for number, page in enumerate(_addresses(address, count), start=first):
            self._memory.show_file(page, number)

    def map_file(self, address: int, count: int) -> None:
        self._add(f"map-file:{address:#x}:{count}")
        self.holds(address, count, self._bench.probe.read_bytes())

    def each_kind_of_area(self, address: int, count: int) -> Iterator[tuple[int, str]]:
        """Gives fresh pages in an area of each kind in turn, and words for it."""
        self.map(address, count)
        yield address, "an anonymous area"
        self.map_file(address, count)
        yield address, "a private area of a file"
        self.map(address, count)
        self.touch(address, 1)
        self.ask_pager(Pager.SHARE_AREA, address, 1, "A page that was just read has no frame.")
        yield address, "an area that `is_shared`"
        self.unmap(address, count)
        self.touch(_STACK, 1)
        yield _STACK, "the stack"

    def holds(self, address: int, count: int, data: bytes) -> None:
        """No step: notes that from here on, these pages should hold `data` and then zeros."""
        for page in _addresses(address, count):
            self._memory.fill(page, data[page - address:page - address + PAGE_SIZE])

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
        expected = {page: self._memory.checksum(page) for page in _addresses(address, count)}

        def judge(lines: list[Values]) -> None:
            for (page, checksum), line in zip(expected.items(), lines):
                if line["sum"] != checksum:
                    found = self._memory.describe(page, line["sum"], checksum)
                    raise PageWrong(page, f"{found}. {hint}".strip())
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

    def ask_pager(self, question: Pager, address: int, answer: int, complaint: str) -> None:
        self.call(_FL_PAGER, (question, 0, address), answer, complaint)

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
        memory, siblings, elders = self._memory, self._children, self._elders
        if elders + len(siblings) >= _MOST_CHILDREN:
            raise GraderError(f"a check's script has more than the probe's {_MOST_CHILDREN} "
                              "children at once; it should `wait` for some first")
        self._memory, self._children, self._elders = memory.fork(), [], elders + len(siblings)
        self._add("fork")
        yield self._elders + 1
        self._add("exit")
        if settle:
            self.go(0)
        self._memory, self._elders = memory, elders
        self._children = [*siblings, (killed_by and SIGNAL_BASE + killed_by, complaint)]

    @contextmanager
    def descendant(self, generations: int) -> Iterator[None]:
        """Forks a line of children, of whom the last takes the steps, and waits for them."""
        with self.child(settle=False), (self.descendant(generations - 1) if generations > 1
                                        else nullcontext()):
            yield
        self.wait()

    def refuse_frame(self, address: int, access: Callable[[int, int], None], complaint: str,
                     meanwhile: Callable[[], None] | None = None) -> None:
        """A child's `access` to the page sleeps in frame_get, which then gives NULL.

        The child must die of that. If the page changes `meanwhile`, its fault may also look again.
        """
        ballast = BASE + 64 * MIB
        with self.child(SIGKILL, complaint) as child:
            self.map(ballast, 32)
            self.write(ballast, 32)  # the largest process is the one that is killed
            self.hold_frame(address)
            access(address, 1)
            if meanwhile:
                self.pause()
        self.go(child)
        if meanwhile:
            meanwhile()
        self.release_frame(fail=True)
        if meanwhile:
            self.kill(child)
        self.wait()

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
        run = Run(self._bench, self._steps, self._options, self._size, instructions)
        self._boot = run.boot
        run.judge(if_stopped)
        return run.boot

    def _see(self, kind: type[_Seen], address: int, count: int, child: int | None,
             rule: Callable[[_Seen], object] = lambda seen: True,
             complaint: str = "") -> dict[int, _Seen]:
        found: dict[int, _Seen] = {}

        def judge(lines: list[Values]) -> None:
            for page, line in zip(_addresses(address, count), lines):
                found[page] = kind(page, *(line[key] for key in kind._fields[1:]))
                if not rule(found[page]):
                    raise PageWrong(page, f"{f'of child {child} ' if child else ''}{complaint} "
                                    f"Seen: {found[page]}.")
        self._add(f"{'look' if kind is Page else 'entry'}:{address:#x}:{count}:{child or 0}",
                  kind._fields, count, judge)
        return found

    def _take_step(self, word: str, function: str, address: int, count: int, child: int | None,
                   answer: bool, because: str) -> None:
        def judge(lines: list[Values]) -> None:
            for page, line in zip(_addresses(address, count), lines):
                if line["answer"] > 1:
                    raise PageWrong(page, "should be in a frame, and not in transit, but is not.")
                if line["answer"] != answer:
                    raise PageWrong(page, f"got {str(not answer).lower()} from {function}, but "
                                    f"should get {str(answer).lower()}. {because}".strip())
        self._add(f"{word}:{address:#x}:{count}:{child or 0}", ("page", "answer"), count, judge)

    def _expect_held(self, word: str, complaint: str) -> None:
        def judge(lines: list[Values]) -> None:
            if not lines[0]["held"]:
                raise Wrong(f"{complaint}, but there was none.")
        self._add(word, ("held",), 1, judge)

    def _add(self, word: str, keys: tuple[str, ...] = (), lines: int = 0,
             judge: Callable[[list[Values]], None] = lambda lines: None) -> None:
        self._steps.append(Step(word, keys, lines, judge))

    def _numbers(self, word: str, judge: Callable[[Values], None] | None = None) -> Values:
        numbers: Values = {}
        self._add(word, ("resident",) if word == "count" else ("reads", "writes"), 1,
                  lambda lines: (judge or numbers.update)(lines[0]))
        return numbers

    def _store(self, operation: str, address: int, count: int) -> None:
        key = self._bench.random.randrange(1 << 28, 1 << 32)
        self._add(f"{operation}:{address:#x}:{count}:{key:#x}")
        for page in _addresses(address, count):
            self._memory.store(page, key, is_whole=operation == "write")
