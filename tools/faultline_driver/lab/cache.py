"""Where the labs keep what they build."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from .. import build


@lru_cache(maxsize=None)
def cache_folder(name: str) -> Path:
    """It is under build/, but an installed Faultline cannot write to its own folder."""
    folder = build.ROOT / f"build/{name}-cache"
    if build.is_installed():
        caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        folder = Path(caches, "faultline", name).absolute()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        folder = Path(tempfile.mkdtemp(prefix="faultline-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
