"""Takes a lab's files, and nothing else, from what one student handed in."""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from ..build import ROOT
from .archives import DEEPEST_NESTING, Entry, Unpacker, list_folder, size_limit, too_large
from .definition import MARKER, Lab
from .verdict import Wrong

MOST_BYTES = 256 << 20  # in the archives of one student
MOST_MEMBERS = 20_000
MOST_SOURCES = 64
SEVERAL_FILES = "Several files could be"

# What Canvas, Moodle, a browser or Notepad makes of clock.c: clock-2.c, clock (1).c, clock.c.txt.
_COPY_NUMBERS = r"((?:[-_]\d{1,4}| ?\(\d{1,4}\))*)"


class Submission:
    """`notes` gathers the choices that were made for the student, for the instructor to see."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = list(entries)
        self._unopened: list[str] = []
        self.notes: list[str] = []

    def open_archives(self, paths: Sequence[str], scratch: Path) -> None:
        """Opens them level by level, until each of `paths` is found."""
        unpacker = Unpacker(scratch, MOST_BYTES, MOST_MEMBERS)
        for depth in range(DEEPEST_NESTING + 1):
            if self.has(paths):
                return
            for archive in [entry for entry in self._entries if entry.is_archive]:
                self._entries.remove(archive)
                try:
                    if depth == DEEPEST_NESTING:
                        raise Wrong(f"{archive.path} is inside {depth} other archives.")
                    self._entries += [entry._replace(path=archive.path / entry.path)
                                      for entry in unpacker.unpack(archive)]
                except Wrong as wrong:
                    self._unopened.append(str(wrong))

    def has(self, paths: Sequence[str]) -> bool:
        return all(candidates(self._entries, path) for path in paths)

    def marker(self) -> str | None:
        """Returns the text of the outermost marker that `lab start` wrote."""
        markers = [entry for entry in self._entries if entry.path.name == MARKER]
        return _text(min(markers, key=lambda entry: len(entry.path.parts))) if markers else None

    def read(self, paths: Sequence[str]) -> dict[str, str]:
        """Returns the files' text, by their paths in the tree. Raises Wrong."""
        files = {}
        for path in paths:
            found = candidates(self._entries, path)
            if not found:
                obstacles = [f"{entry.path} {entry.problem}." for entry in self._entries
                             if entry.problem and not entry.path.suffix]
                missing = [each for each in paths if not candidates(self._entries, each)]
                raise Wrong(" ".join([*self._unopened[:3], *obstacles[:3], " and ".join(missing),
                                      "are" if missing[1:] else "is",
                                      "missing from what was handed in."]))
            for each, copies in _by_path(found, path).items():
                files[each] = _text(self._choose(each, copies))
        return files

    def _choose(self, path: str, found: list[Entry]) -> Entry:
        name = PurePosixPath(path).name
        found = _in_place(found, path) or found
        found.sort(key=lambda entry: (entry.path.name == name, _copy_number(entry, name)))
        chosen = found.pop()
        others = [entry for entry in found if _text(entry) != _text(chosen)]
        if any(entry.path.parent != chosen.path.parent for entry in others):
            raise Wrong(f"{SEVERAL_FILES} {path}, and they differ: "
                        + ", ".join(sorted(str(entry.path) for entry in [chosen, *others[:4]])))
        if others:
            self.notes.append(f"Graded {chosen.path.name}, and not "
                              + ", ".join(entry.path.name for entry in others[:4]) + ".")
        return chosen


def read_submission(lab: Lab, folder: Path) -> dict[str, str]:
    return Submission(list_folder(folder)).read(lab.files)


def candidates(entries: Sequence[Entry], path: str) -> list[Entry]:
    """An upload often loses its folders, gains some or is renamed, so a like name will do."""
    name = PurePosixPath(path).name
    if _is_pattern(path):
        is_tree = any(entry.path.name == MARKER for entry in entries)
        return _in_place(entries, path) or [entry for entry in entries
                                            if not is_tree and entry.path.match(name)]
    return [entry for entry in entries
            if _copy_number(entry, name) is not None and not _is_another_file(entry, path)]


def _in_place(entries: Sequence[Entry], path: str) -> list[Entry]:
    """Returns the outermost that end in `path`. Further in, a tree has stand-ins and backups."""
    placed = [entry for entry in entries if entry.path.match(path)]
    depth = min((len(entry.path.parts) for entry in placed), default=0)
    return [entry for entry in placed if len(entry.path.parts) == depth]


def _is_pattern(path: str) -> bool:
    """Whether the student names the files, as in kernel/vm/*.[ch]."""
    return "*" in path


def _by_path(found: list[Entry], path: str) -> dict[str, list[Entry]]:
    """Returns the copies of each file that `path` stands for."""
    if not _is_pattern(path):
        return {path: found}
    if len(found) > MOST_SOURCES:
        raise Wrong(f"More than {MOST_SOURCES} files were handed in for {path}.")
    copies: dict[str, list[Entry]] = {}
    for entry in found:
        name = entry.path.name
        if not entry.path.match(path):  # uploaded one by one, and so perhaps renamed
            name = re.sub(r"(-\d{1,4}| ?\(\d{1,4}\))+(?=\.\w+$)", "", name)
        if not re.fullmatch(r"\w[\w.-]{0,63}", name, re.ASCII):
            raise Wrong(f"Rename {entry.path}: use only a-z, digits, _ and - in a file's name.")
        copies.setdefault(str(PurePosixPath(path).with_name(name)), []).append(entry)
    return copies


def _copy_number(entry: Entry, name: str) -> list[int] | None:
    """Returns [2] for clock-2.c and [] for clock.c, or None if it is no copy of `name`."""
    stem, _, ending = name.rpartition(".")
    match = re.fullmatch(rf"{re.escape(stem)}{_COPY_NUMBERS}\.{re.escape(ending)}(\.txt)?",
                         entry.path.name, re.IGNORECASE)
    return [int(number) for number in re.findall(r"\d+", match[1])] if match else None


def _is_another_file(entry: Entry, path: str) -> bool:
    """In a whole tree, kernel/dev/clock.c must not stand in for kernel/policy/clock.c."""
    if f"/{entry.path}".endswith(f"/{path}"):
        return False
    tails = ["/".join(entry.path.parts[-count:]) for count in (2, 3, 4)]
    return any(file.as_posix().endswith(f"/{tail}") and file != ROOT / path
               for folder in ("arch", "kernel", "user", "labs", "tools")
               for file in (ROOT / folder).rglob(entry.path.name)
               for tail in tails if "/" in tail and not path.endswith(tail))


def _text(entry: Entry) -> str:
    if entry.file is None:
        raise Wrong(f"{entry.path} {entry.problem}.")
    limit = size_limit(entry.path)
    with open(entry.file, "rb") as stream:
        data = stream.read(limit + 1)
    if len(data) > limit:
        raise Wrong(f"{entry.path} {too_large(limit)}.")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
