"""`--get`: files that a run leaves in the guest, on their way to the host."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import extras
from .errors import Failure
from .machine import Machine
from .outputs import check_outputs

_NAMES_FILE = ".faultline/get"
_GUEST_FOLDERS = ("/tmp", "/dev/shm")


class Results:
    """Asks for the files that `wishes` name. They may not take the place of one of `others`."""

    def __init__(self, machine: Machine, wishes: Sequence[str],
                 others: Sequence[str | Path | None]) -> None:
        self._received = bytearray()
        self._names: dict[str, str] = {}  # the guest's, by the host's
        for wish in wishes:
            folder, base = os.path.split(wish)
            path, name = (base, wish) if folder in _GUEST_FOLDERS else (wish, base)
            check_outputs({"--get": path}, filter(None, others))
            if self._names.setdefault(path, name) != name:
                raise Failure(f"--get: {self._names[path]} and {name} would both become '{path}'")
        if wishes:
            extras.require("files", "--get", machine.tree)
            machine.files[_NAMES_FILE] = b"".join(
                os.fsencode(name) + b"\0" for name in self._names.values())

    def take(self, data: bytes) -> None:
        """The sink for the link's channel of files."""
        self._received += data

    def save(self) -> bool:
        """Writes each file that came whole, and says why of the others. True if all came."""
        files = self._files()
        saved = 0
        for path, name in self._names.items():
            result = next(files, "the run ended before it could be copied")
            if isinstance(result, bytes):
                Path(path).write_bytes(result)
                saved += 1
            else:
                print(f"faultline: --get {name}: {result}", file=sys.stderr)
        return saved == len(self._names)

    def _files(self) -> Iterator[bytes | str]:
        """Yields each file's contents, or what went wrong. docs/host-link.md has the format."""
        pieces: list[bytearray] = []
        at = 0
        while at + 4 <= len(self._received):
            length = int.from_bytes(self._received[at:at + 4], "little", signed=True)
            at += 4
            if length > 0:
                pieces.append(self._received[at:at + length])
                at += length
                continue
            if length == 0:
                yield b"".join(pieces)
            elif length == -errno.ENOENT:
                yield "the run left no such file"
            else:
                yield os.strerror(-length)
            pieces = []
