"""Lets a watchpoint on a PTE see the MMU's writes.

A watchpoint sees only what instructions write, and no instruction sets the accessed or dirty bit.
So while one of those bits is clear, we also watch the page itself, for the access that will set it.
GDB is told that its own watchpoint was hit. It reads the PTE, and goes on if nothing has changed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from .. import names
from ..x86 import ACCESSED, DIRTY, ENTRY_SIZE, KERNEL_BASE, PAGE_SIZE, PRESENT, WRITABLE
from .guest import Guest, Unreadable

_WRITE, _READ, _ACCESS = 2, 3, 4  # the protocol's numbers for them
_REQUEST = re.compile(rb"([Zz])2,(\w+),4")
_HIT = re.compile(rb"[ra]?watch:(\w+)")


class _Watch(NamedTuple):
    kind: int
    address: int
    size: int


class Watcher:
    def __init__(self, guest: Guest) -> None:
        self._guest = guest
        self._words: set[int] = set()  # that GDB watches in the kernel's memory
        self._ours: dict[_Watch, int] = {}  # each with the PTE that it stands for

    def note(self, request: bytes) -> None:
        """Learns of GDB's watchpoints as it sets and removes them."""
        match = _REQUEST.fullmatch(request)
        if match and (address := int(match[2], 16)) >= KERNEL_BASE:
            (self._words.add if match[1] == b"Z" else self._words.discard)(address)

    def before_running(self) -> None:
        for address in self._words:
            with suppress(Unreadable):
                self._ours.update(dict.fromkeys(self._needed_for(address), address))
        for watch in self._ours:
            self._guest.qemu.ask(b"Z%d,%x,%x" % watch)

    def after_stop(self, reply: bytes) -> bytes:
        """Returns the reason for the stop as GDB should hear it."""
        hit = _HIT.search(reply)
        for watch, pte in self._ours.items():
            self._guest.qemu.ask(b"z%d,%x,%x" % watch)
            if hit and int(hit[1], 16) == watch.address:
                reply = reply.replace(hit[0], b"watch:%x" % pte)
        self._ours.clear()
        return reply

    def _needed_for(self, pte: int) -> Iterator[_Watch]:
        guest = self._guest
        bits = guest.word(pte)
        may_be_set = ~bits & (ACCESSED | (DIRTY if bits & WRITABLE else 0))
        if not (bits & PRESENT and may_be_set and (mapped := guest.mapped_by(pte))):
            return
        space, page = mapped

        # In another process the address is another page, so we look again at each switch.
        yield _Watch(_WRITE, guest.layout[names.CURRENT_THREAD], ENTRY_SIZE)
        if guest.current_space() == space:
            yield _Watch(_ACCESS if may_be_set & ACCESSED else _WRITE, page, PAGE_SIZE)
        # No watchpoint sees an instruction being fetched. But the kernel reads a bit before it
        # clears it, and that is soon enough.
        if may_be_set & ACCESSED:
            yield _Watch(_READ, pte, ENTRY_SIZE)
