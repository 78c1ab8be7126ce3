"""The textbook's table of a run, as part of a document."""

from __future__ import annotations

import re

from . import Block, Heading, Table
from ..simulator import Json, runs_of


def worked_table(run: Json, columns: int | None = None) -> list[Block]:
    """Returns the table, or its first columns, and the legend of its marks."""
    rows = [row[:None if columns is None else 1 + columns] for row in run["table"]["rows"]]
    legend = re.sub("   +", "; ", run["table"]["legend"])
    return [Table(rows), *([f"Marks: {legend}."] if legend else [])]


def report_document(report: Json) -> list[Block]:
    """Takes what the simulator gives for --json --table."""
    return [block for run in runs_of(report) for block in [
        Heading(run["table"]["title"]), *worked_table(run),
        f"References: {run['references']}. Hits: {run['hits']}. Faults: {run['faults']}. "
        f"Write-backs: {run['writebacks']}."]]
