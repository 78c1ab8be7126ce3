"""Reads the points of a lab.ini. Release 1's tree gets a copy of this file: see release1.py."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

FULL_MARKS = 100


def read_points(rubric: Mapping[str, str]) -> dict[str, float]:
    """Takes 15, 12.5 or 100/3 for each check. Raises ValueError unless they make full marks."""
    points = {}
    for name, text in rubric.items():
        if not re.fullmatch(r"\d*\.?\d+|\d+/0*[1-9]\d*", text):
            raise ValueError(f"the rubric gives '{text}' for {name}; points are written as 15, "
                             "12.5 or 100/3, and are never negative")
        points[name] = Fraction(text)
    if sum(points.values()) != FULL_MARKS:
        raise ValueError(f"the rubric adds up to {float(sum(points.values())):.10g}; it must add "
                         f"up to {FULL_MARKS}")
    return {name: int(value) if value.denominator == 1 else round(float(value), 4)
            for name, value in points.items()}
