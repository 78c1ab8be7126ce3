"""A log told from start to end, for `explain`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from . import Event
from .narrator import Narrator
from .reader import Log
from .rows import with_rows
from .wording import Level, count

_TIME_WIDTH = 14

_TOTALS = {"fault": "fault", "zero_fill": "zero fill", "file_read": "file read",
           "cow_copy": "copy-on-write fault", "swap_in": "swap-in", "swap_out": "swap-out",
           "evict": "eviction"}


def time_text(event: Event) -> str:
    """Returns an event's time in milliseconds."""
    time = event.get("time_ns")
    return f"{time / 1e6:.3f} ms" if isinstance(time, int) and 0 <= time < 1 << 64 else ""


def tell(log: Log, narrator: Narrator, detail: Level, pid: int | None) -> Iterator[str]:
    """Yields a line for each event that matters enough, of one process or all; then the totals."""
    totals: Counter[str] = Counter()
    last_pid = None
    for kind, event in with_rows(log, narrator.is_replay, narrator.start):
        level = narrator.follow(kind, event)
        if pid is not None and pid not in (event.get("pid"), event.get("owner")):
            continue
        if narrator.is_on_stage and pid in (None, event.get("owner")):
            totals[kind] += 1
        if level > detail:
            continue

        words = narrator.words(kind, event)
        if level == Level.HEADLINE:
            yield words if narrator.is_replay else f"{time_text(event):>{_TIME_WIDTH}}  {words}"
        elif narrator.is_replay:
            yield f"    {words}"
        elif event.get("pid") != last_pid:  # a fault that slept goes on, or the disk has finished
            yield f"{time_text(event):>{_TIME_WIDTH}}      [pid {event.get('pid')}] {words}"
        else:
            yield f"{'':{_TIME_WIDTH}}      {words}"
        last_pid = event.get("pid")
        if kind in ("victim", "released") and detail >= Level.SEARCH:
            indent = " " * (6 if narrator.is_replay else _TIME_WIDTH + 8)
            yield from (indent + verdict.words for verdict in narrator.verdicts(event)[1:])

    if not narrator.is_replay:
        whose = "In all" if pid is None else f"For the pages of pid {pid}"
        yield f"\n{whose}: {', '.join(count(totals[key], noun) for key, noun in _TOTALS.items())}."
