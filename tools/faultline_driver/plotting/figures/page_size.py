"""The page-size trade-off, measured on an address trace.

With the same memory, small pages fault often on data that is read in order, and need a
long page table. Large pages fill the memory with neighbours that are never used. The default
trace is a model of a program that scans an array while it looks up scattered records.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from ... import reference_strings, simulator
from ...errors import Failure
from ...units import KIB, PAGE_SIZE, format_size
from .. import style, sweep
from ..data import Data, Row, column, counted, grouped
from ..progress import run_jobs
from ..source import Source, add_source_arguments, source_from
from ...units import positive_size

EXAMPLE = """
faultline plot page-size
faultline plot page-size --memory 1M --sizes 1K,4K,16K,64K --file gcc.trace
"""

_SMALLEST_SHIFT = 6  # 64 bytes, a cache line
_LEAST_FRAMES = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser, page_size=False)
    parser.add_argument("--memory", metavar="SIZE", type=positive_size,
                        help="the same for each page size (default: up to half of what is used)")
    parser.add_argument("--sizes", metavar="LIST", action="extend",
                        type=lambda text: [positive_size(part.strip()) for part in text.split(",")],
                        help="such as 512,4K,32K (default: from 64 to a quarter of the memory)")
    sweep.add_policy_arguments(parser, "lru,opt")


def _model_addresses() -> Iterator[int]:
    """A scan of a 1M array, which favours large pages, and 48 records, which favour small ones."""
    array, heap = 0x1000_0000, 0x2000_0000
    scanned = range(array, array + 1024 * KIB, 32)
    for address, record in zip(scanned, reference_strings.no_locality(pages=48, seed=0)):
        yield address
        yield heap + record * 20 * KIB


def _model() -> Source:
    trace = "".join(f"{address:#x} R\n" for address in _model_addresses())
    return Source("An array scan and scattered records", content=trace.encode())


def _default_memory(pages: int) -> int:
    """Returns a power of two that holds from a quarter to a half of the pages."""
    return PAGE_SIZE << (max(pages // 2, _LEAST_FRAMES).bit_length() - 1)


def _sizes_for(memory: int, chosen: list[int] | None) -> list[int]:
    shifts = range(_SMALLEST_SHIFT, (memory // _LEAST_FRAMES).bit_length())
    sizes = sorted(set(chosen or [1 << shift for shift in shifts]))
    if not sizes:
        raise Failure(f"--memory {format_size(memory)} is too small for the default --sizes")
    if sizes[-1] > memory:
        raise Failure(f"a page of {format_size(sizes[-1])} does not fit in a --memory of "
                      f"{format_size(memory)}")
    return sizes


def measure(arguments: argparse.Namespace) -> Data:
    policies = sweep.policies_from(arguments)
    source = source_from(arguments, _model)
    survey = source.survey(f"--page-size={PAGE_SIZE}")
    if not survey["page_size"]:
        raise Failure("this figure needs addresses, and the input holds page numbers")
    memory = arguments.memory or _default_memory(survey["pages"])

    def simulate(job: tuple[str, int]) -> Row:
        policy, size = job
        frames = memory // size
        report = source.simulate(f"--policy={policy}", f"--page-size={size}",
                                 f"--frames={min(frames, simulator.MOST_FRAMES)}",
                                 *sweep.run_options(arguments))
        return {"policy": policy, "page_size": size, "frames": frames,
                "references": report["references"], "faults": report["faults"],
                "bytes_loaded": report["faults"] * size,
                "pages": report["pages"], "footprint_bytes": report["pages"] * size}

    jobs = [(policy, size) for policy in policies for size in _sizes_for(memory, arguments.sizes)]
    return Data("The page-size trade-off",
                f"{source.name}: {counted(survey['references'], 'reference')} in "
                f"{format_size(memory)} of memory", run_jobs("Simulating", simulate, jobs))


def draw(data: Data) -> style.Figure:
    figure, [faults, table, footprint] = style.new_figure(data, 3)
    sweep.draw_policies(faults, data.rows, "page_size", "faults")
    # The other two panels are facts of the trace, the same under any policy.
    rows = next(iter(grouped(data.rows, "policy").values()))
    for axes, name in ((table, "pages"), (footprint, "footprint_bytes")):
        style.draw_series(axes, 0, name, column(rows, "page_size"), column(rows, name),
                          color=style.MUTED)

    for axes, title in ((faults, "Page faults"), (table, "Page-table entries in use"),
                        (footprint, "Memory to hold every page")):
        axes.set_title(title)
        style.page_size_axis(axes, column(rows, "page_size"), ticks=6)
    for axes, name in ((faults, "faults"), (table, "pages")):
        axes.set_ylim(0, 1.05 * max(column(data.rows, name)))
        style.count_axis(axes.yaxis, "")
    style.bytes_axis(footprint, max(column(rows, "footprint_bytes")))
    return style.finish(figure)
