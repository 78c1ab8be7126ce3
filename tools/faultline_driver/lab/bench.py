"""What a check is given."""

from __future__ import annotations

from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from .compiler import symbols_used


class Bench(NamedTuple):
    tree: Path  # holds the student's kernel
    probe: Path
    seed: int
    random: Random  # seeded, and this check's own
    answers: dict[str, Any] | None  # the simulator's, as recorded in a student's tree

    def uses(self, path: str) -> set[str]:
        """Returns the outside symbols that one of the lab's C files refers to."""
        return symbols_used(self.tree, path)


class Partial(NamedTuple):
    """A check returns this for a share of its points, or None for all of them."""

    share: float
    text: str
    merit: float | None = None  # for the leaderboard
