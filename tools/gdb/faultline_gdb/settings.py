"""What the driver tells GDB about this run. See faultline_driver/debugger/script.py."""

from __future__ import annotations

import json
from dataclasses import dataclass, field


@dataclass
class Settings:
    tree: str = ""  # where the sources are
    kernel: str = ""
    gdb: str = ""  # empty if an editor has chosen it
    python: str = ""  # the driver's
    socket: str = ""
    flush_pipes: list[str] = field(default_factory=list)  # for a request, and for its reply
    held_output_file: str = ""  # while it exists, the guest's output goes there
    interrupt_file: str = ""  # which the driver makes at each Ctrl-C
    first_program: str = ""
    programs: dict[str, str] = field(default_factory=dict)  # the host's files, by guest name
    load_offsets: dict[str, int] = field(default_factory=dict)  # not 0 for a static PIE
    pages: dict[str, int] = field(default_factory=dict)  # of a replay: addresses, by label
    is_replay: bool = False
    is_recorded: bool = False
    recording_cut_at: int | None = None  # in instructions, if Ctrl-C ended it
    skips_idle_time: bool = False
    from_boot: bool = False
    for_editor: bool = False
    is_batch: bool = False

    def load(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            vars(self).update(json.load(file))


settings = Settings()
