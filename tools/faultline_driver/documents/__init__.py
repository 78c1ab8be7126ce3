"""A document of headings, paragraphs and tables, which can be written in several forms.

All that it holds is plain text. Each form escapes it, so no text can turn into markup.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Union


class Heading(NamedTuple):
    text: str
    starts_page: bool = False


class Table(NamedTuple):
    rows: list[list[str]]  # the first is the header, and the first cell of each names it

    def parts(self, width: int, gap: int) -> Iterator[list[list[str]]]:
        """Cuts it into tables of at most `width` characters, with `gap` for each column."""
        widths = [max(map(len, column)) + gap for column in zip(*self.rows)]
        first = 1
        while first < len(widths):
            end = first + 1
            while end < len(widths) and widths[0] + sum(widths[first:end + 1]) <= width:
                end += 1
            yield [[row[0], *row[first:end]] for row in self.rows]
            first = end


Block = Union[Heading, Table, str]
Document = Sequence[Block]
