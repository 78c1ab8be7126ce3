"""Runs release 1's own `faultline lab`, for lab folders and definitions of version 1.

Those use the names of release 1's kernel, so only that kernel can build them. Its tree comes from
the git history, or from the archive that `make install` took from there. It never comes from a
student's folder, whose copy of the tools may have been changed.
"""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

from .. import build
from ..build import ROOT
from ..errors import MACHINE_FAILED, Failure

ARCHIVE = "build/release-1.tar"
LABS = ("demand", "swap", "clock", "cow", "working-set", "contest")

_ABSENT = ("a lab of version 1 needs release 1's kernel, which is commit d46bd57 of Faultline's "
           "git history, and this copy {}. Use a full clone, with git installed; `git fetch "
           "--unshallow` completes a shallow one")


def run(tree: Path, words: Sequence[str], capture: bool = False) -> tuple[int, str]:
    """Runs `faultline lab WORDS` of a `tree`. Returns its status and, if captured, its errors."""
    with subprocess.Popen([str(tree / "tools/faultline"), "lab", *words], text=True,
                          errors="replace", stdout=subprocess.DEVNULL if capture else None,
                          stderr=subprocess.PIPE if capture else None) as process:
        try:
            _, errors = process.communicate()
        finally:
            process.terminate()  # if we were interrupted; it then ends its own machines
    return process.returncode, errors or ""


def tree(definition: Path | None = None, named: Sequence[str] = ()) -> Path:
    """Returns release 1's tree, with an instructor's `definition` among its labs if one is given.

    `named` are the sources that the definition names. Those that release 1 never had, such as a
    policy of the instructor's own, are taken from our tree.
    """
    if definition is None:
        return _unpacked("plain")
    key = hashlib.sha256(os.fsencode(definition)).hexdigest()[:12]
    home = _unpacked(f"{definition.name}-{key}")
    wanted = {f"labs/{definition.name}/{path.relative_to(definition)}": path
              for path in definition.rglob("*")
              if path.is_file() and "__pycache__" not in path.parts}
    originals = _unpacked("plain")
    wanted.update({path: ROOT / path for path in named
                   if (ROOT / path).is_file() and not (originals / path).exists()})
    with build.locked(home):
        _mirror(wanted, home, home / "labs" / definition.name)
    return home


def _mirror(wanted: Mapping[str, Path], home: Path, folder: Path) -> None:
    """Writes only what differs, so that make rebuilds only that."""
    for path in folder.rglob("*"):
        if path.is_file() and str(path.relative_to(home)) not in wanted:
            path.unlink()
    for name, original in wanted.items():
        copy, data = home / name, original.read_bytes()
        if not copy.exists() or copy.read_bytes() != data:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(data)


def _unpacked(name: str) -> Path:
    cache = _cache()
    with build.locked(cache):
        if not (cache / name).exists():
            archive = _archive()
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                draft = Path(scratch, name)
                draft.mkdir()
                tar = subprocess.run(["tar", "-xmof", str(archive), "-C", str(draft)],
                                     capture_output=True, text=True, errors="replace")
                if tar.returncode != 0:
                    raise Failure(f"cannot unpack {archive}: {tar.stderr.strip()}", MACHINE_FAILED)
                draft.rename(cache / name)
    return cache / name


def _archive() -> Path:
    archive = build.ensure(ARCHIVE)
    if not archive.exists():
        lack = "was installed without it" if build.is_installed() else "lacks it"
        raise Failure(_ABSENT.format(lack), MACHINE_FAILED)
    return archive


@lru_cache(maxsize=None)
def _cache() -> Path:
    """Release 1 builds itself there. An installed Faultline cannot write to its own folder."""
    folder = ROOT / "build/release-1-cache"
    if build.is_installed():
        caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        folder = Path(caches, "faultline/release-1").absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        pass
    if not os.access(folder, os.W_OK):
        folder = Path(tempfile.mkdtemp(prefix="faultline-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
