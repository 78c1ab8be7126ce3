"""Numbers a replay's frames as the rows of its table, from 0."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count

from . import Event
from .schema import kind_of

_COLUMN_STARTS = ("replay", "reference", "tick", "replay_done")
_ARRIVALS = ("zero_fill", "file_read", "swap_in")

# An event, after its kind.
Known = tuple[str, Event]


def with_rows(events: Iterable[Event], is_replay: bool) -> Iterator[Known]:
    """Yields each event with its kind.

    In a replay, the events of the string's pages get a `row`, and a `hand_row` if they have a hand.
    A `released` also gets `leaving`: all the frames that are emptied in its column of the table.
    """
    known = ((kind_of(event), event) for event in events)
    if not is_replay:
        yield from known
        return

    rows: dict[int, int] = {}  # by frame, for the last page that it held
    occupied: set[int] = set()  # frames
    for column in _columns(known):
        leaving = {event["frame"] for kind, event in column if kind == "evict"}
        # A page takes the first row that is free once its column is over.
        taken = {rows[frame] for frame in occupied - leaving} if _has_arrival(column) else set()
        for kind, event in column:
            if kind == "replay":
                occupied.clear()
            elif kind != "other" and "label" in event and isinstance(event.get("frame"), int):
                frame = event["frame"]
                if kind in _ARRIVALS:
                    rows[frame] = next(row for row in count() if row not in taken)
                    taken.add(rows[frame])
                    occupied.add(frame)
                elif kind == "evict":
                    occupied.discard(frame)
                elif kind == "released":
                    event["leaving"] = leaving
                event["row"] = rows.get(frame, frame)
                if kind == "victim":
                    event["hand_row"] = rows.get(event["hand"], event["hand"])
            yield kind, event


def _has_arrival(column: list[Known]) -> bool:
    return any(kind in _ARRIVALS for kind, _ in column)


def _columns(events: Iterable[Known]) -> Iterator[list[Known]]:
    column: list[Known] = []
    for kind, event in events:
        if kind in _COLUMN_STARTS:
            yield column
            column = []
        column.append((kind, event))
    yield column


def frame_number(event: Event) -> int:
    """Returns the number by which the reader knows an event's frame."""
    number: int = event.get("row", event["frame"])
    return number
