"""Follows a log, and knows enough of the run so far to put each event into words."""

from __future__ import annotations

import json
from typing import NamedTuple

from . import Event
from .rows import frame_number, start_frames
from .sources import Program, Sources
from .spared import Rivals
from .wording import SENTENCES, Level, count

_KERNEL_BASE = "0xc0000000"  # addresses in a log have one length, so they compare as text
_NO_INSTRUCTION = "0x00000000"
_NO_LIMIT = 1 << 24  # the frames of a replay under a policy that sizes itself
_MOST_NAMED = 4  # pages in one sentence


class Verdict(NamedTuple):
    """Why some pages go or stay."""

    words: str
    frames: list[int]  # empty if a program's pages are too many to name


class Narrator:
    """Give `follow` every event in order, with its kind; then `words` may be asked for that one."""

    def __init__(self, header: Event, sources: Sources) -> None:
        options = header.get("options")
        self.is_replay = header.get("replay") is True
        self.is_on_stage = not self.is_replay  # a replay's own program is not part of its story
        self.start = start_frames(header)  # nor are the references that bring these pages in
        self._limit = 0
        self._resident: dict[int, Event] = {}  # by frame, until the string begins
        self._disk_is_slow = isinstance(options, dict) and options.get("disk", "0") != "0"
        self._sources = sources
        self._names: dict[int, str] = {}
        self._programs: dict[int, Program | None] = {}
        self._policy: Event = {"name": "", "reason": "", "state_bits": 0}
        self._rivals = Rivals()
        self._last_told = ""

    def follow(self, kind: str, event: Event) -> Level:
        """Takes note of an event, and returns how much it matters."""
        if kind == "exec" and not self.is_replay:
            self._names[event["pid"]] = event["program"]
            self._programs[event["pid"]] = self._sources.program(event)
        elif kind == "fork":
            self._names[event["child"]] = self._names.get(event["pid"], "")
            self._programs[event["child"]] = self._programs.get(event["pid"])
        elif kind == "policy":
            self._policy = event
        elif kind in ("replay", "replay_begin"):
            self.is_on_stage = kind == "replay_begin" or not self.start
            self._limit = event["frames"] if kind == "replay" else self._limit
        elif kind == "loaded" and "label" in event and not self.is_on_stage:
            self._resident[event["frame"]] = event
        elif kind == "evict":
            self._resident.pop(event["frame"], None)

        self._rivals.follow(kind, event)
        level = self._level(kind, event)
        if level < Level.BOOKKEEPING:
            self._last_told = kind
        if kind == "replay_done":
            self.is_on_stage = not self.is_replay
        return level

    def _level(self, kind: str, event: Event) -> Level:
        is_routine = (
            not self.is_on_stage
            or (kind == "tick" and self._last_told == "tick" and not self.is_replay)
            or (kind == "clear_accessed" and self._last_told != "examine")
            or (kind == "swap_request" and event["count"] == 1 and not self._disk_is_slow))
        if is_routine:
            return Level.BOOKKEEPING
        if kind == "other" or (kind == "fault" and self.is_replay):
            return Level.STEP
        return SENTENCES[kind][0]

    def words(self, kind: str, event: Event) -> str:
        """Returns the event as a sentence or two, with no control characters."""
        if kind == "other":
            details = [f"{key} {json.dumps(value)}" for key, value in event.items()
                       if key not in ("event", "time_ns")]
            return printable(f"Event '{event['event']}': {', '.join(details)}.")
        if "label" in event and kind == "fault":
            return "A page fault: it is not in a frame."
        if "label" in event and kind == "file_read":
            return printable(f"Reads {self.page(event)} into frame {frame_number(event)}.")

        sentence = SENTENCES[kind][1]
        pattern = sentence if isinstance(sentence, str) else sentence(event)
        phrases = {"who": self.process(event["pid"]), "it": self.page(event),
                   "policy": self._policy["name"]}
        if "row" in event:
            phrases.update(frame=event["row"], hand=event.get("hand_row"))
        if kind in ("replay", "replay_begin"):
            limit = count(self._limit, "frame") if self._limit < _NO_LIMIT else "no limit on frames"
            phrases.update(limit=limit, start=self._starting_state())
        if "{whose}" in pattern:
            phrases["whose"] = self.process(event["owner"])
        if "{bits}" in pattern:
            phrases["bits"] = self.bits(event)
        if "{place}" in pattern:
            phrases["place"] = self._place(event)
        return printable(pattern.format_map({**event, **phrases}))

    def verdicts(self, choice: Event) -> list[Verdict]:
        """Says why the page of a `victim` or a `released` goes, and then why the others stay."""
        reason = self._policy["reason"] or "the policy chose it"
        verdicts = [(f"{self.page(choice)} goes, because {reason}.", [choice])]
        for reason, pages in self._rivals.spared(choice).items():
            if len(pages) > _MOST_NAMED:
                subject = f"each of {len(pages)} other pages"
            elif len(pages) > 1:
                *first, last = (self.page(page).removeprefix("page ") for page in pages)
                subject = f"each of pages {', '.join(first)} and {last}"
            else:
                subject = self.page(pages[0])
            listed = pages if self.is_replay or len(pages) <= _MOST_NAMED else []
            verdicts.append((f"{subject} stays, because {reason}.", listed))
        return [Verdict(printable(words[0].upper() + words[1:]), [page["frame"] for page in pages])
                for words, pages in verdicts]

    def process(self, pid: int) -> str:
        if pid == 0:
            return "the page cache"
        name = self._names.get(pid)
        return f"pid {pid} ({name})" if name else f"pid {pid}"

    def page(self, event: Event) -> str:
        """Names the event's page, and its owner unless that is the running process."""
        if "label" in event:
            return f"page {event['label']}"
        owner = event.get("owner", event["pid"])
        if owner == 0:
            return f"the cached page at offset {event.get('page')} of its file"
        return f"page {event.get('page')}" + ("" if owner == event["pid"] else f" of pid {owner}")

    def bits(self, event: Event) -> str:
        """Describes the bits and the policy's state words of an `examine` or a `frame_state`."""
        parts = ["accessed" if event["accessed"] else "not accessed",
                 "dirty" if event["dirty"] else "clean"]
        return ", ".join(parts + self.state(event))

    def state(self, event: Event) -> list[str]:
        """Returns each of the policy's words for a frame, as `name value`."""
        digits = self._policy["state_bits"]
        words = []
        for index, (name, value) in enumerate(event["state"].items()):
            if index == 0 and digits == 1:
                continue  # one digit only repeats the accessed bit as it was last seen
            if index == 0 and 0 < digits <= 32 and isinstance(value, int):
                value = f"{value:0{digits}b}"
            words.append(f"{name} {'never' if value == 0xffffffff else value}")
        return words

    def _starting_state(self) -> str:
        places = [f"frame {frame_number(page)} has {self.page(page)}"
                  for page in sorted(self._resident.values(), key=frame_number)]
        return f"At the start, {', '.join(places) or 'the frames are empty'}."

    def _place(self, fault: Event) -> str:
        eip = fault["eip"]
        if eip == _NO_INSTRUCTION or eip >= _KERNEL_BASE:
            return ", through the kernel"
        program = self._programs.get(fault["pid"])
        place = program.place(eip) if program else ""
        if place:
            return f", in {place}"
        return "" if eip == fault["address"] else f", at eip {eip}"


def printable(text: str) -> str:
    """Spells out the characters that could move a terminal's cursor or reorder a line."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
