"""GDB's remote protocol: each packet is `$text#checksum`, and is acknowledged with `+`."""

from __future__ import annotations

import os
import re

INTERRUPT = b"\x03"  # Ctrl-C, which comes outside any packet
_MESSAGE = re.compile(rb"[^$\x03]*(?:\$([^#]*)#..|\x03)", re.DOTALL)


class Line:
    """The connection to one side. It raises EOFError when that side has gone."""

    def __init__(self, reader: int, writer: int) -> None:
        self._reader, self._writer = reader, writer
        self._unread = b""
        self.wants_acknowledgement = False  # QEMU takes the next packet for one

    def fileno(self) -> int:
        return self._reader

    def fill(self) -> None:
        data = os.read(self._reader, 1 << 16)
        if not data:
            raise EOFError
        self._unread += data

    def take(self) -> bytes | None:
        """Returns the next packet's text, or INTERRUPT, if all of it has come."""
        match = _MESSAGE.match(self._unread)
        if not match:
            return None
        self._unread = self._unread[match.end():]
        if match[1] is None:
            return INTERRUPT
        if self.wants_acknowledgement:
            os.write(self._writer, b"+")
        return match[1]

    def send(self, text: bytes) -> None:
        data = text if text == INTERRUPT else b"$%s#%02x" % (text, sum(text) % 256)
        while data:
            data = data[os.write(self._writer, data):]

    def ask(self, text: bytes) -> bytes:
        self.send(text)
        while (reply := self.take()) is None:
            self.fill()
        return reply
