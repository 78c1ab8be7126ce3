"""Say what this system lacks, and how to get it.

Looks for each tool that a command needs and checks its version, then boots the
kernel once. Installs nothing. Exits with 0 if all is well, and with 1 if not.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
from typing import NamedTuple

from .. import VERSION, build, link
from ..debugger.finding import OLDEST_GDB
from ..errors import Failure
from ..machine import Machine
from ..session import boot

EXAMPLE = "faultline doctor"

_GROUPS = ["build", "run", "iso", "tools"]  # of tools/packages.txt
_OPTIONAL_GROUP = "vga"
_BOOT_SECONDS = 60

# By a word in a program's name: the oldest version that can work, and the oldest that is tested.
_VERSIONS = {
    "make": ("4.2", "4.3"),
    "python": ("3.9", "3.11"),
    "gcc": ("0", "12"),
    "clang": ("0", "14"),
    "qemu": ("0", "7.2"),
    "gdb": (str(OLDEST_GDB), "13"),
}


class _Row(NamedTuple):
    state: str
    package: str
    text: str


def add_arguments(_parser: argparse.ArgumentParser) -> None:
    pass


def run(_arguments: argparse.Namespace) -> int:
    print(f"faultline {VERSION}, in {build.ROOT}\n")
    rows = [_judge(*line.split("|")) for line in _list_packages()]
    for row in rows:
        _print_row(row)
    problem = _try_boot()
    _print_row(_Row("FAILED" if problem else "ok", "a test boot", problem or "ran a program"))

    missing, old = (" ".join(dict.fromkeys(row.package for row in rows if row.state == state))
                    for state in ("MISSING", "TOO OLD"))
    if old:
        print(f"\nToo old: {old}. {build.ROOT}/docs/setup.md lists the versions that work, and "
              "has a container with them.")
    if not missing:
        print("\nNo package that is needed is missing.")
    elif shutil.which("apt-get"):
        print(f"\nTo get what is missing:\n  {'sudo ' if os.geteuid() else ''}apt-get install "
              f"{missing}")
    else:
        print(f"\nThose are Debian's names. {build.ROOT}/docs/setup.md has other systems'.")
    return 1 if missing or old or problem else 0


def _print_row(row: _Row) -> None:
    print(f"  {row.state:<9}{row.package:<22}{row.text}", flush=True)


def _list_packages() -> list[str]:
    return subprocess.run([build.ROOT / "tools/setup", "--list", *_GROUPS, _OPTIONAL_GROUP],
                          env={**os.environ, "FAULTLINE_PYTHON": sys.executable},
                          stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()


def _judge(state: str, package: str, group: str, purpose: str, program: str) -> _Row:
    """Takes the fields of a line of `tools/setup --list`."""
    text = f"for {purpose}"
    if state == "unavailable":
        return _Row("absent", package, f"{text}; Debian has none for this processor")
    if state == "missing" and group == _OPTIONAL_GROUP:
        return _Row("optional", package, f"{text} (not installed)")
    if state == "missing":
        return _Row("MISSING", package, text)

    state = "absent" if state == "replaced" else "ok"
    if not program:
        return _Row(state, package, text)
    name, version = os.path.basename(program), _version_of(program)
    text += f"{'; using' if state == 'absent' else ':'} {name} {version}".rstrip()
    oldest, tested = next((limits for word, limits in _VERSIONS.items()
                           if version and word in name), ("", ""))
    if _numbers(version) < _numbers(oldest):
        return _Row("TOO OLD", package, f"{text}, but {oldest} or later is needed")
    if _numbers(version) < _numbers(tested):
        text += f", older than the {tested} that is tested"
    return _Row(state, package, text)


def _version_of(program: str) -> str:
    """Returns the program's own version, and not its packager's, which is in parentheses."""
    try:
        text = subprocess.run([program, "--version"], stdin=subprocess.DEVNULL, text=True,
                              errors="replace", capture_output=True).stdout
    except OSError:
        return ""
    found = re.search(r"(?<= )\d+(\.\d+)+", re.sub(r"\(.*?\)", "", text))
    return found[0] if found else ""


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _try_boot() -> str | None:
    """Returns what went wrong, if anything did."""
    machine = Machine()
    machine.set_command("echo", ["well"])
    output = bytearray()
    try:
        status = boot(machine, {link.STDOUT: output.extend}, timeout=_BOOT_SECONDS).exit_status()
    except Failure as failure:
        return str(failure) or "the kernel refused to run a program"
    if (status, bytes(output)) != (0, b"well\n"):
        return f"`echo well` printed {bytes(output)!r} and exited with {status}"
    return None
