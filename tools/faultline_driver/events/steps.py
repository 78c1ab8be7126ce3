"""Turns a log into what the viewer plays. tools/viewer/types.d.ts describes the records."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence

from . import Event
from .narrator import Narrator, printable
from .reader import Log
from .rows import frame_number, with_rows
from .schema import KEYS
from .sources import Sources
from .wording import Level

DEFAULT_LIMIT = 1_000_000  # events

_ONLY_FOR_WORDS = {"address", "eip", "file", "offset", "policy", "reason", "state_names"}
_KEPT = {kind: [key for key in f"event time_ns pid {keys}".split() if key not in _ONLY_FOR_WORDS]
         for kind, keys in KEYS.items()}

encode = json.JSONEncoder(separators=(",", ":")).encode


def log_records(log: Log, sources: Sources, limit: int,
                remedy: str = "--limit") -> Iterator[Event]:
    """Yields a record for each of a log's first events, and then the summary."""
    def first_events() -> Iterator[Event]:
        for number, event in enumerate(log):
            if number == limit:
                log.problem = f"only its first {limit:,} events are shown; {remedy} allows more"
                return
            yield event

    yield from records(first_events(), Narrator(log.header, sources))
    yield summary(log.header, log.problem, sources.notes)


def records(events: Iterable[Event], narrator: Narrator) -> Iterator[Event]:
    """Yields a record for each event. Those that are steps have words."""
    for kind, event in with_rows(events, narrator.is_replay, narrator.start):
        level = narrator.follow(kind, event)
        record = _checked(kind, event, narrator)
        if level < Level.BOOKKEEPING:
            record.update(words=narrator.words(kind, event), headline=level == Level.HEADLINE)
            if kind in ("victim", "released"):
                record["verdicts"] = [verdict._asdict() for verdict in narrator.verdicts(event)]
        yield record


def summary(header: Event, problem: str = "", notes: Sequence[str] = ()) -> Event:
    command, options = header.get("command"), header.get("options")
    return {
        "title": printable(" ".join(map(str, command))) if isinstance(command, list) else "",
        "options": {printable(key): printable(str(value)) for key, value in options.items()}
        if isinstance(options, dict) else {},
        "isReplay": header.get("replay") is True,
        "problem": printable(problem),
        "notes": [printable(note) for note in notes],
    }


def _checked(kind: str, event: Event, narrator: Narrator) -> Event:
    """Returns only what the schema vouches for, so that the scripts need check nothing."""
    if kind == "other":
        return {"event": kind}
    record = {key: event[key] for key in _KEPT[kind]}
    if "state" in record:
        record["state"] = [printable(word) for word in narrator.state(event)]
    if "frame" in record and narrator.is_replay and "label" in event:
        record["row"] = frame_number(event)
        if isinstance(event.get("cell"), int):
            record["cell"] = event["cell"]
    if kind == "share":  # a log from before shared mappings does not say
        record["writable"] = event.get("writable") is True
    for key in ("label", "program", "name", "directory"):
        if key in event:
            record[key] = printable(str(event[key]))
    return record
