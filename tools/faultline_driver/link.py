"""Splits what the kernel writes to the debug console into channels. See docs/host-link.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator

STDOUT = 1
STDERR = 2
MESSAGES = 3
REPORT = 4
INPUT_REQUEST = 5
EVENTS = 6
REFERENCES = 7
REPLAY_STEPS = 8
FILES = 9
PROFILE = 10

# Receives a channel's bytes, in pieces whose ends mean nothing.
Sink = Callable[[bytes], object]

_HEADER_SIZE = 3


class Decoder:
    """Takes the stream in pieces of any size, and gives back whole packets."""

    def __init__(self) -> None:
        self._pending = bytearray()

    def feed(self, data: bytes) -> Iterator[tuple[int, bytes]]:
        """Yields the channel and the content of each packet that `data` completes."""
        pending = self._pending
        pending += data
        while len(pending) >= _HEADER_SIZE:
            end = _HEADER_SIZE + int.from_bytes(pending[1:_HEADER_SIZE], "little")
            if len(pending) < end:
                return
            packet = pending[0], bytes(pending[_HEADER_SIZE:end])
            del pending[:end]
            yield packet


class Lines:
    """A sink for a channel of text. It passes on each line, without its newline."""

    def __init__(self, receive: Callable[[str], object]) -> None:
        self._receive = receive
        self._partial = b""

    def __call__(self, data: bytes) -> None:
        *lines, self._partial = (self._partial + data).split(b"\n")
        for line in lines:
            self._receive(line.decode(errors="replace"))

    def finish(self) -> None:
        """Passes on a last line that was cut short."""
        if self._partial:
            self(b"\n")
