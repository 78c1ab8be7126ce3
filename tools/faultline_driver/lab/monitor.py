"""Limits a boot by the guest's own progress, through QEMU's monitor.

The kernel runs with interrupts off, so its timer cannot end a loop in it. From outside, the count
of instructions shows a kernel that spins, and a watchdog card that runs on guest time shows one
that sleeps for ever. Either gets a non-maskable interrupt, and so panics with a backtrace.
"""

from __future__ import annotations

import json
import os
import select
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

WATCHDOG_SECONDS = 30
_START_WATCHDOG = "o /b 0x443 0"  # the iB700 card's longest setting
_POLL_SECONDS = 0.05
_POLLS_FOR_BACKTRACE = 60


class _Finished(Exception):
    """The boot is over."""


class Monitor(threading.Thread):
    """Give QEMU `arguments`, then call `watch`. QEMU waits for that before it starts the CPU."""

    def __init__(self, folder: Path, instructions: int) -> None:
        super().__init__(daemon=True)
        self.booted = False  # QEMU came up, and the guest has run
        self.limit_hit = ""  # "instructions" or "time"
        self.shutdown = ""  # QEMU's reason, such as "guest-reset"
        self.problem = ""  # what QEMU refused
        self._instructions = instructions
        self._finished = threading.Event()
        self._pending = b""

        pipes = [folder / "monitor.in", folder / "monitor.out"]
        for pipe in pipes:
            os.mkfifo(pipe, 0o600)
        self._commands, self._replies = (os.open(pipe, os.O_RDWR) for pipe in pipes)
        path = str(folder / "monitor").replace(",", ",,")
        self.arguments = ["-S", "-chardev", f"pipe,id=monitor,path={path}",
                          "-qmp", "chardev:monitor",
                          "-device", "ib700", "-action", "watchdog=pause",
                          # QEMU can hang if it quits in the middle of a monitor command.
                          "-action", "shutdown=pause"]

    def watch(self, stop_machine: Callable[[], None]) -> None:
        self._stop_machine = stop_machine
        self.start()

    def close(self) -> None:
        self._finished.set()
        if self.is_alive():
            os.write(self._replies, b"{}\n")  # wakes the thread
            self.join()
        os.close(self._commands)
        os.close(self._replies)

    def run(self) -> None:
        try:
            self._receive()  # the greeting
            self._ask("qmp_capabilities")
            self._ask("human-monitor-command", {"command-line": _START_WATCHDOG})
            self.booted = True
            self._ask("cont")
            while not self.limit_hit:
                self._pause()
                if self._ask("query-replay")["icount"] > self._instructions:
                    self.limit_hit = "instructions"
            self._ask("inject-nmi")
            self._ask("cont")
            for _ in range(_POLLS_FOR_BACKTRACE):
                self._pause()
            self._stop_machine()
        except _Finished:
            if self.problem or self.shutdown:
                self._stop_machine()

    def _pause(self) -> None:
        if self._finished.wait(_POLL_SECONDS):
            raise _Finished

    def _ask(self, command: str, arguments: dict[str, str] | None = None) -> Any:
        request = {"execute": command, "arguments": arguments or {}}
        os.write(self._commands, json.dumps(request).encode() + b"\n")
        while True:
            reply = self._receive()
            if reply.get("event") == "WATCHDOG":
                self.limit_hit = self.limit_hit or "time"
            if reply.get("event") == "SHUTDOWN":
                self.shutdown = reply["data"]["reason"]
                raise _Finished
            if "return" in reply:
                return reply["return"]
            if "error" in reply:
                self.problem = f"its monitor refused {command}: {reply['error'].get('desc')}"
                raise _Finished

    def _receive(self) -> dict[str, Any]:
        while b"\n" not in self._pending:
            select.select([self._replies], [], [])
            self._pending += os.read(self._replies, 4096)
        if self._finished.is_set():
            raise _Finished
        line, _, self._pending = self._pending.partition(b"\n")
        reply: dict[str, Any] = json.loads(line)
        return reply
