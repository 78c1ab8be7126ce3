"""Works out why the pages that a policy did not choose may stay."""

from __future__ import annotations

from . import Event
from .wording import obstacle

# In a larger pool, the log may lag behind the bits and the state of the pages not examined.
_MOST_FRAMES = 256

_CLEARED = "its accessed bit was set, so the search cleared it and went on"
_NOT_EXAMINED = "the search did not come to it"


class Rivals:
    """The pages under the policy. Give `follow` every event of a known kind, in order."""

    def __init__(self) -> None:
        self._rules: list[Event] = []  # the policy's own, from `.spared` in its definition
        self._is_local = False
        self._sightings: dict[int, Event] = {}  # by frame: the last event with its bits and state
        self._owners: dict[int, int] = {}  # by frame, for exactly the frames under the policy
        self._before: dict[int, int | None] = {}  # by frame: the one before it in the order
        self._examined: set[int] = set()  # in this search
        self._cleared: set[int] = set()  # since they were last examined

    def follow(self, kind: str, event: Event) -> None:
        if kind == "frame_state":
            self._sightings[event["frame"]] = event
            self._before[event["frame"]] = event["after"]
        elif kind == "examine":
            self._sightings[event["frame"]] = event
            self._examined.add(event["frame"])
            self._cleared.discard(event["frame"])
        elif kind == "clear_accessed" and event["frame"] in self._examined:
            self._cleared.add(event["frame"])
        elif kind == "clear_accessed" and event["frame"] in self._sightings:
            self._sightings[event["frame"]] = {**self._sightings[event["frame"]], "accessed": False}
        elif kind == "loaded" or (kind == "owner" and event["frame"] in self._owners):
            self._owners[event["frame"]] = event["owner"]
        elif kind in ("withheld", "locked", "evict", "frame_freed"):
            self._owners.pop(event["frame"], None)
            self._sightings.pop(event["frame"], None)
        elif kind == "policy":
            self._rules = []
        elif kind == "policy_rule":
            self._rules.append(event)
        elif kind in ("share_changed", "pff_share"):
            self._is_local = True

        if kind in ("withheld", "fault", "tick", "reference"):
            self._examined.clear()
            self._cleared.clear()

    def spared(self, choice: Event) -> dict[str, list[Event]]:
        """Returns the other pages of a `victim` or a `released`, by the reason that they stay."""
        victim = self._sightings.get(choice["frame"])
        # Only in a replay do we know which other pages are about to be released.
        leaving = {choice["frame"]} if choice["event"] == "victim" else choice.get("leaving")
        if victim is None or not isinstance(leaving, set):
            return {}

        ahead = self._ahead_of(choice["frame"])
        groups: dict[str, list[Event]] = {}
        for frame in self._owners if len(self._owners) <= _MOST_FRAMES else sorted(self._examined):
            page = self._sightings.get(frame)
            is_rival = not self._is_local or self._owners.get(frame) == choice["owner"]
            if page and is_rival and frame not in leaving:
                groups.setdefault(self._reason(page, victim, frame in ahead), []).append(page)
        return groups

    def _ahead_of(self, victim: int) -> set[int]:
        ahead: set[int] = set()
        frame = self._before.get(victim)
        while frame is not None and frame not in ahead and len(ahead) < _MOST_FRAMES:
            ahead.add(frame)
            frame = self._before.get(frame)
        return ahead

    def _reason(self, page: Event, victim: Event, is_ahead: bool) -> str:
        was_examined = page["frame"] in self._examined
        if was_examined and not page.get("evictable", True):
            return obstacle(page)
        if page["frame"] in self._cleared:
            return _CLEARED

        for rule in self._rules:
            word = rule["differs"]
            if (not word or (word == "examined" and not was_examined)
                    or (word == "ahead" and is_ahead)
                    or (word in ("accessed", "dirty") and page[word] != victim[word])
                    or page["state"].get(word) != victim["state"].get(word)):
                return str(rule["reason"])

        # The policy has not said. The state words in which the page differs are the best clue.
        if was_examined:
            return "the policy examined it and went on"
        if is_ahead or self._before.get(victim["frame"]) is not None or len(self._examined) > 1:
            return _NOT_EXAMINED
        words = [word for word, value in page["state"].items()
                 if value != victim["state"].get(word)]
        clue = f" (they differ in: {', '.join(words)})" if words else ""
        return f"it is behind the victim in the policy's order{clue}"
