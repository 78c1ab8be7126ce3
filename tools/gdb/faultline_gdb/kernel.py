"""The kernel's structures as Python objects. Each is good until the machine runs again."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import gdb

from . import names, paging, x86
from .paging import Entry
from .symbols import (container, elements, enumerator, fetch, find, items, structure, text,
                      variable)

_READER_POLICY = 1
_PROT_WRITE = 2
_TAG_LOCKED = 4


def counter(name: str) -> int:
    return int(variable(name)["value"])


def current_thread() -> int:
    return int(variable(names.CURRENT_THREAD))


def current_pid() -> int:
    """Returns 0 until there are processes."""
    return int(variable(names.CURRENT_THREAD)["id"]) if paging.is_on() else 0


class Area:
    def __init__(self, value: gdb.Value) -> None:
        self.start, self.end = int(value["start"]), int(value["end"])
        self.protection = int(value["protection"])
        self.kind = enumerator(value["kind"])
        self.file = text(value["file"]["name"]) if self.kind == "file" else ""
        self.file_page = int(value["file_page"])
        self.backing = value["file"]["backing"]
        self.is_shared = bool(value["is_shared"])
        self.locked = bool(int(value["tags"]) & _TAG_LOCKED)

    def allows(self, write: bool) -> bool:
        return bool(self.protection & _PROT_WRITE if write else self.protection)


class Space:
    def __init__(self, pointer: gdb.Value) -> None:
        self._value = fetch(pointer)
        self.directory = int(self._value["directory"]) - x86.KERNEL_BASE  # physical
        self.index, self.pid = int(self._value["index"]), int(self._value["thread"]["id"])
        self.resident, self.swapped = int(self._value["resident"]), int(self._value["swapped"])
        self.tables = int(self._value["tables"])
        self.is_faulting = bool(self._value["guard"]["is_up"])

    def areas(self) -> list[Area]:
        return [Area(value) for value in elements(self._value["areas"], "area")]

    def area_at(self, address: int) -> Area | None:
        return next((area for area in self.areas() if area.start <= address < area.end), None)

    def entry(self, address: int) -> Entry | None:
        return paging.find_entry(self.directory, address)

    def pool(self) -> Pool:
        return Pool(self._value["pool"], self.pid if self.has_own_pool() else None)

    def has_own_pool(self) -> bool:
        return bool(self._value["pool"] != variable(names.GLOBAL_POOL).address)


def spaces() -> list[Space]:
    return [Space(pointer) for pointer in items(fetch(variable(names.SPACES).address)) if pointer]


class Process:
    def __init__(self, value: gdb.Value) -> None:
        self._value = value
        self.pid = int(value["thread"]["id"])
        self.name = text(value["name"])
        self.program = text(value["program"]["name"])
        self.state = "zombie" if value["is_zombie"] else enumerator(value["thread"]["state"])

    def faults(self) -> int | None:
        """None if this kernel keeps no count for each process."""
        if not find(names.USAGE_OFFSET):
            return None
        record = gdb.Value(int(self._value.address) + int(variable(names.USAGE_OFFSET)))
        return int(record.cast(structure("usages").pointer())["own"]["faults"])

    def parent_pid(self) -> int:
        return int(self._value["parent"]["thread"]["id"]) if self._value["parent"] else 0

    def space(self) -> Space | None:
        return Space(self._value["space"]) if self._value["space"] else None


def current_process() -> Process | None:
    if current_pid() == 0:
        return None
    return Process(container(variable(names.CURRENT_THREAD), "process", "thread"))


def processes() -> list[Process]:
    """Returns all but init, which has no user memory."""
    return [Process(value) for value in elements(variable(names.PROCESS_LIST), "process")]


class Mapping(NamedTuple):
    """A page of one process, and its entry."""

    pid: int
    page: int
    entry: Entry


def mappings() -> list[Mapping]:
    """Walks every page table."""
    return [Mapping(space.pid, page, entry)
            for space in spaces() for page, entry in paging.user_entries(space.directory)]


def mappings_by_frame(known: list[Mapping] | None = None) -> dict[int, list[Mapping]]:
    found = defaultdict(list)
    for mapping in known or mappings():
        if mapping.entry.has_frame:
            found[mapping.entry.number].append(mapping)
    return found


class Frame:
    """A struct page: a frame, and the user page in it."""

    def __init__(self, number: int) -> None:
        self._value = value = fetch(variable(names.FRAME_TABLE) + number)
        self.number = number
        self.page = int(value["address"])
        self.sharers = int(value["sharers"]["count"])
        self.is_of_file = bool(value["backing"] and value["backing"]["fault"])
        self.in_transit = bool(value["transits"])
        self.slot = int(value["slot"] - variable(names.SLOT_TABLE)) if value["slot"] else None

    def owner(self) -> int:
        return int(self._value["owner"]["thread"]["id"]) if self._value["owner"] else 0

    def queue(self) -> str:
        """Says why the page is out of the policy's reach, or returns ""."""
        return next((word for name, word in names.QUEUES.items()
                     if find(name) and self._value["pool"] == variable(name).address), "")

    def state(self) -> list[int]:
        return [int(word) for word in items(self._value["frame"]["state"])]

    def is_accessed(self, users: list[Mapping]) -> bool:
        """As the policy would find it: in a PTE, or taken from one and kept for the policy."""
        return (bool(int(self._value["accessed"]) & _READER_POLICY)
                or any(user.entry.has(x86.ACCESSED) for user in users))

    def is_dirty(self, users: list[Mapping]) -> bool:
        return bool(self._value["dirty"]) or any(user.entry.has(x86.DIRTY) for user in users)


