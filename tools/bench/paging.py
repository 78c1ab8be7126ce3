"""What paging costs: beside Linux, as the machine grows, and in memory."""

from __future__ import annotations

from collections.abc import Callable
from statistics import median_low

from faultline_driver import units

from .systems import FAULTLINE, Figures, on_faultline, on_linux, output_of, program
from .table import Table

FRAMES = 1024
WALL_BOOTS = 5
WALL_TARGET = 0.75
FEW_IDLERS = 5
GROWTH_TARGET = 1.10
BOOKKEEPING_TARGET = 0.02

# Case: the most that it may cost as a share of Linux's instructions, and the page-sized work in it.
TARGETS: dict[str, tuple[float, list[str]]] = {
    "null-syscall": (0.50, []),
    "zero-fill": (0.60, ["floor-zero"]),
    "munmap": (0.20, []),
    "cow-copy": (0.75, ["floor-copy"]),
    "fork-tiny": (0.25, []),
    "fork-16m": (0.60, []),
    "fork-exec": (0.25, []),
    "swap-cycle": (0.33, ["floor-copy", "floor-copy"]),
    "swap-clean": (0.22, ["floor-copy"]),
}
CONTROLS = ["calibrate", "floor-zero", "floor-copy"]
SWAP_CASES = ["swap-cycle", "swap-clean"]
RESIDENT_CASES = [case for case in TARGETS if case not in SWAP_CASES]


def _every_case(system: Callable[..., Figures], realtime: bool) -> Figures:
    return {**system(CONTROLS + RESIDENT_CASES, realtime=realtime),
            **system(SWAP_CASES, FRAMES, realtime=realtime)}


def instructions() -> Table:
    """Guest instructions for one operation."""
    table = Table("Guest instructions for one operation", "floor", "Faultline", "Linux")
    ours, linux = _every_case(on_faultline, False), _every_case(on_linux, False)
    for case in CONTROLS:
        table.row(case, ["", ours[case], linux[case]], ours[case] / linux[case])
    for case, (target, work) in TARGETS.items():
        floor = sum(ours[part] for part in work) or ""
        table.row(case, [floor, ours[case], linux[case]], ours[case] / linux[case], target)
    return table


def wall() -> Table:
    """Host time for one operation. The systems take turns, so that both meet the same load."""
    table = Table(f"Wall time for one operation, in ticks of the host's TSC "
                  f"(median of {WALL_BOOTS} boots)", "Faultline", "Linux")
    boots = [(_every_case(on_faultline, True), _every_case(on_linux, True))
             for _ in range(WALL_BOOTS)]
    for case in [*CONTROLS, *TARGETS]:
        ours, linux = (median_low(figures[case] for figures in system) for system in zip(*boots))
        table.row(case, [ours, linux], ours / linux, WALL_TARGET if case in TARGETS else None)
    return table


def scaling() -> Table:
    """Whether a fault under clock costs more in a larger system."""
    table = Table("Guest instructions for one fault under clock, as the system grows",
                  "1x", "10x")
    small, large = (on_faultline(SWAP_CASES, frames, memory="512M")
                    for frames in (FRAMES, 10 * FRAMES))
    for case in SWAP_CASES:
        table.row(f"{case}, {FRAMES:,} frames", [small[case], large[case]],
                  large[case] / small[case], GROWTH_TARGET)

    small, large = ({**on_faultline(["zero-fill", "cow-copy"], idlers=idlers),
                     **on_faultline(SWAP_CASES, FRAMES, idlers=idlers)}
                    for idlers in (FEW_IDLERS, 10 * FEW_IDLERS))
    for case in small:
        table.row(f"{case}, {FEW_IDLERS} idle processes", [small[case], large[case]],
                  large[case] / small[case], GROWTH_TARGET)
    return table


def bookkeeping() -> Table:
    """The share of memory that the kernel's tables take."""
    table = Table("The kernel's tables and static data, in KiB", "tables", "memory")
    for memory in ("16M", "128M", "512M"):
        used = int(output_of([FAULTLINE, "run", "--mem", memory, program("bookkeeping")]))
        total = units.size(memory)
        table.row(f"--mem {memory}", [used // units.KIB, total // units.KIB], used / total,
                  BOOKKEEPING_TARGET)
    return table
