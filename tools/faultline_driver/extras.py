"""Refuses, in one line, what needs an extra that the kernel is built without."""

from __future__ import annotations

import os
from pathlib import Path

from .errors import Failure

# For each boot option that the driver sets: its extra, and what the user asked for.
_OPTIONS = {
    "allocation": ("allocation", "--allocation"),
    "buffer-high": ("buffer", "--buffer"),
    "cluster": ("cluster", "--cluster"),
    "disk": ("disk", "--disk"),
    "events": ("events", "an event log"),
    "fork": ("eager-fork", "--fork"),
    "live-map": ("vga", "--vga"),
    "load-control": ("load-control", "--load-control"),
    "lock-limit": ("lock", "--lock-limit"),
    "log-refused": ("glibc", "--log-refused"),
    "prefetch": ("prefetch", "--prefetch"),
    "profile": ("profile", "a profile of the faults"),
    "raw": ("raw", "--raw"),
    "text": ("files", "shared text"),
    "trace": ("tracer", "tracing"),
}


def missing(extra: str, tree: Path) -> str | None:
    """Returns the extra if its folder is absent, or else an absent one that it needs."""
    folder = tree / "kernel/extras" / extra
    if not os.path.isdir(folder):
        return extra
    needs = (folder / "needs").read_text().split() if os.path.exists(folder / "needs") else []
    return next(filter(None, (missing(other, tree) for other in needs)), None)


def require(extra: str, wish: str, tree: Path) -> None:
    """`wish` is what the user asked for, in a few words."""
    absent = missing(extra, tree)
    if absent:
        raise Failure(f"{wish} needs kernel/extras/{absent}, and this kernel is built without it")


def require_for_options(options: dict[str, str], tree: Path) -> None:
    for key in options:
        if key in _OPTIONS:
            require(*_OPTIONS[key], tree)
