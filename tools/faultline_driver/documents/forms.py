"""Writes a document as text, Markdown, CSV or LaTeX."""

from __future__ import annotations

import csv
import io
import re
import textwrap
from collections.abc import Callable

from . import Block, Document, Heading, Table
from .latex import as_latex

_WIDTH = 80


def _text_block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{block.text}\n{('=' if block.starts_page else '-') * min(len(block.text), _WIDTH)}"
    if isinstance(block, str):
        return textwrap.fill(block, _WIDTH, break_on_hyphens=False)
    tables = []
    for rows in block.parts(_WIDTH, 2):
        widths = [max(map(len, column)) for column in zip(*rows)]
        tables.append("\n".join(
            "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
    return "\n\n".join(tables)


def as_text(document: Document) -> str:
    return "\n\n".join(map(_text_block, document)) + "\n"


def _markdown_text(text: str) -> str:
    """Also escapes what a site would turn into a link, a formula or an emoji."""
    return re.sub(r"[\\`*_\[\]<>|#~&$@]|:(?=\S)|(?<=www)\.|^[-+]", r"\\\g<0>", text)


def _markdown_block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' if block.starts_page else '##'} {_markdown_text(block.text)}"
    if isinstance(block, str):
        return _markdown_text(block)
    header, *rest = (f"| {' | '.join(map(_markdown_text, row))} |" for row in block.rows)
    return "\n".join([header, "|---" * len(block.rows[0]) + "|", *rest])


def as_markdown(document: Document) -> str:
    return "\n\n".join(map(_markdown_block, document)) + "\n"


def _csv_cell(text: str) -> str:
    """A spreadsheet would run a cell that starts as a formula does."""
    return f"'{text}" if re.match(r"[-=+@].", text) else text


def as_csv(document: Document) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    for block in document:
        text = block.text if isinstance(block, Heading) else block
        rows = text.rows if isinstance(text, Table) else [[text]]
        writer.writerows(map(_csv_cell, row) for row in rows)
    # Excel takes a file as UTF-8 only if it has the byte-order mark.
    return ("" if stream.getvalue().isascii() else "\ufeff") + stream.getvalue()


FORMS: dict[str, Callable[[Document], str]] = {
    "text": as_text, "markdown": as_markdown, "latex": as_latex, "csv": as_csv}
