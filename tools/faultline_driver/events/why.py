"""Answers "why was this page evicted?", once for each time that it was."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from . import Event, address_text
from ..errors import Failure
from ..units import PAGE_SIZE
from .narrator import Narrator, printable
from .reader import Log
from .rows import frame_number, with_rows
from .story import time_text
from .wording import count, fate, obstacle

_FRAMES_SHOWN = 6  # of those that a search passed over, the last ones
_ARRIVALS = {"zero_fill": "filled with zeros", "file_read": "read from its file",
             "swap_in": "read from swap", "unshare": "copied from a shared page"}


@dataclass
class _Stay:
    """The page's time in one frame."""

    arrival: str
    users: set[int] = field(default_factory=set)  # the pids that have had it mapped
    last_use: str = ""
    reprieves: int = 0  # times that a search cleared its bit
    choice: list[str] = field(default_factory=list)  # how the policy came to it


class Inquiry:
    """`page` is a name in a replay's string, or else an address. `pid` may narrow it."""

    def __init__(self, narrator: Narrator, page: str, pid: int | None) -> None:
        self._narrator = narrator
        self._key, self._page = ("label", page) if narrator.is_replay else ("page", _page_of(page))
        self._pid = pid
        self._moment = ""
        self._stays: dict[int, _Stay] = {}  # by frame
        self._frames: dict[int, int] = {}  # where the page is mapped, by space
        self._faults: dict[int, Event] = {}  # the unfinished ones, by pid
        self._search: deque[Event] = deque(maxlen=_FRAMES_SHOWN + 1)
        self._examined = 0
        self._evictions = 0
        self._was_seen = False
        self._awaited: set[int] = set()  # the pids that have lost it and not needed it since

    def answer(self, log: Log) -> Iterator[str]:
        """Yields the answer, line by line."""
        for kind, event in with_rows(log, self._narrator.is_replay, self._narrator.start):
            self._narrator.follow(kind, event)
            if kind == "other" or not self._narrator.is_on_stage:
                self._note_preparation(kind, event)
                continue
            self._note_moment(kind, event)
            if event.get(self._key) == self._page or self._is_elsewhere(kind, event):
                yield from map(printable, self._note_page(kind, event))
            self._note_search(kind, event)
        if self._evictions:
            yield ""
        yield printable(self._conclusion())

    def _note_preparation(self, kind: str, event: Event) -> None:
        """A replay's starting pages come in before its story begins."""
        if event.get("label") == self._page and kind in _ARRIVALS:
            self._was_seen = True
            self._stays[event["frame"]] = _Stay("It was there at the start.")
        elif kind == "evict":
            self._stays.pop(event["frame"], None)

    def _is_elsewhere(self, kind: str, event: Event) -> bool:
        """A file's page goes by its owner's address for it, which may not be the one asked for."""
        return (kind in ("clear_accessed", "victim", "released", "evict", "frame_freed")
                and event["frame"] in self._stays)

    def _note_moment(self, kind: str, event: Event) -> None:
        if not self._narrator.is_replay:
            self._moment = time_text(event)
        elif kind == "reference":
            self._moment = f"reference {event['index']}"
        elif kind in ("replay", "replay_begin"):
            self._moment = "the start"
            self._awaited.clear()

        if kind == "fault":
            self._faults[event["pid"]] = event
        elif kind == "fault_done":
            self._faults.pop(event["pid"], None)

    def _note_search(self, kind: str, event: Event) -> None:
        if kind == "examine":
            self._search.append(event)
            self._examined += 1
        elif kind in ("victim", "released", "fault", "tick"):
            self._search.clear()
            self._examined = 0

    def _note_page(self, kind: str, event: Event) -> Iterator[str]:
        if event.get("owner") == 0 and event.get("frame") not in self._stays:
            return  # the cache's pages go by their offsets, which are not addresses
        self._was_seen |= self._pid in (None, event.get("owner"))
        if kind in _ARRIVALS:
            self._stays[event["frame"]] = self._new_stay(_ARRIVALS[kind])
        elif kind == "soft_fault" and event["frame"] not in self._stays:
            self._stays[event["frame"]] = self._new_stay("from the page cache")
        elif kind == "fault" and event["owner"] in self._awaited:
            self._awaited.remove(event["owner"])
            who = "It" if self._narrator.is_replay else self._narrator.process(event["owner"])
            verb = "was needed" if self._narrator.is_replay else "needed it"
            yield f"  {who} {verb} again at {self._moment}."
        elif kind in ("map", "share", "unmap"):
            self._note_mapping(kind, event)
        elif isinstance(event.get("frame"), int) and event["frame"] in self._stays:
            yield from self._note_stay(kind, event, self._stays[event["frame"]])

    def _new_stay(self, how: str) -> _Stay:
        return _Stay(f"It had come in at {self._moment}, {how}.")

    def _note_mapping(self, kind: str, event: Event) -> None:
        frame = event["frame"] if kind == "map" else self._frames.get(event.get("from", -1))
        owner = event.get("owner")
        before = self._stays.get(self._frames.pop(event["space"], -1))
        if before and isinstance(owner, int):
            before.users.discard(owner)
        if frame is not None and frame in self._stays and isinstance(owner, int):
            self._frames[event["space"]] = frame
            self._stays[frame].users.add(owner)

    def _note_stay(self, kind: str, event: Event, stay: _Stay) -> Iterator[str]:
        if kind == "hit":
            stay.last_use = f"It was last used at {self._moment}."
        elif kind == "clear_accessed" and self._search:
            stay.reprieves += 1
        elif kind in ("victim", "released"):
            stay.choice = list(self._describe_choice(event))
        elif kind == "soft_fault":
            stay.choice = []
        elif kind == "frame_freed":
            del self._stays[event["frame"]]
        elif kind == "evict":
            del self._stays[event["frame"]]
            self._frames = {space: frame for space, frame in self._frames.items()
                            if frame != event["frame"]}
            stay.users |= {event["owner"]} - {0}
            if self._pid is None or self._pid in stay.users:
                yield from self._describe_eviction(event, stay)

    def _describe_choice(self, victim: Event) -> Iterator[str]:
        fault = self._faults.get(victim["pid"])
        if fault and victim["event"] == "victim":
            if self._narrator.is_replay:
                yield f"A frame was needed for {self._narrator.page(fault)}."
            else:
                yield f"A frame was needed. {self._narrator.words('fault', fault)}"
        if self._examined:
            shown = ", the last of them" if self._examined > len(self._search) else ""
            yield f"The policy examined {count(self._examined, 'frame')}{shown}:"
        for event in self._search:
            note = ("  <- chosen" if event["frame"] == victim["frame"]
                    and not self._is_examined_again(event) else
                    "" if event["evictable"] else f"; {obstacle(event)}")
            yield f"  {self._narrator.page(event)}: {self._narrator.bits(event)}{note}"
        yield from (verdict.words for verdict in self._narrator.verdicts(victim)[1:])

    def _is_examined_again(self, event: Event) -> bool:
        return event is not [each for each in self._search if each["frame"] == event["frame"]][-1]

    def _describe_eviction(self, event: Event, stay: _Stay) -> Iterator[str]:
        self._evictions += 1
        self._awaited |= stay.users if self._pid is None else {self._pid}
        owner = "" if self._narrator.is_replay else f" of {self._narrator.process(event['owner'])}"
        if self._evictions > 1:
            yield ""
        yield (f"At {self._moment}, page {self._page}{owner} was evicted from frame "
               f"{frame_number(event)} under {event['policy']}, because {event['reason']}.")

        details = [stay.arrival, stay.last_use]
        if len(stay.users) > 1:
            details.append(f"It was shared by pids {', '.join(map(str, sorted(stay.users)))}.")
        if stay.reprieves:
            details.append(f"Searches had cleared its accessed bit {_times(stay.reprieves)}.")
        yield from (f"  {line}" for line in [*details, *stay.choice, fate(event)] if line)

    def _conclusion(self) -> str:
        name = f"Page {self._page}" + ("" if self._pid is None else f" of pid {self._pid}")
        if self._evictions:
            return f"{name} was evicted {_times(self._evictions)}."
        if not self._was_seen:
            return f"{name} was never in memory, so it was never evicted."
        return f"{name} was never evicted."


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{number:,} times")


def _page_of(text: str) -> str:
    if not re.fullmatch(r"(0x)?[0-9a-f]{1,8}", text.lower()):
        raise Failure(f"--page: '{text}' is not an address such as 0x0804d000")
    return address_text(int(text, 16) // PAGE_SIZE * PAGE_SIZE)
