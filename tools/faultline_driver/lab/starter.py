"""Writes a student's tree, for one lab or for a term, and puts a reference into one."""

from __future__ import annotations

import json
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path

from ..build import ROOT
from ..errors import Failure
from .definition import LAB_VERSION, MARKER, Lab, labs_of, require_full_tree
from .replays import record_answers
from .stage import Sources, paths_under, read, solution_files, sources, starter_files

__all__ = ["solution_files", "solve", "source_files", "start", "starter_files"]

# Not tests/, which holds other solutions and models of the policies, nor build/ and .git.
_SOURCES = ("boot", "arch", "kernel", "user", "tools", "docs", "labs", "linker.ld", "Makefile",
            "README.md", ".clang-format", ".clang-tidy", ".flake8", ".gitignore", ".mypy.ini")

# What a student needs beside the kernel.
_TOOLS = ("Makefile", ".clang-format", ".gitignore", "user/programs", "labs/common/probe",
          *(f"tools/{name}" for name in (
              "faultline", "faultline_driver", "gdb", "sim", "viewer", "setup", "packages.txt")),
          *(f"tools/make/{name}.mk" for name in (
              "functions", "toolchain", "extras", "kernel", "user", "simulator", "node", "grader")))


def source_files(lab: Lab) -> Iterator[str]:
    """Yields the paths of all that it takes to build Faultline and to grade this lab.

    A lab's kernel holds the stand-ins or the references of the others, so they all come along.
    """
    return paths_under(_SOURCES)


def start(labs: Sequence[Lab], destination: Path) -> None:
    """Writes the tree whole or not at all."""
    require_full_tree("start")
    if os.path.lexists(destination) and (not destination.is_dir() or any(destination.iterdir())):
        raise Failure(f"{destination} is in the way: a lab starts in a new or empty folder, so "
                      "that no work is overwritten")
    files = _tree(labs)
    destination.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=destination) as name:
        draft = Path(name)
        for path, text in files.items():
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            (draft / path).write_text(text, encoding="utf-8")
            if text.startswith("#!"):
                (draft / path).chmod((draft / path).stat().st_mode | 0o111)
        for entry in list(draft.iterdir()):
            entry.rename(destination / entry.name)


def solve(labs: Sequence[Lab], tree: Path) -> list[tuple[str, str]]:
    """Puts references in a student's tree. Returns each changed file, and where its text is."""
    require_full_tree("solve")
    for lab in labs:
        if lab.name not in (labs_of(tree) or []):
            raise Failure(f"{tree} is not a tree that `lab start` wrote for the lab {lab.name!r}")
        if not solution_files(lab):
            raise Failure(f"{lab.name} has no reference")
    return [change for lab in labs for change in _put_reference(lab, tree)]


def _put_reference(lab: Lab, tree: Path) -> list[tuple[str, str]]:
    files = solution_files(lab)
    extra = {path.relative_to(tree).as_posix() for name in lab.files for path in tree.glob(name)}
    paths = [*files, *sorted(extra - {*files, *lab.kept})]  # the student may have added files
    for path in paths:
        if not (tree / path).resolve().is_relative_to(tree.resolve()):
            raise Failure(f"{tree / path} is reached through a link that leaves the tree")

    saved = next(name for number in count(1) for name in [f"before-{lab.name}-{number}"]
                 if not os.path.lexists(tree / name))
    changed = []
    for path in paths:
        text = files.get(path)
        if text and (tree / path).is_file() and (tree / path).read_bytes() == text.encode():
            continue
        if os.path.lexists(tree / path):
            (tree / saved / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).rename(tree / saved / path)
            changed.append((path, f"{saved}/{path}"))
        if text is not None:
            (tree / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).write_text(text, encoding="utf-8")
    return changed


def _tree(labs: Sequence[Lab]) -> Sources:
    files = {path: text for path, text in read(_TOOLS).items()
             if not any(fnmatchcase(path, pattern) for lab in labs for pattern in lab.left_out)}
    files.update(sources(labs))
    for lab in labs:
        folder = f"labs/{lab.name}"
        files.update(read(f"{folder}/{name}"
                          for name in ("lab.ini", "checks.py", "checks", "programs")))
        files.update({f"{folder}/starter/{path}": text
                      for path, text in starter_files(lab).items()})
        files.update(_handout(lab, labs, any("TODO(" in files[path] for path in files
                                             if path.endswith(".c"))))
    files["docs/gdb.md"] = _page("common/gdb.md")
    files["README.md"] = _readme(labs)
    files.setdefault("LAB.md", files["README.md"])

    files.update({path: _without_dead_links(path, files) for path in files if path.endswith(".md")})

    marker = {"version": LAB_VERSION, "labs": [lab.name for lab in labs],
              "seeds": {lab.name: lab.seed for lab in labs},
              "answers": {lab.name: record_answers(lab) for lab in labs}}
    return {**files, MARKER: json.dumps(marker, separators=(",", ":")) + "\n"}


def _without_dead_links(path: str, files: Sources) -> str:
    def mend(link: re.Match[str]) -> str:
        target = os.path.normpath(os.path.join(os.path.dirname(path), link[2]))
        return link[0] if target in files else link[1]
    return re.sub(r"!?\[([^]]*)\]\(([^):#]+)(#[^)]*)?\)", mend, files[path])


def _page(path: str) -> str:
    return (ROOT / "labs" / path).read_text(encoding="utf-8")


def _page_name(kind: str, lab: Lab, labs: Sequence[Lab]) -> str:
    return f"{kind}.md" if len(labs) == 1 else f"{kind}-{lab.name}.md"


def _handout(lab: Lab, labs: Sequence[Lab], has_todo: bool) -> Sources:
    """The lab's own text, then what all labs share, and the rubric as lab.ini has it now.

    The hints get a file of their own, because a terminal hides nothing.
    """
    own, common = _page(f"{lab.name}/handout.md"), _page("common/handout.md")
    if not has_todo:
        common = re.sub(r"^.*`TODO`(.+\n)+\n", "", common, flags=re.MULTILINE)
    pages = {}
    hints = re.search(r"^## Hints\n(.*?)(?=^## |\Z)", own, flags=re.MULTILINE | re.DOTALL)
    if hints:
        name = _page_name("HINTS", lab, labs)
        pages[name] = f"# Hints: {lab.name}\n{hints[1].rstrip()}\n"
        own = own.replace(hints[1], f"\nTry without them first. They are in [{name}]({name}).\n\n")
    rows = "".join(f"| `{check.name}` | {check.points:g} | {check.title} |\n"
                   for check in lab.checks)
    pages[_page_name("LAB", lab, labs)] = (
        f"{own}\n{common}\n## Rubric\n\n| Check | Points | What it shows |\n|---|---|---|\n{rows}")
    return {name: text.replace("](../../", "](").replace("LAB=NAME", f"LAB={lab.name}")
            .replace("ANSWERS-NAME", f"ANSWERS-{lab.name}") for name, text in pages.items()}


def _readme(labs: Sequence[Lab]) -> str:
    rows = "".join(f"| [`{lab.name}`]({_page_name('LAB', lab, labs)}) | {lab.summary} | "
                   f"{', '.join(f'`{path}`' for path in lab.files)} |\n" for lab in labs)
    text = _page("common/readme.md")
    return text.replace("| LABS |\n", rows).replace("LAB=NAME", f"LAB={labs[0].name}")
