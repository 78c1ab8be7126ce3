"""Completes events with what earlier ones said, so that each line of a log makes sense alone."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from . import Event, address_text
from ..units import PAGE_SIZE

# The kernel sends these as whole numbers.
_FLAGS = {"accessed", "buffered", "dirty", "evictable", "hit", "present", "writable", "write"}
_NONE_IF_NEGATIVE = {"after", "hand", "slot"}

_CACHE_SPACE = 128  # it has the pages of files that nobody maps, and its pid is 0

_STATE_WORDS = ("state0", "state1", "state2")

# By the kernel's word for who asked for the eviction. {} is the policy's own reason.
_REASONS = {
    "policy": "{}",
    "released": "the policy gave it up before its frame was needed: {}",
    "buffer": "it was next to leave the buffer, which it had entered because {}",
    "advice": "a program said that it would not need it",
    "suspended": "load control suspended its process",
}


class Context:
    """Give `complete` every event, in order. `labels` names a replay's pages, by address."""

    def __init__(self, labels: Mapping[int, str]) -> None:
        self._labels = {address_text(address): label for address, label in labels.items()}
        self._is_replaying = False
        self._policy: Event = {}
        self._owners: dict[int, int] = {_CACHE_SPACE: 0}  # the pid, by space
        self._blocks: dict[int, int] = {}  # by frame, the slot that a file has for its page
        self._contents: dict[int, tuple[int, str]] = {}  # the owner and the page, by frame

    def complete(self, event: Event) -> Event:
        """Changes `event` from what the kernel sent to what the log holds, and returns it."""
        # An event that has been given other fields in the kernel is kept as it came.
        with suppress(KeyError, TypeError, ValueError):
            self._complete(event)
        return event

    def _complete(self, event: Event) -> None:
        for key in _FLAGS.intersection(event):
            event[key] = bool(event[key])
        for key in _NONE_IF_NEGATIVE.intersection(event):
            if event[key] == -1:
                event[key] = None

        name = event["event"]
        if name == "policy":
            event["state_names"] = [event.pop(word, "") for word in _STATE_WORDS]
            self._policy = event
        elif name == "space_created":
            self._owners[event["space"]] = event.pop("process")
        elif name == "replay":
            self._is_replaying = True
        elif name == "fault":
            event["page"] = address_text(int(event["address"], 16) // PAGE_SIZE * PAGE_SIZE)
        elif name == "examine":
            event["obstacle"] = event["obstacle"] or None
        elif name in ("victim", "evict"):
            self._add_reason(event)
        elif name in ("block_read", "write_back"):
            self._blocks[event["frame"]] = event["slot"]
        elif name == "frame_freed":
            self._blocks.pop(event["frame"], None)

        if name == "evict" and event["frame"] in self._blocks:
            event["block"] = self._blocks[event["frame"]]
        if "state0" in event:
            self._name_state(event)
        self._add_owner_and_page(event)
        if self._is_replaying and event.get("page") in self._labels:
            event["label"] = self._labels[event["page"]]

    def _add_reason(self, event: Event) -> None:
        why = event.get("why", "policy")
        event["policy"] = self._policy.get("name")
        event["reason"] = _REASONS.get(why, f"the kernel's reason was '{why}'").replace(
            "{}", self._policy.get("reason") or "the policy chose it")

    def _name_state(self, event: Event) -> None:
        values = [event.pop(word, 0) for word in _STATE_WORDS]
        names = self._policy.get("state_names", [])
        event["state"] = {name: value for name, value in zip(names, values) if name}

    def _add_owner_and_page(self, event: Event) -> None:
        if event.get("space") in self._owners:
            event["owner"] = self._owners[event["space"]]
        frame = event.get("frame")
        if frame is None:
            return
        if frame in self._contents:
            owner, page = self._contents[frame]
            event.setdefault("owner", owner)
            event.setdefault("page", page)
        if "owner" in event and "page" in event and event["event"] not in ("map", "soft_fault"):
            self._contents[frame] = event["owner"], event["page"]  # those two may be a sharer's
        if event["event"] == "frame_freed":
            self._contents.pop(frame, None)
