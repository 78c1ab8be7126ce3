"""Shows a comparison, which docs/compare.md describes as JSON, as tables of text."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence

from ..simulator import Json
from ..units import KIB


def print_comparison(comparison: Json) -> None:
    unlimited = comparison["unlimited"]
    print(f"With all the frames, {os.path.basename(comparison['command'][0])} takes "
          f"{unlimited['faults']:,} faults, and uses {unlimited['peak_resident']:,} frames.")
    _print_counts(comparison, "Faults")
    _print_counts(comparison, "Writes")
    _print_profile(comparison["profile"])
    for note in comparison["notes"]:
        print(f"\n{note}")


def _print_counts(comparison: Json, title: str) -> None:
    """A run that ended in another way than the first has its ending in place of its count."""
    rows: dict[str, list[str]] = {}
    for run in comparison["runs"]:
        is_whole = run["ending"] == comparison["unlimited"]["ending"]
        rows.setdefault(run["policy"], []).append(
            f"{run[title.lower()]:,}" if is_whole else run["ending"])
    heading = [title, *(f"{frames:,} frames" for frames in comparison["frames"])]
    _print_table([heading, *([policy, *cells] for policy, cells in rows.items())],
                 right=range(1, len(heading)))


def _print_profile(profile: Json) -> None:
    def share(entry: Json) -> list[str]:
        return [f"{entry['faults']:,}", f"{entry['faults'] / profile['faults']:.0%}"]

    if not (profile["faults"] and profile["lines"]):
        return
    print(f"\nWhere the {profile['faults']:,} faults are, under {profile['policy']} with "
          f"{profile['frames']:,} frames:")
    _print_table([["Faults", "Share", "Line", "Mostly on", "Source"],
                  *([*share(line), _place(line), line["mostly_on"], line["text"] or ""]
                    for line in profile["lines"])], right=[0, 1])
    _print_table([["Faults", "Share", "Size", "Variable", "Mostly at"],
                  *([*share(data), _size(data["size"]), data["name"], _place(data["mostly_at"])]
                    for data in profile["variables"])], right=[0, 1, 2])


def _place(line: Json) -> str:
    function = _shorten(line["function"], 30)  # a C++ name can fill many lines
    return (f"{function} ({os.path.basename(line['file'])}:{line['line']})" if line["file"]
            else function)


def _size(size: int | None) -> str:
    return "" if size is None else f"{size} B" if size < KIB else f"{round(size / KIB):,} KiB"


def _shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[:width - 3] + "..."


def _print_table(rows: list[list[str]], right: Sequence[int]) -> None:
    """A last column of text is cut to fit the terminal."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    room = shutil.get_terminal_size((200, 0)).columns - sum(width + 2 for width in widths[:-1])
    print()
    for row in rows:
        print("  ".join(cell.rjust(width) if column in right else
                        cell.ljust(width) if column < len(row) - 1 else
                        _shorten(cell, max(room, 24))
                        for column, (cell, width) in enumerate(zip(row, widths))).rstrip())
