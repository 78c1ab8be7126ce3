"""Gives the guest its standard input, a block for each request. See docs/host-link.md."""

from __future__ import annotations

import os
from pathlib import Path

BLOCK_SIZE = 16384


class InputFeeder:
    """Reads from `source` only while the guest waits for input."""

    def __init__(self, source: int, disk: Path) -> None:
        self.source = source
        self.wanted = False  # set on the guest's request, and cleared by the answer
        self._is_terminal = os.isatty(source)
        self._block = b""
        self._disk = os.open(disk, os.O_WRONLY | os.O_CREAT, 0o600)
        os.ftruncate(self._disk, BLOCK_SIZE)

        import socket  # here, because a run without input can start without it

        self._serial, self.guest_end = socket.socketpair()

    def read_source(self) -> bytes:
        """Returns what `source` had ready, and answers the guest if that completes a block."""
        try:
            data = os.read(self.source, BLOCK_SIZE - len(self._block))
        except BlockingIOError:
            return b""
        self._block += data
        # Only whole blocks are sent, so that the guest's reads do not depend on the host's timing.
        if not data or self._is_terminal or len(self._block) == BLOCK_SIZE:
            os.pwrite(self._disk, self._block, 0)
            self._serial.sendall(len(self._block).to_bytes(2, "little"))
            self._block = b""
            self.wanted = False
        return data

    def give_up(self) -> None:
        """Tells the guest, now or when it next asks, that there is no more."""
        self._serial.sendall(bytes(2))

    def close(self) -> None:
        """Closes all but `source`."""
        os.close(self._disk)
        self._serial.close()
        self.guest_end.close()
