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
from .definition import LAB_VERSION, MARKER, Lab, course, labs_of, require_full_tree
from .replays import record_answers
from .stage import Sources, paths_under, read, solution_files, sources, starter_files

__all__ = ["solution_files", "solve", "source_files", "start", "starter_files", "telling_lines"]

# Not tests/, which holds other solutions and models of the policies, nor build/ and .git.
_SOURCES = ("boot", "arch", "kernel", "user", "tools", "docs", "labs", "linker.ld", "Makefile",
            "README.md", ".clang-format", ".clang-tidy", ".flake8", ".gitignore", ".mypy.ini")

# What a student needs beside the kernel.
_TOOLS = ("Makefile", ".clang-format", ".gitignore", "user/programs", "labs/common/probe",
          "docs/gdb.md", *(f"tools/{name}" for name in (
              "faultline", "faultline_driver", "gdb", "sim", "viewer", "setup", "packages.txt")),
          *(f"tools/make/{name}.mk" for name in (
              "functions", "toolchain", "extras", "kernel", "user", "simulator", "node", "grader")))
_SHORTEST_TELLING_LINE = 24


def source_files(lab: Lab) -> Iterator[str]:
    """Yields the paths of all that it takes to build Faultline and to grade this lab.

    A lab's kernel holds the stand-ins or the references of the others, so they all come along.
    """
    return paths_under(_SOURCES)


def telling_lines(lab: Lab) -> set[str]:
    """Returns the lines of code that were cut, less those too short to give anything away."""
    def lines(files: Sources) -> set[str]:
        return {line.strip() for text in files.values() for line in text.splitlines()}
    return {line for line in lines(solution_files(lab)) - lines(starter_files(lab))
            if len(line) >= _SHORTEST_TELLING_LINE and not line.startswith(("/*", "*", "#"))}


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


def solve(lab: Lab, tree: Path) -> list[tuple[str, str]]:
    """Puts the reference in a student's tree. Returns each changed file, and where its text is."""
    require_full_tree("solve")
    if lab.name not in (labs_of(tree) or []):
        raise Failure(f"{tree} is not a tree that `lab start` wrote for the lab {lab.name!r}")
    files = solution_files(lab)
    if not files:
        raise Failure(f"{lab.name} has no reference")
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
        files[_handout_path(lab, labs)] = _handout(lab)
    files["README.md"] = _readme(labs)
    files.setdefault("LAB.md", files["README.md"])

    secrets = {line for lab in {*labs, *course()} for line in telling_lines(lab)}
    for path in files:
        if path.startswith("docs/"):
            files[path] = _without_quotations(files[path], secrets)
        if path.endswith(".md"):
            files[path] = _without_dead_links(path, files)

    marker = {"version": LAB_VERSION, "labs": [lab.name for lab in labs],
              "seeds": {lab.name: lab.seed for lab in labs},
              "answers": {lab.name: record_answers(lab) for lab in labs}}
    return {**files, MARKER: json.dumps(marker, separators=(",", ":")) + "\n"}


def _without_quotations(page: str, secrets: set[str]) -> str:
    def censor(block: re.Match[str]) -> str:
        if any(secret in block[0] for secret in secrets):
            return f"{block[1]}*(This listing is left out, because it shows a lab's solution.)*"
        return block[0]
    return re.sub(r"^( *)```.*?^\1```$", censor, page, flags=re.MULTILINE | re.DOTALL)


def _without_dead_links(path: str, files: Sources) -> str:
    def mend(link: re.Match[str]) -> str:
        target = os.path.normpath(os.path.join(os.path.dirname(path), link[2]))
        return link[0] if target in files else link[1]
    return re.sub(r"!?\[([^]]*)\]\(([^):#]+)(#[^)]*)?\)", mend, files[path])


def _handout_path(lab: Lab, labs: Sequence[Lab]) -> str:
    return "LAB.md" if len(labs) == 1 else f"LAB-{lab.name}.md"


def _handout(lab: Lab) -> str:
    """The lab's own text, then what all labs share, and the rubric as lab.ini has it now."""
    own, common = ((ROOT / "labs" / folder / "handout.md").read_text(encoding="utf-8")
                   for folder in (lab.name, "common"))
    rows = "".join(f"| `{check.name}` | {check.points:g} | {check.title} |\n"
                   for check in lab.checks)
    return (f"{own}\n{common}\n## Rubric\n\n| Check | Points | What it shows |\n|---|---|---|\n"
            f"{rows}").replace("](../../", "](").replace("LAB=NAME", f"LAB={lab.name}")


def _readme(labs: Sequence[Lab]) -> str:
    rows = "".join(f"| [`{lab.name}`]({_handout_path(lab, labs)}) | {lab.summary} | "
                   f"{', '.join(f'`{path}`' for path in lab.files)} |\n" for lab in labs)
    text = (ROOT / "labs/common/readme.md").read_text(encoding="utf-8")
    return text.replace("| LABS |\n", rows).replace("LAB=NAME", f"LAB={labs[0].name}")
