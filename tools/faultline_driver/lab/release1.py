"""Runs release 1's own `faultline lab`, for lab folders and definitions of version 1.

Those use the names of release 1's kernel, so only that kernel can build them. Its tree comes from
the git history, or from the archive that `make install` took from there. It never comes from a
student's folder, whose copy of the tools may have been changed.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from .. import build
from ..build import ROOT
from ..errors import MACHINE_FAILED, Failure
from . import rubric
from .cache import cache_folder
from .definition import Lab
from .results import Item, Mark, Result

ARCHIVE = "build/release-1.tar"
FILES = {
    "demand": "arch/mmu.h kernel/vm/fill.c kernel/vm/area.c",
    "swap": "arch/pte.h kernel/vm/page.c kernel/vm/swap.c",
    "clock": "kernel/policy/second-chance.c kernel/policy/clock.c kernel/policy/enhanced-clock.c",
    "cow": "arch/pte.h kernel/vm/cow.c",
    "working-set": "kernel/policy/working-set.c kernel/proc/admission.c",
    "contest": "kernel/policy/entry.c",
}
LABS = tuple(FILES)

# Release 1 read whole points only. This one change lets an instructor's definition have fractions.
_WHOLE_POINTS = '{key: parser.getint("rubric", key) for key in parser.options("rubric")}'
_ANY_POINTS = {
    _WHOLE_POINTS: 'read_points(dict(parser.items("rubric")))',
    "sum(self._points.values())": "round(sum(self._points.values()), 2)",
    "import Failure\n": "import Failure\nfrom .rubric import read_points\n",
}

_ABSENT = ("a lab of version 1 needs release 1's kernel, which is commit d46bd57 of Faultline's "
           "git history, and this copy {}. Use a full clone, with git installed; `git fetch "
           "--unshallow` completes a shallow one")


class Grader:
    """Does as our own Grader, by release 1's `lab grade`."""

    def __init__(self, lab: Lab, seed: int | None, only: list[str] | None) -> None:
        self._name = lab.name
        self._tree = tree_for(lab)
        self._options = [*([] if seed is None else [f"--seed={seed}"]),
                         *(f"--check={name}" for name in only or [])]
        with tempfile.TemporaryDirectory(prefix="faultline-") as empty:
            self.checks = [mark.check for mark in self.grade(Path(empty)).marks]

    def grade(self, folder: Path, jobs: int = 1) -> Result:
        path = folder / "results.json"
        status, errors = run(self._tree, ["grade", self._name, str(folder), f"--json={path}",
                                          f"--jobs={jobs}", *self._options], capture=True)
        if status != 0:
            raise Failure(errors.strip().removeprefix("faultline: ") or "release 1's grader died",
                          status if status > 0 else MACHINE_FAILED)
        report = json.loads(path.read_bytes())
        merits = {leader["name"]: leader["value"] for leader in report.get("leaderboard", [])}
        marks = [Mark(Item(name, test["max_score"], title), test["score"], test["output"],
                      merits.get(name))
                 for test in report["tests"] for name, _, title in [test["name"].partition(": ")]]
        is_advice = report["output"].startswith("Mend the first failure")
        return Result(self._name, marks, "" if is_advice else report["output"])


def tree_for(lab: Lab) -> Path:
    """A lab of a later version stands for release 1's lab of that name."""
    return tree(lab.folder, [*lab.files, *lab.left_out]) if lab.version == 1 else tree()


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
        _allow_fractions(home / "tools/faultline_driver/lab")
    return home


def _allow_fractions(package: Path) -> None:
    text = (package / "definition.py").read_text(encoding="utf-8")
    if _WHOLE_POINTS in text:
        for old, new in _ANY_POINTS.items():
            text = text.replace(old, new)
        shutil.copyfile(rubric.__file__, package / "rubric.py")
        (package / "definition.py").write_text(text, encoding="utf-8")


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
    cache = cache_folder("release-1")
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