def frame_number(pointer: gdb.Value) -> int:
    """Takes a pointer to a struct page, or to any part of one."""
    return (int(pointer) - int(variable(names.FRAME_TABLE))) // int(structure("page").sizeof)


def is_in_frame_table(number: int) -> bool:
    return 0 <= number < int(variable(names.FRAME_TABLE_SIZE))


def _frames_in(use: str) -> int:
    return int(variable(names.FRAMES_IN)[variable(f"FRAME_{use.upper()}")])


class Memory(NamedTuple):
    """Counts of frames and slots."""

    resident: int
    limit: int
    free: int
    kernel: int
    slots: int
    free_slots: int


def memory() -> Memory:
    return Memory(_frames_in("user"), int(variable(names.FRAME_LIMIT)),
                  _frames_in("free"), _frames_in("kernel"),
                  int(variable(names.SLOT_COUNT)), int(variable(names.FREE_SLOT_COUNT)))


class Pool:
    """Described by what its policy declares, and by nothing else. `pid` is None if it is global."""

    def __init__(self, pointer: gdb.Value, pid: int | None) -> None:
        self._value = value = fetch(pointer)
        policy = fetch(value["policy"])
        self.pid = pid
        self.size, self.capacity = int(value["size"]), int(value["capacity"])
        self.has_limit = self.capacity <= int(variable(names.FRAME_TABLE_SIZE))
        self.hand = frame_number(value["hand"]) if value["hand"] else None
        self.mark = frame_number(value["mark"]) if value["mark"] else None
        self.remembered = int(value["history_size"])

        self.policy, self.summary = text(policy["name"]), text(policy["summary"])
        self.reason = text(policy["reason"])
        self.parameters = _named([each["name"] for each in items(policy["parameters"])],
                                 value["parameter"])
        self.state = _named(items(policy["pool_state"]), value["state"])
        self.frame_state_names = [text(name) for name in items(policy["frame_state"])]
        self.binary_digits = int(value["parameter"][0]) if policy["first_state_is_bits"] else 0

    def order(self) -> list[int]:
        return [frame_number(value.address) for value in elements(self._value["order"], "frame")]


def _named(labels: list[gdb.Value], words: gdb.Value) -> dict[str, int]:
    return {text(label): int(word) for label, word in zip(labels, items(words)) if label}


def pools() -> list[Pool]:
    return [Pool(variable(names.GLOBAL_POOL).address, None),
            *(space.pool() for space in spaces() if space.has_own_pool())]


def replay_total(name: str) -> int:
    """Returns a replay's count of `references`, `faults`, `evictions` or `writebacks`."""
    return int(variable(names.REPLAY_RUN)["total"][variable(f"TOTAL_{name.upper()}")])
