"""Sets exercises. Every answer comes from the simulator, and so from the kernel's own policies."""

from __future__ import annotations

from typing import NamedTuple

from ..documents import Block
from ..simulator import Json


class Shape(NamedTuple):
    """What is the same in each student's version of a question."""

    kind: str
    policy: str
    frames: int
    length: int


class Question(NamedTuple):
    shape: Shape
    text: list[Block]  # with its conventions
    request: str  # the answer that is wanted, and how to write it
    answer: list[str]
    solution: list[Block]
    runs: list[Json]  # that the answer comes from
    blank: list[Block] = []  # to fill in, on paper


class Student(NamedTuple):
    name: str
    id: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id
