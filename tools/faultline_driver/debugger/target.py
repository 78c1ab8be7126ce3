"""A machine that waits for GDB on a socket in its private folder."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import MACHINE_FAILED, Failure
from ..machine import Machine
from ..session import Session

SOCKET_FILE = "gdb.sock"
FLUSH_PIPES = ("flush-request", "flush-reply")
HELD_OUTPUT_FILE = "held-output"
_POLL_SECONDS = 0.01


def _open_pipe(path: Path) -> int:
    os.mkfifo(path)
    return os.open(path, os.O_RDWR)


class Target(Session):
    """With `silent`, all that the kernel sends is thrown away."""

    def __init__(self, machine: Machine, stdin: int | None, silent: bool) -> None:
        machine.qemu_arguments += [
            "-S", "-chardev", f"socket,id=gdb,path={SOCKET_FILE},server=on,wait=off",
            "-gdb", "chardev:gdb"]
        super().__init__(machine, stdin=stdin)
        self._silent = silent

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Passes the guest's input and output on in the background, once GDB can connect."""
        while not (self.folder / SOCKET_FILE).exists():
            if self.process.poll() is not None:
                self.wait().exit_status()
                raise Failure("QEMU ended before GDB could connect", MACHINE_FAILED)
            time.sleep(_POLL_SECONDS)

        self._request, self._reply = (_open_pipe(self.folder / name) for name in FLUSH_PIPES)
        thread = threading.Thread(target=self._listen, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self.process.kill()
            thread.join()
            os.close(self._request)
            os.close(self._reply)

    def _listen(self) -> None:
        if not self._silent:
            with suppress(BrokenPipeError):
                self.wait()
        # Read on, or QEMU would wait for room in the pipe.
        while self._select([self._link], []) and os.read(self._link, 1 << 16):
            pass

    def _write(self, descriptor: int, data: bytes) -> None:
        """While GDB draws the whole screen, it makes this file, and prints it at the next stop."""
        try:
            with open(self.folder / HELD_OUTPUT_FILE, "r+b") as held:
                held.seek(0, os.SEEK_END)
                held.write(data)
        except FileNotFoundError:
            super()._write(descriptor, data)

    def _select(self, readers: list[int], writers: list[int]) -> list[int]:
        """At each stop, GDB asks to be told when all that the guest has sent is printed."""
        if self._link not in readers:
            return super()._select(readers, writers)
        while (ready := super()._select([*readers, self._request], writers)) == [self._request]:
            os.write(self._reply, os.read(self._request, 1))
        return [reader for reader in ready if reader != self._request]
