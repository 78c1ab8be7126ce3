"""Works out the sources of a lab's tree: the core, the extras that it needs, and the stand-ins."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from ..build import ROOT
from ..errors import Failure
from . import functions
from .definition import MARKER, Lab, course

Sources = dict[str, str]  # the text of each file, by its path

_KERNEL = ("boot", "arch", "kernel", "user/lib", "tools/sim/replay", "linker.ld")
_LEFTOVERS = re.compile(r"(^|/)(__pycache__/|\.[^/]*\.sw.$|#)|(~|\.orig|\.rej|\.bak|\.pyc)$")

# What the steps of the probe need, and what a kernel boots with.
_COURSE_EXTRAS = ("audit", "crash", "disk", "inject", "inspect", "lock", "mmap")
_POLICIES = ("fifo", "clock")


def paths_under(names: Iterable[str], top: Path = ROOT) -> Iterator[str]:
    """Yields these files, and those in these folders, but for what editors leave behind."""
    for name in names:
        for path in sorted([top / name, *(top / name).rglob("*")]):
            relative = path.relative_to(top).as_posix()
            if path.is_file() and not _LEFTOVERS.search(relative):
                yield relative


def read(names: Iterable[str], top: Path = ROOT) -> Sources:
    return {path: (top / path).read_text(encoding="utf-8", errors="replace")
            for path in paths_under(names, top)}


def starter_files(lab: Lab) -> Sources:
    """Returns the lab's files as the student gets them, and any others that had a twin cut out."""
    files = read(["."], lab.folder / "starter")
    stubs = lab.folder / "starter.c"
    if stubs.exists():
        text = stubs.read_text(encoding="utf-8")
        files.update(functions.replace_functions(read(functions.paths_in(text)), text, str(stubs)))
    for path in lab.files:
        if not any(fnmatchcase(name, path) for name in files):
            raise Failure(f"{lab.folder} has no stand-in for {path}, in starter/ or starter.c")
    return files


def solution_files(lab: Lab) -> Sources:
    """Returns the reference: that in solution/, or else our own files and what moves into them."""
    ours = {path.relative_to(ROOT).as_posix() for name in lab.files for path in ROOT.glob(name)}
    files = {**read(sorted(ours - {*lab.kept})), **read(["."], lab.folder / "solution")}
    for target, names in lab.moved.items():
        public = _public_functions(lab)
        moved = [functions.as_moved(read([source])[source], name, name in public, source)
                 for source, name in names]
        text = functions.without(files[target], [name for _, name in names], ())
        files[target] = functions.with_functions(text, moved, starter_files(lab)[target])
    return files


def sources(labs: Sequence[Lab]) -> Sources:
    """Returns what the kernel of a tree for these labs is built from.

    They and all later labs have their stand-ins, and the other earlier ones their references.
    """
    files = {**read(_KERNEL), **read(["."], ROOT / "labs/common/given")}
    last = max(lab.order for lab in labs)
    for lab in labs if labs[0].is_alone else course():
        _take_moved_functions(lab, files)
    for lab in [] if labs[0].is_alone else course():
        own = starter_files(lab) if lab.order > last else solution_files(lab)
        files.update({path: text for path, text in own.items() if path in files})

    given: Sources = {}
    for lab in labs:
        given.update({**read(["."], lab.folder / "given"), **starter_files(lab)})
        if (lab.folder / "kernel.c").exists():
            given[f"kernel/extras/grader/{lab.name}.c"] = read(["kernel.c"], lab.folder)["kernel.c"]
    extras = _extras(labs, {**files, **given})
    return {**{path: text for path, text in files.items() if _is_wanted(path, text, labs, extras)},
            **given}


def graded_sources(lab: Lab) -> Sources:
    """Returns the sources that a student's files join: no later lab's work may change a score."""
    if (ROOT / MARKER).exists():
        files = read(_KERNEL)
        for later in course():
            if later.order > lab.order:
                files.update(starter_files(later))
        return files
    labs = [lab] if lab.is_alone else [each for each in course() if each.order <= lab.order]
    files = sources(labs)
    for earlier in labs[:-1]:
        files.update(solution_files(earlier))
    return files


def _public_functions(lab: Lab) -> set[str]:
    """A function that a stand-in defines is one that the rest of the kernel calls."""
    return {name for text in starter_files(lab).values()
            for name, match in functions.functions_in(text).items()
            if not match["head"].startswith("static")}


def _take_moved_functions(lab: Lab, files: Sources) -> None:
    public = _public_functions(lab) if lab.moved else set()
    for source, name in (each for names in lab.moved.values() for each in names):
        files[source] = functions.without(files[source], [name], public)
        header = source.removesuffix(".c") + ".h"
        if name not in public and header in files:
            files[header] = functions.without_declaration(files[header], name)


def _extras(labs: Sequence[Lab], files: Sources) -> set[str]:
    found: set[str] = set()
    wanted = ["grader", *(() if labs[0].is_alone else _COURSE_EXTRAS),
              *(name for lab in labs for name in lab.extras)]
    while wanted:
        name = wanted.pop()
        if not any(path.startswith(f"kernel/extras/{name}/") for path in files):
            raise Failure(f"a lab needs kernel/extras/{name}, which this tree lacks")
        found.add(name)
        wanted += set(files.get(f"kernel/extras/{name}/needs", "").split()) - found
    return found


def _is_wanted(path: str, text: str, labs: Sequence[Lab], extras: set[str]) -> bool:
    if any(fnmatchcase(path, pattern) for lab in labs for pattern in lab.kept):
        return True
    if any(fnmatchcase(path, pattern) for lab in labs for pattern in lab.left_out):
        return False
    if path.startswith("kernel/extras/"):
        return path.endswith(".h") if path.count("/") == 2 else path.split("/")[2] in extras
    if path.startswith("kernel/policy/") and "\nPOLICY(" in text:
        return Path(path).stem in {*_POLICIES, *(name for lab in labs for name in lab.policies)}
    return True
