"""Numbers a replay's frames as the rows of its table, from 0."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count

from . import Event
from .schema import kind_of

_COLUMN_STARTS = ("replay", "replay_begin", "reference", "tick", "replay_done")
_ARRIVALS = ("zero_fill", "file_read", "swap_in")

# An event, after its kind.
Known = tuple[str, Event]


def start_frames(header: Event) -> dict[str, int]:
    """Returns the pages that a replay starts with, and their frames, in the table's order."""
    given = header.get("start_frames")
    pairs = given.items() if isinstance(given, dict) and header.get("replay") is True else []
    return dict(sorted(((label, frame) for label, frame in pairs
                        if isinstance(frame, int) and frame >= 0), key=lambda pair: pair[1]))


def with_rows(events: Iterable[Event], is_replay: bool,
              start: Mapping[str, int]) -> Iterator[Known]:
    """Yields each event with its kind.

    In a replay, the events of the string's pages get a `row`, which is the number in its heading,
    and a `hand_row` if they have a hand. The rows of `start` come first, and `cell` counts from the
    top. A `released` also gets `leaving`: all the frames that are emptied in its column.
    """
    known = ((kind_of(event), event) for event in events)
    if not is_replay:
        yield from known
        return

    def cells() -> Iterator[tuple[int, int]]:
        given = dict.fromkeys(start.values())
        return enumerate(chain(given, (row for row in count() if row not in given)))

    is_preparing = False
    rows: dict[int, int] = {}  # by frame, for the last page that it held
    occupied: set[int] = set()  # frames
    for column in _columns(known):
        leaving = {event["frame"] for kind, event in column if kind == "evict"}
        # A page takes the first row that is free once its column is over.
        taken = {rows[frame] for frame in occupied - leaving} if _has_arrival(column) else set()
        for kind, event in column:
            if kind in ("replay", "replay_begin"):
                is_preparing = kind == "replay"
                if is_preparing:
                    occupied.clear()
            elif kind != "other" and "label" in event and isinstance(event.get("frame"), int):
                frame = event["frame"]
                if kind in _ARRIVALS:
                    wanted = start.get(str(event["label"])) if is_preparing else None
                    event["cell"], rows[frame] = next(
                        (cell, row) for cell, row in cells()
                        if (row not in taken if wanted is None else row == wanted))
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
