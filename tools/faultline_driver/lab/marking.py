"""Grades one student or a whole class. One student's trouble costs the others nothing."""

from __future__ import annotations

import sys
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from ..errors import Failure
from . import release1
from .definition import MARKER, Lab, lab_names, read_marker
from .grader import Grader
from .results import Result, Row, not_run, printable
from .roster import Student
from .submission import Submission
from .verdict import Wrong


class Marking:
    """Gives our grader, or release 1's, a folder with only the lab's files of each student."""

    def __init__(self, lab: Lab, seed: int | None, only: list[str] | None,
                 earlier: bool = False) -> None:
        self._earlier = earlier
        self._lab, self._seed, self._only = lab, seed, only
        self._graders: dict[int, Grader | release1.Grader] = {}
        self._lock = threading.Lock()

    def prepare(self) -> None:
        """Fails if the lab or the host is broken."""
        self._grader(self._lab.version)

    def grade_class(self, students: Sequence[Student], jobs: int) -> list[Row]:
        if not set(self._only or []) - set(self._lab.points) or self._lab.version == 1:
            self.prepare()  # otherwise the checks may be release 1's
        rows = {}
        pool = ThreadPoolExecutor(jobs)
        try:
            tasks = {pool.submit(self.grade, student, 1): student for student in students}
            for task in as_completed(tasks):
                student = tasks[task]
                result: Result | str
                try:
                    result = task.result()
                    outcome = f"{result.score:g} {result.reason}".strip()
                except (Failure, OSError) as error:
                    result = outcome = str(error)
                rows[student.label] = Row(student.label, student.id, student.name, result)
                print(printable(f"[{len(rows)}/{len(students)}] {student.label}: {outcome}"),
                      file=sys.stderr)
        finally:
            pool.shutdown(cancel_futures=True)
        return [rows[student.label] for student in students]

    def grade(self, student: Student, jobs: int) -> Result:
        """Raises Failure if it would be wrong to give a score."""
        submission = Submission(student.entries)
        version = self._lab.version
        with tempfile.TemporaryDirectory(prefix="faultline-") as name:
            folder = Path(name, "work")
            folder.mkdir()
            try:
                if student.problem:
                    raise Wrong(student.problem)
                submission.open_archives(self._lab.files, Path(name))
                version = self._version_of(student, submission, folder)
                paths = self._lab.files if version == self._lab.version else self._old_files
                files = submission.read(paths)
                for path, text in {**self._other_labs_files(submission, folder), **files}.items():
                    (folder / path).parent.mkdir(parents=True, exist_ok=True)
                    (folder / path).write_text(text, encoding="utf-8")
            except Wrong as wrong:
                return not_run(self._lab.name, self._grader(version).checks, str(wrong))
            result = self._grader(version).grade(folder, jobs)
        return result._replace(notes=" ".join(submission.notes))

    def _version_of(self, student: Student, submission: Submission, folder: Path) -> int:
        """Says which version of the lab the student did, and puts their marker in `folder`."""
        text = submission.marker()
        if text is None:
            is_old = (self._lab.version > 1 and not submission.has(self._lab.files)
                      and self._old_files and submission.has(self._old_files))
            return 1 if is_old else self._lab.version
        (folder / MARKER).write_text(text, encoding="utf-8")
        try:
            marker = read_marker(folder) or {}
        except Failure as failure:
            raise Failure(str(failure).replace(str(folder), student.label)) from None
        started_as = marker.get("labs") or [marker.get("lab", self._lab.name)]
        if not isinstance(started_as, list) or self._lab.name not in started_as:
            # Such a tree may hold our own solution of this lab, and would score full marks.
            raise Failure(f"{student.label} was started for the lab "
                          f"{marker.get('lab', started_as)!r}, not {self._lab.name!r}")
        return 1 if marker["version"] == 1 else self._lab.version

    def _other_labs_files(self, submission: Submission, folder: Path) -> dict[str, str]:
        """In a tree for the term, the student's earlier work is part of the kernel."""
        files: dict[str, str] = {}
        for name in (read_marker(folder) or {}).get("labs", []):
            for path in Lab(name).files if name != self._lab.name and name in lab_names() else []:
                with suppress(Wrong):  # the grader says so, if it needs the file
                    files.update(submission.read([path]))
        return files

    @property
    def _old_files(self) -> list[str]:
        return release1.FILES.get(self._lab.name, "").split()

    def _grader(self, version: int) -> Grader | release1.Grader:
        with self._lock:
            if version not in self._graders:
                self._graders[version] = (
                    release1.Grader(self._lab, self._seed, self._only) if version == 1
                    else Grader(self._lab, self._seed, self._only, self._earlier))
            return self._graders[version]
