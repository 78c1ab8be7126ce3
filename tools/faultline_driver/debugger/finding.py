"""Finds a GDB that can run the `vm` commands, or says what is wrong with the ones that are here."""

from __future__ import annotations

import re
import shutil
import subprocess

from ..errors import MACHINE_FAILED, Failure

OLDEST_GDB = 12  # the first with gdb.events.gdb_exiting and suppress-cli-notifications

_NAMES = ("gdb-multiarch", "i686-elf-gdb", "i386-elf-gdb", "gdb")  # as in tools/setup
_QUESTIONS = ("show version", "set architecture i386", "python print('Python', 'answers')")


def _defect(gdb: str) -> str | None:
    answers = subprocess.run([gdb, "-nx", "-batch", *(f"-ex={each}" for each in _QUESTIONS)],
                             stdin=subprocess.DEVNULL, capture_output=True, text=True,
                             errors="replace")
    version = re.match(r"GNU gdb (?:\(.*\) )?\D*((\d+)\.\d+)", answers.stdout)
    if not version:
        return f"does not start: {answers.stderr.strip() or 'it names no version'}"
    if int(version[2]) < OLDEST_GDB:
        return f"is GDB {version[1]}, and Faultline needs {OLDEST_GDB} or later"
    if '"i386"' not in answers.stdout:
        return "does not know the i386: install the package gdb-multiarch"
    if "Python answers" not in answers.stdout:
        return "has no Python, in which the `vm` commands are written: install the package gdb"
    return None


def find_gdb() -> str:
    """Returns the path of the first GDB that will do."""
    complaints = []
    for path in [path for name in _NAMES if (path := shutil.which(name))]:
        defect = _defect(path)
        if not defect:
            return path
        complaints.append(f"{path} {defect}")
    raise Failure("; ".join(complaints) or
                  "GDB is not installed: install the package gdb, or see `faultline doctor`",
                  MACHINE_FAILED)
