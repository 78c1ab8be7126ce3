"""The textbook's best page size, from the memory that paging itself wastes.

A process of s bytes, with pages of p bytes and page-table entries of e bytes, spends s*e/p
on its table and leaves p/2 empty in its last page. The sum is least at p = sqrt(2*s*e).
"""

from __future__ import annotations

import argparse
import math

from ...units import MIB, format_size
from .. import style
from ..data import Data, column
from ...units import positive_size

EXAMPLE = """
faultline plot page-overhead --process 1M --entry 8
"""

_DOUBLINGS = 3  # on either side of the best size
_CURVES = {"total_bytes": "total", "table_bytes": "page table",
           "unused_bytes": "empty part of a page"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--process", metavar="SIZE", type=positive_size, default=MIB,
                        help="the size of the process (default: 1M)")
    parser.add_argument("--entry", metavar="SIZE", type=positive_size, default=8,
                        help="the size of a page-table entry (default: 8)")


def measure(arguments: argparse.Namespace) -> Data:
    best_shift = round(math.log2(2 * arguments.process * arguments.entry) / 2)
    rows = []
    for shift in range(max(0, best_shift - _DOUBLINGS), best_shift + _DOUBLINGS + 1):
        size = 1 << shift
        table, unused = arguments.process * arguments.entry / size, size / 2
        rows.append({"page_size": size, "table_bytes": table, "unused_bytes": unused,
                     "total_bytes": table + unused})
    return Data("The memory that paging wastes",
                f"A process of {format_size(arguments.process)}, with page-table entries of "
                f"{format_size(arguments.entry)}", rows)


def draw(data: Data) -> style.Figure:
    figure, [axes] = style.new_figure(data)
    sizes = column(data.rows, "page_size")
    for index, (name, label) in enumerate(_CURVES.items()):
        style.draw_series(axes, index, label, sizes, column(data.rows, name), zorder=9 - index)
    style.page_size_axis(axes, sizes, ticks=len(sizes))
    style.bytes_axis(axes, max(column(data.rows, "total_bytes")))
    axes.set_ylabel("Bytes wasted")

    best = min(data.rows, key=lambda row: float(row["total_bytes"]))
    style.point_out(axes, f"least with pages of {format_size(best['page_size'])}",
                    best["page_size"], best["total_bytes"], (0, 60))
    return style.finish(figure)
