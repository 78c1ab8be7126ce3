"""The MACHINE options that several subcommands share, and the boot options that they become."""

from __future__ import annotations

import argparse
import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Collection

from . import units
from .build import ROOT
from .errors import Failure
from .machine import DEFAULT_MEMORY, Machine
from .units import GIB, MIB, PAGE_SIZE, format_size

BootOptions = dict[str, str]
Parser = Callable[[str], BootOptions]

PROGRAM_FRAMES = 8  # the fewest that a program may have
LEAST_MEMORY = 8 * MIB
MOST_MEMORY = 3 * GIB
MOST_FRAMES = MOST_MEMORY // PAGE_SIZE
DISK_LATENCIES = {"ram": 0, "ssd": 100_000, "hdd": 5_000_000}
LONGEST_LATENCY = 10**9

# Boot options are separated by spaces, and GRUB rewrites quotes and backslashes.
_WORD = r"[A-Za-z0-9_.,:=+/@%-]+"


def _number(key: str, lowest: int, highest: int = MOST_FRAMES) -> Parser:
    return lambda text: {key: str(units.whole_number(lowest, highest)(text))}


def _pages(key: str) -> Parser:
    return lambda text: {key: str(units.pages(text))}


def _choice(key: str, *choices: str) -> Parser:
    def parse(text: str) -> BootOptions:
        if text not in choices:
            raise ArgumentTypeError(f"'{text}' is not one of {', '.join(choices)}")
        return {key: text}
    return parse


def _policy(text: str) -> BootOptions:
    if not re.fullmatch(_WORD, text):
        raise ArgumentTypeError(f"'{text}' is not of the form NAME[:KEY=VALUE,...]")
    return {"policy": text}


def _disk(text: str) -> BootOptions:
    try:
        latency = DISK_LATENCIES[text] if text in DISK_LATENCIES else units.nanoseconds(text)
    except ArgumentTypeError:
        raise ArgumentTypeError(
            f"'{text}' is not ram, ssd, hdd or a latency such as 250us or 2ms") from None
    if latency > LONGEST_LATENCY:
        raise ArgumentTypeError(f"'{text}' is longer than the limit of 1s")
    return {"disk": str(latency), "time-faults": "1"}  # whoever names a disk wants its cost


def _buffer(text: str) -> BootOptions:
    match = re.fullmatch(r"([0-9]{1,6}):([0-9]{1,6})", text)
    if not match or int(match[1]) > int(match[2]):
        raise ArgumentTypeError(f"'{text}' is not LOW:HIGH, two counts of frames such as 4:16")
    return {"buffer-low": str(int(match[1])), "buffer-high": str(int(match[2]))}


def _kernel_option(text: str) -> BootOptions:
    key, _, value = text.partition("=")
    if not (key and value and re.fullmatch(_WORD, text)):
        raise ArgumentTypeError(f"'{text}' is not KEY=VALUE without spaces or quotes")
    return {key: value}


def _memory(text: str) -> int:
    size = units.size(text)
    if not LEAST_MEMORY <= size <= MOST_MEMORY or size % MIB:
        raise ArgumentTypeError(f"'{text}' is not a whole number of megabytes from "
                                f"{format_size(LEAST_MEMORY)} to {format_size(MOST_MEMORY)}")
    return size


