"""Connects GDB to QEMU through the relay, and tells the relay where the kernel keeps things."""

from __future__ import annotations

import json
import shlex
from pathlib import Path

import gdb

from . import names, symbols
from .settings import settings

_VARIABLES = (names.CURRENT_THREAD, names.SPACES, names.FRAME_TABLE, names.SLOT_TABLE)
_STRUCTURES = ("list", "process", "space", "area", "file_contents", "page", "slot")
_STRUCTURES_OF_FILES = ("inode", "place")
_ENUMS = (names.ENTRY_KIND_TYPE, "area_kind")


def _layout() -> dict[str, int]:
    layout = {name: int(symbols.variable(name).address) for name in _VARIABLES}
    layout[names.RAMDISK] = symbols.label(names.RAMDISK)
    layout["space limit"] = symbols.variable(names.SPACES).type.range()[1] + 1
    for name in _STRUCTURES + (_STRUCTURES_OF_FILES if symbols.find(names.INODES) else ()):
        kind = symbols.structure(name)
        layout[f"sizeof {name}"] = kind.sizeof
        layout.update({f"{name}.{field.name}": field.bitpos // 8 for field in kind.fields()})
    for name in _ENUMS:
        layout.update({field.name: field.enumval for field in symbols.structure(name).fields()})
    return layout


def _layout_without_pager() -> dict[str, int]:
    """The relay then finds no spaces, so it reads no absent page and watches no PTE."""
    return {names.CURRENT_THREAD: int(symbols.variable(names.CURRENT_THREAD).address),
            names.SPACES: 0, "space limit": 0,
            **{f"process.{field.name}": field.bitpos // 8
               for field in symbols.structure("process").fields()}}


def connect() -> None:
    layout_file = Path(settings.socket).with_name("layout.json")
    try:
        layout = _layout()
    except gdb.GdbError:  # a student's own pager has other structures
        layout = _layout_without_pager()
    layout_file.write_text(json.dumps(layout))
    relay = shlex.join(["env", f"PYTHONPATH={Path(__file__).parents[1]}", settings.python, "-S",
                        "-m", f"{__package__}.relay", settings.socket, str(layout_file)])
    gdb.execute(f"with suppress-cli-notifications -- target remote | exec {relay}", to_string=True)


def disconnect(_event: gdb.GdbExitingEvent) -> None:
    """The driver ends QEMU. If GDB did, it would now and then complain of the broken connection."""
    if gdb.selected_inferior().threads():
        gdb.execute("disconnect", to_string=True)
