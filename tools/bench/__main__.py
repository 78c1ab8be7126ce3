"""Runs the parts of the benchmark that the arguments name, or all. Exits with 1 on a miss."""

import sys

from faultline_driver.errors import Failure, warn

from . import gdb_stops, loads, paging, student_loop

PARTS = {
    "loads": loads.beside_release_1,
    "switches": loads.switches,
    "instructions": paging.instructions,
    "wall": paging.wall,
    "scaling": paging.scaling,
    "bookkeeping": paging.bookkeeping,
    "loop": student_loop.loop,
    "gdb": gdb_stops.stops,
}


def main(names: list[str]) -> int:
    for name in names:
        if name not in PARTS:
            raise Failure(f"unknown part '{name}'; the parts are {', '.join(PARTS)}")
    misses = [f"{name}: {row}" for name in names or PARTS for row in PARTS[name]().misses]
    print("\nTargets missed:" if misses else "\nEvery target is met.", *misses, sep="\n  ")
    return 1 if misses else 0


try:
    sys.exit(main(sys.argv[1:]))
except Failure as failure:
    warn(str(failure))
    sys.exit(failure.status)