# The options that only the kernel acts on: flag, its value's name, its parser, help.
KERNEL_OPTIONS: list[tuple[str, str, Parser, str]] = [
    ("--policy", "NAME[:KEY=VALUE,...]", _policy,
     "replacement policy; `faultline policies` lists them (default: clock)"),
    ("--frames", "N", _number("frames", 1),
     f"frames for user pages, at least {PROGRAM_FRAMES} (default: all)"),
    ("--swap", "SIZE", _pages("swap"),
     "swap area, which is a part of --mem (default: half of usable memory)"),
    ("--disk", "ram|ssd|hdd|LATENCY", _disk,
     "time that a swap request takes: none, 100us, 5ms, or as given (default: ram)"),
    ("--load-control", "none|working-set|pff",
     _choice("load-control", "none", "working-set", "pff"),
     "suspend processes when memory is overcommitted (default: none)"),
    ("--allocation", "global|equal|proportional|priority",
     _choice("allocation", "global", "equal", "proportional", "priority"),
     "one pool of frames for all, or a share for each process (default: global)"),
    ("--min-frames", "N", _number("min-frames", PROGRAM_FRAMES),
     f"frames that each process is guaranteed under local allocation (default: {PROGRAM_FRAMES})"),
    ("--buffer", "LOW:HIGH", _buffer,
     "keep between LOW and HIGH frames free (default: off)"),
    ("--prefetch", "N", _number("prefetch", 0, 16),
     "with a page from swap, read up to N that follow it, 0 to 16 (default: 0)"),
    ("--cluster", "N", _number("cluster", 1, 16),
     "write up to N pages in one request, 1 to 16 (default: 1)"),
    ("--fork", "cow|eager", _choice("fork", "cow", "eager"),
     "share pages until they are written, or copy them at once (default: cow)"),
    ("--lock-limit", "N", _number("lock-limit", 0),
     "pages that mlock may hold in memory (default: half of the frames)"),
    ("--raw", "SIZE", _pages("raw"),
     "a region of the ramdisk, outside swap, that programs manage (default: none)"),
    ("--kernel-option", "KEY=VALUE", _kernel_option,
     "pass a boot option as it is; may be repeated"),
]


def add_machine_arguments(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """Declares the MACHINE options, less those of KERNEL_OPTIONS whose flags are in `without`."""
    group = parser.add_argument_group("machine")
    for flag, metavar, parse, text in KERNEL_OPTIONS:
        if flag not in without:
            group.add_argument(flag, metavar=metavar, type=parse, help=text,
                               dest="boot_options", action="append", default=[])
    group.add_argument("--log-refused", dest="boot_options", action="append_const",
                       const={"log-refused": "1"}, help="report each system call that is refused")
    group.add_argument("--mem", metavar="SIZE", type=_memory, default=DEFAULT_MEMORY,
                       help=f"the machine's memory (default: {format_size(DEFAULT_MEMORY)})")
    group.add_argument("--boot", choices=["direct", "grub"], default="direct",
                       help="QEMU's own loader, or GRUB from an ISO (default: direct)")
    group.add_argument("--realtime", action="store_true",
                       help="follow the host's clock; the run is then not repeatable")


def machine_from(arguments: argparse.Namespace, least_frames: int = PROGRAM_FRAMES) -> Machine:
    """Returns the machine that the options describe, or fails if they do not fit together.

    With fewer `least_frames` than a program needs, it is for a replay, which may use any policy.
    """
    machine = Machine()
    machine.memory = arguments.mem
    machine.loader = arguments.boot
    if arguments.realtime:
        machine.icount = None
    for options in arguments.boot_options or []:
        machine.options.update(options)
    check_sizes(machine, least_frames)
    _check_shares(machine.options)
    if "policy" in machine.options and least_frames >= PROGRAM_FRAMES:
        _check_policy(machine.options["policy"])
    return machine


def _check_shares(options: BootOptions) -> None:
    has_shares = (options.get("allocation", "global") != "global"
                  or options.get("load-control") == "pff")
    if "min-frames" in options and not has_shares:
        raise Failure("--min-frames needs a share for each process: "
                      "add --allocation equal, proportional or priority")


def _check_policy(text: str) -> None:
    """The kernel checks too. The simulator explains better, but may need to be built first."""
    if text == "opt" or not (ROOT / f"kernel/policy/{text}.c").exists():
        from .policies import check_policy

        check_policy(text)


def check_sizes(machine: Machine, least_frames: int) -> None:
    counts = {key: int(value) for key, value in machine.options.items() if value.isdigit()}
    if counts.get("frames", least_frames) < least_frames:
        raise Failure(f"--frames {counts['frames']} is too few: a program needs at least "
                      f"{least_frames}, because one instruction can touch six pages")
    for key in ("swap", "raw", "frames"):
        size = counts.get(key, 0) * PAGE_SIZE
        if size >= machine.memory:
            value = counts[key] if key == "frames" else format_size(size)
            raise Failure(f"--{key} {value} does not fit in the machine's "
                          f"{format_size(machine.memory)} of memory; lower it, or raise --mem")
