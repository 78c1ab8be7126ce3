"""Writes the script that makes any GDB load the `vm` commands and connect to one machine."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from .. import build
from ..errors import SIGNAL_BASE, Failure
from .finding import OLDEST_GDB
from .target import FLUSH_PIPES, HELD_OUTPUT_FILE, SOCKET_FILE, Target

EDITOR_SCRIPT = "faultline.gdb"
INTERRUPT_FILE = "interrupted"
_FIRST_LINE = "# Written by `faultline gdb`, and good for as long as that runs.\n"


def write_script(target: Target, settings: Mapping[str, object]) -> Path:
    """`settings` has fields of tools/gdb/faultline_gdb/settings.py; this adds the paths."""
    folder, tree = target.folder, target.machine.tree
    paths = {"tree": str(tree), "kernel": os.path.realpath(tree / target.machine.kernel),
             "socket": str(folder / SOCKET_FILE), "interrupt_file": str(folder / INTERRUPT_FILE),
             "python": sys.executable, "held_output_file": str(folder / HELD_OUTPUT_FILE),
             "flush_pipes": [str(folder / name) for name in FLUSH_PIPES]}
    settings_file, script = folder / "gdb.json", folder / "start.gdb"
    settings_file.write_text(json.dumps({**paths, **settings}))
    script.write_text(f"{_FIRST_LINE}python\n"
                      "import sys\n"
                      "if not hasattr(gdb.events, 'gdb_exiting'):\n"  # an editor picks its own GDB
                      f"    raise gdb.GdbError('Faultline needs GDB {OLDEST_GDB} or later.')\n"
                      f"sys.path.insert(0, {str(build.ROOT / 'tools/gdb')!a})\n"
                      "import faultline_gdb.startup\n"
                      f"faultline_gdb.startup.start({str(settings_file)!a})\n"
                      "end\n")
    return script


@contextmanager
def linked_for_editor(script: Path) -> Iterator[Path]:
    """Gives the script a name in the current folder, which an editor's settings can rely on."""
    link = Path(EDITOR_SCRIPT).absolute()
    if link.is_symlink() and not link.exists() and link.readlink().name == script.name:
        link.unlink()  # left by a run that was killed
    try:
        link.symlink_to(script)
    except FileExistsError:
        raise Failure(f"{EDITOR_SCRIPT} exists already; if another --listen is running in this "
                      "folder, end it or use another folder") from None
    try:
        yield link
    finally:
        link.unlink(missing_ok=True)


def run_gdb(gdb: str, script: Path, commands: Sequence[str], batch: bool) -> int:
    """Runs GDB on this terminal, and returns its exit status."""
    words = [gdb, "-quiet", "-iex", "set auto-load off", "-x", os.fspath(script)]
    if batch:
        words += ["-batch", "-nx"]
    for command in commands:
        words += ["-ex", command]

    # Ctrl-C is for GDB, which stops the machine. A handler, unlike SIG_IGN, is not inherited.
    previous = signal.signal(signal.SIGINT,
                             lambda _number, _frame: (script.parent / INTERRUPT_FILE).touch())
    try:
        with subprocess.Popen(words, stdin=subprocess.DEVNULL if batch else None,
                              env={**os.environ, "DEBUGINFOD_URLS": ""}) as process:
            try:
                status = process.wait()
            finally:
                process.terminate()
    finally:
        signal.signal(signal.SIGINT, previous)
    return status if status >= 0 else SIGNAL_BASE - status
