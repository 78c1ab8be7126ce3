"""Says whose files are whose, in the folders and archives that an instructor names."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from .archives import ARCHIVE_ENDING, Entry, Unpacker, as_entry, list_folder, readable, size_limit
from .definition import MARKER
from .submission import candidates
from .verdict import Wrong

MOST_BYTES = 2 << 30  # in an archive on the command line, which may be a whole class
MOST_MEMBERS = 500_000

# How each service names a student's file or folder. `rest` is the student's own name for it.
_SERVICES = [re.compile(pattern) for pattern in (
    r"(?P<key>(?P<name>.+?)_(?P<id>\d+))_assignsubmission_[a-z]+_?(?P<rest>.*)",  # Moodle
    r"(?P<key>(?P<name>[^_]*(?:_[^_\d]+)*?)(?:_(?:LATE|late))?_(?P<id>\d+))"  # Canvas
    r"_(?:\d+|text|link)[_.](?P<rest>.+\.\w+|html)",
    r"(?P<key>(?P<name>)submission_(?P<id>\d+))(?P<rest>)",  # Gradescope's export
)]


@dataclass
class Student:
    label: str  # where the work was found; no two students have the same
    id: str
    name: str
    entries: list[Entry] = field(default_factory=list)
    problem: str = ""  # why there are no entries
    is_from_class: bool = False


def find_students(operands: Sequence[str], paths: Sequence[str], scratch: Path,
                  as_one: bool = False) -> list[Student]:
    """`paths` are the lab's files. With `as_one`, all the operands are one student's."""
    students: dict[str, Student] = {}
    as_one = as_one or _are_one_students_files(operands, paths)
    for operand in dict.fromkeys(operands):
        for student in _students_in(operand, paths, scratch, len(operands) == 1, as_one):
            first = students.setdefault("" if as_one else student.label, student)
            if first is not student:
                first.entries += student.entries
                first.problem = first.problem or student.problem
    return list(students.values())


def _are_one_students_files(operands: Sequence[str], paths: Sequence[str]) -> bool:
    """As in `lab grade swap evict.c swap_in.c`."""
    entries = [Entry(PurePosixPath(os.path.basename(operand)), None) for operand in operands]
    return 1 < len(entries) == len(paths) and all(candidates(entries, path) for path in paths)


def _students_in(operand: str, paths: Sequence[str], scratch: Path, is_alone: bool,
                 as_one: bool) -> Iterator[Student]:
    file = Path(operand)
    name = readable(os.fsencode(os.path.basename(os.path.abspath(operand))))
    is_folder = os.path.isdir(operand)
    if not is_folder and not as_one and _service_match(name):
        yield from _split([as_entry(file, PurePosixPath(name))], os.path.dirname(operand))
        return

    student = _student(operand, name)
    try:
        if is_folder:
            student.entries = list_folder(file)
        elif not os.path.exists(operand):
            student.problem = f"There is no {operand}."
        else:
            student.entries = _file_entries(as_entry(file, PurePosixPath(name)), scratch)
    except Wrong as wrong:
        student.problem = str(wrong)
    except OSError as error:
        student.problem = f"{operand} cannot be read: {error.strerror}."

    inner, entries = ("", []) if as_one or _service_match(name) else _class_in(
        student.entries, paths, is_alone, is_folder)
    yield from _split(entries, os.path.join(operand, inner)) if entries else [student]


def _file_entries(entry: Entry, scratch: Path) -> list[Entry]:
    is_source = size_limit(entry.path) and not entry.is_archive
    return [entry] if is_source else Unpacker(scratch, MOST_BYTES, MOST_MEMBERS).unpack(entry)


def _class_in(entries: list[Entry], paths: Sequence[str], is_alone: bool,
              is_folder: bool) -> tuple[str, list[Entry]]:
    """If these are the files of a class, returns the folder around them, and them without it."""
    around = ""
    while entries:
        tops = _by_top(entries)
        matches = [match for match in map(_service_match, tops) if match]
        if MARKER in tops:
            break
        if matches and (is_alone or len({match["id"] for match in matches}) > 1):
            return around, entries
        if len(tops) > 1:
            # One student's folder may hold old/clock.c and new/clock.c, so it needs surer signs.
            works = [group for group in tops.values() if any(
                entry.is_archive or entry.path.name == MARKER for entry in group)
                or not is_folder and len(group[0].path.parts) > 1 and candidates(group, paths[0])]
            is_here = any(len(entry.path.parts) == 1 or entry.path.parent == Path(paths[0]).parent
                          for entry in candidates(entries, paths[0]))
            if is_alone and len(works) > 1 and not is_here:
                return around, entries
            break
        around = os.path.join(around, *tops)
        entries = [_below_top(entry) for entry in entries if len(entry.path.parts) > 1]
    return "", []


def _split(entries: Sequence[Entry], place: str) -> Iterator[Student]:
    """Each file or folder at the top is a student's. A service gives one student several."""
    for top, group in _by_top(entries).items():
        match = _service_match(top)
        student = _student(os.path.join(place, match["key"] if match else top), top)
        student.is_from_class = True
        rest = match["rest"] if match else top
        student.entries = [entry._replace(path=PurePosixPath(rest, *entry.path.parts[1:]))
                           for entry in group]
        yield student


def _student(label: str, file_name: str) -> Student:
    """Without a service's pattern, the id is the longest number in the name, or else the name."""
    label = readable(os.fsencode(label))
    match = _service_match(file_name)
    if match:
        return Student(label, match["id"], match["name"])
    stem = ARCHIVE_ENDING.sub("", file_name)
    number = max(re.findall(r"(?:(?<![A-Za-z])[A-Za-z])?\d{4,}(?:-\d{4,})?", stem), key=len,
                 default="")
    return Student(label, number or stem, stem.replace(number, "", 1).strip(" _-"))


def _service_match(name: str) -> re.Match[str] | None:
    return next(filter(None, (service.fullmatch(name) for service in _SERVICES)), None)


def _by_top(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: entry.path):
        groups.setdefault(entry.path.parts[0], []).append(entry)
    return groups


def _below_top(entry: Entry) -> Entry:
    return entry._replace(path=PurePosixPath(*entry.path.parts[1:]))
