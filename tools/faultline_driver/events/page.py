"""Builds the viewer: one HTML file that holds its style, its scripts and a log."""

from __future__ import annotations

import base64
import re
import zlib

from .. import build
from .reader import Log
from .sources import Sources
from .steps import encode, log_records

VIEWER = build.ROOT / "tools/viewer"

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def make_page(log: Log, sources: Sources, limit: int) -> str:
    """Returns the page, with at most `limit` events."""
    # In base64, nothing that a log holds can be taken for markup.
    packer = zlib.compressobj(level=3)
    packed = b"".join(packer.compress(f"{encode(record)}\n".encode())
                      for record in log_records(log, sources, limit)) + packer.flush()

    parts = {"STYLE": _read("viewer.css"), "VIEWER": _read("viewer.html"),
             "SCRIPT": _script("main.js", set()), "LOG": base64.b64encode(packed).decode()}
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], _read("index.html"))


def _read(name: str) -> str:
    return (VIEWER / name).read_text(encoding="utf-8")


def _script(name: str, included: set[str]) -> str:
    """Joins a module and those that it imports into one script, so that `view` needs no Node.js.

    The modules then share one scope, so no two may declare the same name.
    """
    if name in included:
        return ""
    included.add(name)
    text = re.sub(r"^export ", "", _read(name), flags=re.MULTILINE)
    return _IMPORT.sub(lambda match: _script(match[1], included), text)
