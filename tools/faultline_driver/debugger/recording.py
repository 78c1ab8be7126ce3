"""Records a run with QEMU, so that GDB can then move through it in both directions."""

from __future__ import annotations

import copy
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import MACHINE_FAILED, Failure, warn
from ..machine import Machine
from ..session import Session

# A recording hangs with sleep=off, so here an idle guest waits in the host's time.
_ICOUNT = "shift=0,rr={mode},rrfile={folder}/events,rrsnapshot=start"
_POLL_SECONDS = 0.01


def _escaped(path: str) -> str:
    return path.replace(",", ",,")


def _in_mode(machine: Machine, mode: str, folder: str) -> Machine:
    folder = _escaped(folder)
    changed = copy.deepcopy(machine)
    changed.icount = _ICOUNT.format(mode=mode, folder=folder)
    # QEMU 10 replays a power-off some instructions early, and so quits before GDB's last stop.
    changed.can_power_off = False
    changed.qemu_arguments += ["-drive", f"file={folder}/snapshots.qcow2,if=none,id=snapshots"]
    # An accelerator for Windows guests. QEMU 7.2 deadlocks in its reset during reverse-continue.
    changed.qemu_arguments += ["-global", "apic.vapic=off"]
    return changed


def _make_snapshot_disk(folder: str) -> None:
    try:
        subprocess.run(["qemu-img", "create", "-q", "-f", "qcow2",
                        Path(folder, "snapshots.qcow2"), "1M"], check=True)
    except FileNotFoundError:
        raise Failure("--record needs qemu-img: install the package qemu-utils",
                      MACHINE_FAILED) from None
    except subprocess.CalledProcessError:
        raise Failure("qemu-img could not make the recording's disk", MACHINE_FAILED) from None


class _Monitor:
    """QEMU's machine protocol, over two named pipes."""

    def __init__(self, machine: Machine, folder: str) -> None:
        self._path = os.path.join(folder, "monitor")
        for end in ("in", "out"):
            os.mkfifo(f"{self._path}.{end}")
        machine.qemu_arguments += ["-chardev", f"pipe,id=monitor,path={_escaped(self._path)}",
                                   "-qmp", "chardev:monitor"]

    def stop(self, once_halted: bool) -> int:
        """Stops the machine, and returns the number of instructions that it has run."""
        with open(f"{self._path}.in", "w") as requests, open(f"{self._path}.out") as replies:
            def ask(command: str, arguments: Mapping[str, str] = {}) -> Any:
                print(json.dumps({"execute": command, "arguments": arguments}), file=requests,
                      flush=True)
                for reply in map(json.loads, replies):
                    if "return" in reply:
                        return reply["return"]
                    if "error" in reply:
                        break
                raise Failure(f"QEMU did not answer `{command}` while recording", MACHINE_FAILED)

            ask("qmp_capabilities")
            while once_halted and "HLT=1" not in ask("human-monitor-command",
                                                     {"command-line": "info registers"}):
                time.sleep(_POLL_SECONDS)
            ask("stop")
            return int(ask("query-replay")["icount"])


def _record(machine: Machine, folder: str) -> int | None:
    """Returns the number of instructions in the recording, unless QEMU ended by itself."""
    monitor = _Monitor(machine, folder)
    with Session(machine) as session, ThreadPoolExecutor() as background:
        warn("recording the run; Ctrl-C ends the recording early")
        try:
            report = session.wait()
        except KeyboardInterrupt:
            # A full link would hold QEMU up, so something has to go on reading it.
            background.submit(session.wait)
            has_ended = False
        else:
            if report.outcome in ("qemu-failed", "usage"):
                report.exit_status()
            if session.process.poll() is not None:
                return None
            has_ended = True
        try:
            return monitor.stop(once_halted=has_ended)
        finally:
            session.stop()
            session.process.wait()  # QEMU completes the file as it exits


@contextmanager
def recorded(machine: Machine) -> Iterator[tuple[Machine, int | None]]:
    """Runs the machine to its end, or to Ctrl-C.

    Yields a machine that plays that run again, and the instruction at which it ends.
    """
    with tempfile.TemporaryDirectory(prefix="faultline-recording-") as folder:
        _make_snapshot_disk(folder)
        length = _record(_in_mode(machine, "record", folder), folder)
        yield _in_mode(machine, "replay", folder), length
