"""GDB runs this, with QEMU's socket and the file of the kernel's layout as arguments."""

from __future__ import annotations

import json
import os
import select
import socket
import sys
from contextlib import suppress
from pathlib import Path

from . import absent
from .guest import Guest, Unreadable
from .packets import Line
from .watching import Watcher


def _read_memory(guest: Guest, request: bytes) -> bytes:
    reply = guest.qemu.ask(request)
    if reply.startswith(b"E"):
        address, size = (int(number, 16) for number in request[1:].split(b","))
        with suppress(Unreadable):
            return absent.read(guest, address, size).hex().encode()
    return reply


def _serve(gdb: Line, guest: Guest) -> None:
    qemu, watcher = guest.qemu, Watcher(guest)
    gdb.wants_acknowledgement = True
    while True:
        for line in select.select([gdb, qemu], [], [])[0]:
            line.fill()
        while (reply := qemu.take()) is not None:
            gdb.send(watcher.after_stop(reply) if reply.startswith(b"T") else reply)
        while (request := gdb.take()) is not None:
            if request.startswith(b"m"):
                gdb.send(_read_memory(guest, request))
            elif request == b"QStartNoAckMode":
                gdb.wants_acknowledgement = False
                gdb.send(b"OK")
            else:
                watcher.note(request)
                if request.startswith(b"vCont;"):
                    watcher.before_running()
                qemu.send(request)


def main(socket_file: str, layout_file: str) -> None:
    layout = json.loads(Path(layout_file).read_text())
    os.chdir(os.path.dirname(socket_file))  # its full path may be too long for a socket's
    with socket.socket(socket.AF_UNIX) as connection, suppress(EOFError, ConnectionError):
        connection.connect(os.path.basename(socket_file))
        qemu = Line(connection.fileno(), connection.fileno())
        _serve(Line(sys.stdin.fileno(), sys.stdout.fileno()), Guest(qemu, layout))


main(*sys.argv[1:])
