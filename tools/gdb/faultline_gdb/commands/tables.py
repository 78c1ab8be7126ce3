"""vm maps, vm frames, vm swap and vm procs."""

from __future__ import annotations

from collections import defaultdict

from .. import files, kernel, paging, words, x86
from ..settings import settings
from .base import Arguments, Command


def _pids(users: list[kernel.Mapping]) -> str:
    return ",".join(str(user.pid) for user in users) or "-"


def _wanted(users: list[kernel.Mapping], arguments: Arguments) -> bool:
    pid = arguments.numbers.get("--pid")
    return not pid or any(user.pid == pid for user in users)


class Maps(Command):
    """List the areas of an address space.
    Usage: vm maps [--pid N]

    An area is a stretch of addresses that a process may use. The counts of its
    pages in frames and in swap come from the page tables."""

    options = ("--pid",)

    def run(self, arguments: Arguments) -> None:
        space = arguments.space()
        entries = list(paging.user_entries(space.directory))
        rows = []
        for area in space.areas():
            its = [entry for page, entry in entries if area.start <= page < area.end]
            rows.append([words.address(area.start), words.address(area.end), words.rights(area),
                         (area.end - area.start) // x86.PAGE_SIZE,
                         sum(entry.has_frame for entry in its),
                         sum(entry.has_slot for entry in its),
                         words.contents(area) + (", locked" if area.locked else "")])
        words.say(f"The areas of {words.process(space.pid)}:")
        words.table(["Start", "End", "May", ">Pages", ">Resident", ">Swapped", "Contents"], rows)


class Frames(Command):
    """List the frames that hold user pages.
    Usage: vm frames [--pid N] [--all]

    `Owner` is the process that is charged for the frame, and `Mapped by` all whose
    PTEs lead to it. A and D are the accessed and dirty bits as the policy would
    find them: set in any of those PTEs, or taken from one and kept in the frame.
    `Slot` is where the disk has a copy. A page of a file is named in the notes. It
    may have another address in each process, or stay in the cache with none. --all
    lifts the limit on rows. In a replay it also shows the replaying program's pages."""

    options = ("--pid", "--all")

    def run(self, arguments: Arguments) -> None:
        if "--pid" in arguments.numbers:
            arguments.space()
        cached = files.by_frame()
        mapped = kernel.mappings_by_frame()
        users = {number: mapped[number] for number in [*mapped, *cached]}
        numbers = [number for number in sorted(users) if _wanted(users[number], arguments)]
        if settings.is_replay and not arguments.all:
            numbers = [number for number in numbers
                       if all(words.is_of_string(user.page) for user in users[number])]
            words.say(f"The string's pages are in {words.count(len(numbers), 'frame')}.")
        else:
            memory = kernel.memory()
            unmapped = memory.resident - len(users)
            words.say(f"User pages have {memory.resident} of their {memory.limit} frames"
                      + (f", of which {unmapped} not mapped yet" if unmapped > 0 else "")
                      + f". The kernel has {memory.kernel} more for itself.")
        if numbers:
            words.table([">Frame", "Page", ">Owner", "Mapped by", "A", "D", ">Slot", "Notes"],
                        (self._row(number, users[number], cached.get(number))
                         for number in arguments.first(numbers)))
        arguments.mention_rest(numbers)

    def _row(self, number: int, users: list[kernel.Mapping],
             cached: files.FilePage | None) -> list[object]:
        if not kernel.is_in_frame_table(number):
            return [number, words.page(users[0].page), "-", _pids(users), "-", "-", "-",
                    "no such frame"]
        frame = kernel.Frame(number)
        notes = [note for note, applies in [("shared", len(users) > 1),
                                            (frame.queue(), frame.queue()),
                                            ("in transit", frame.in_transit),
                                            (str(cached), cached and not settings.is_replay)]
                 if applies]
        slot = cached.slot if cached else frame.slot
        return [number, words.page(users[0].page) if users else "-", frame.owner() or "cache",
                _pids(users), int(frame.is_accessed(users)), int(frame.is_dirty(users)),
                "-" if slot is None else slot, ", ".join(notes)]


class Swap(Command):
    """List the swap slots that are in use.
    Usage: vm swap [--pid N] [--all]

    A slot holds either an absent page, or a copy of a resident one. While that
    page stays clean, evicting it again costs no write. Files keep their pages in
    slots too. --all lifts the limit on rows."""

    options = ("--pid", "--all")

    def run(self, arguments: Arguments) -> None:
        if "--pid" in arguments.numbers:
            arguments.space()
        users = defaultdict(list)
        for mapping in kernel.mappings():
            if mapping.entry.has_slot:
                users[mapping.entry.number].append(mapping)
        by_frame = kernel.mappings_by_frame()
        kept = {frame.slot: frame.number
                for frame in map(kernel.Frame, by_frame) if frame.slot is not None}
        users.update({slot: by_frame[frame] for slot, frame in kept.items()})
        blocks = {page.slot: page for page in files.pages() if page.slot is not None}
        users.update({slot: [] if page.frame is None else by_frame[page.frame]
                      for slot, page in blocks.items()})

        memory = kernel.memory()
        slots = [slot for slot in sorted(users) if _wanted(users[slot], arguments)]
        words.say(f"Swap has {words.count(memory.slots, 'slot')}, "
                  f"with {memory.slots - memory.free_slots} in use.")
        if slots:
            words.table([">Slot", "Page", "Processes", "Holds"],
                        ([slot, "-", _pids(users[slot]), f"the file {blocks[slot]}"]
                         if slot in blocks else self._row(slot, users[slot], kept.get(slot))
                         for slot in arguments.first(slots)))
        arguments.mention_rest(slots)

    def _row(self, slot: int, users: list[kernel.Mapping], number: int | None) -> list[object]:
        if number is None:
            return [slot, words.page(users[0].page), _pids(users), "the only copy"]
        frame = kernel.Frame(number)
        holds = ("a page in transit, with" if frame.in_transit
                 else "an outdated copy of" if frame.is_dirty(users) else "a copy of")
        return [slot, words.page(frame.page), _pids(users), f"{holds} frame {number}"]


class Procs(Command):
    """List the processes.
    Usage: vm procs

    A star marks the one that has the CPU. A shared page counts in full for each
    process that has it. Process 1 runs in the kernel only, and is left out."""

    def run(self, _arguments: Arguments) -> None:
        rows = []
        for process in kernel.processes():
            space = process.space()
            faults = "-" if process.faults() is None else process.faults()
            memory = ([space.resident, space.swapped, faults, words.address(space.directory)]
                      if space else [0, 0, faults, "-"])
            state = process.state + (" in a fault" if space and space.is_faulting else "")
            rows.append(["*" if process.pid == kernel.current_pid() else "", process.pid,
                         process.parent_pid(), process.name, state, *memory])
        if rows:
            words.table(["", ">Pid", ">Parent", "Program", "State", ">Resident", ">Swapped",
                         ">Faults", "CR3"], rows)
        else:
            words.say("There are no processes.")
