"""Describes one boot: the virtual PC, the kernel, its options and its files."""

from __future__ import annotations

import os
from collections.abc import Sequence

from . import build
from .units import MIB

DEFAULT_MEMORY = 128 * MIB
ARGV_FILE = ".faultline/argv"


class Machine:
    """A plain description. Change its fields, then give it to `session.Session` to boot it."""

    def __init__(self) -> None:
        self.tree = build.ROOT  # the source tree that the kernel and the programs are built from
        self.kernel = build.KERNEL  # a make target in that tree
        self.options: dict[str, str] = {}  # boot options; docs/host-link.md lists them
        self.files: dict[str, bytes] = {}  # by name; the guest sees them beside the bundled ones

        self.memory = DEFAULT_MEMORY
        self.loader = "direct"  # or "grub"
        # One instruction takes one nanosecond, and idle time is skipped. None is the host's clock.
        self.icount: str | None = "shift=0,sleep=off"
        self.console = False  # the serial port is the user's terminal, and the guest's stdio
        self.display = False  # the VGA screen is a window
        self.can_power_off = True  # otherwise the kernel halts at its end, and QEMU stays
        self.can_end_early = False  # the driver can ask the kernel to stop and report
        self.qemu_arguments: list[str] = []  # a relative path in them is in the session's folder

    def set_command(self, program: str, arguments: Sequence[str] = ()) -> None:
        """Makes the kernel run a bundled program, or one of `files`, and stop when it ends."""
        words = [program, program, *arguments]
        self.files[ARGV_FILE] = b"".join(os.fsencode(word) + b"\0" for word in words)
