"""Reads a class list: one name a line, or a table as a spreadsheet, Canvas or Moodle saves it."""

from __future__ import annotations

import codecs
import csv
import io
import re
import sys
import unicodedata
from pathlib import Path

from . import Student
from ..errors import Failure, warn

_NAME = re.compile(r"((student|full|first|last|given|family) ?)?name|student|surname|이름|성명|姓名")
_ID = re.compile(r"((student|sis user) ?)?(id( number)?|number|no\.?)|학번|学号")
_NO_STUDENTS = ("Points Possible", "Student, Test")  # rows that Canvas adds


def _decoded(data: bytes, path: str) -> str:
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise Failure(f"{path} is an office document; save it as CSV")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data:
        raise Failure(f"{path} is not text; save it as CSV")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        is_korean = re.fullmatch("[\0-\x7f가-힣]*", data.decode("cp949", "replace"))
    warn(f"{path} is not UTF-8, so it was read as {'Korean' if is_korean else 'Western'} text; "
         "if the names look wrong, save it as CSV UTF-8")
    return data.decode("cp949" if is_korean else "cp1252", "replace")


def _one_line(cell: str) -> str:
    return " ".join("".join(" " if unicodedata.category(letter) == "Cc" else letter
                            for letter in unicodedata.normalize("NFC", cell)).split())


def _rows(text: str, path: str) -> list[list[str]]:
    text = re.sub(r"\A\s*sep=.\s*", "", text).lstrip("\r\n")
    delimiter = max(",\t;", key=text.partition("\n")[0].count)
    try:
        rows = [[*map(_one_line, row)] for row in
                csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, strict=True)]
    except csv.Error:  # a name with a quote in it, in a list that is no CSV
        rows = [[*map(_one_line, line.split(delimiter))] for line in text.splitlines()]
    if not any(map(any, rows)):
        raise Failure(f"{path} has no students")
    return [row for row in rows if any(row)]


def read_roster(path: str) -> list[Student]:
    data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    rows = _rows(_decoded(data, path), path)
    header = [cell.lower().replace("_", " ") for cell in rows[0]]
    names, ids = ([index for index, cell in enumerate(header) if pattern.fullmatch(cell)]
                  for pattern in (_NAME, _ID))
    if not names and not ids:
        return [Student(", ".join(filter(None, row))) for row in rows]

    def cells(row: list[str], columns: list[int]) -> list[str]:
        return [row[index] for index in columns if index < len(row) and row[index]]

    students = [Student(" ".join(cells(row, names)), "".join(cells(row, ids)[:1]))
                for row in rows[1:]]
    students = [each for each in students if str(each) and each.name not in _NO_STUDENTS]
    if len(students) < len(rows) - 1:
        warn(f"{path}: rows that name no student were left out: {len(rows) - 1 - len(students)}")
    if not students:
        raise Failure(f"{path} has a header, but no students")
    return students
