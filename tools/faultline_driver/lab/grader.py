"""Grades one folder against a lab's rubric."""

from __future__ import annotations

import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from ..build import ROOT
from ..errors import Failure
from .bench import Bench
from .compiler import Toolchain
from .definition import Check, Lab, course, labs_of, read_marker
from .results import Mark, Result
from .submission import read_submission
from .verdict import Wrong


class Grader:
    """Builds our part once; `grade` may then run in several threads."""

    def __init__(self, lab: Lab, seed: int | None = None, only: list[str] | None = None,
                 earlier: bool = False) -> None:
        """With `earlier`, the checks of the labs before this one run too, for no points."""
        self.lab = lab
        self._earlier = [] if lab.is_alone else [
            each for each in course() if each.order < lab.order]
        self._labs = {check.name: lab for check in lab.checks}
        checks = list(lab.checks)
        for each in self._earlier if earlier else []:
            again = [check._replace(name=f"{each.name}.{check.name}", points=0)
                     for check in each.checks]
            checks += again
            self._labs.update({check.name: each for check in again})
        for name in only or []:
            if name not in self._labs:
                raise Failure(f"{lab.name} has no check '{name}'; it has {', '.join(self._labs)}")
        self.checks = [check for check in checks if not only or check.name in only]

        # In a student's tree the simulator is built from the student's policies, so it is no judge.
        self._seed = seed
        marker = read_marker(ROOT)
        self._answers = marker["answers"] if marker else {}
        if marker and self._answers[lab.name] and seed not in (None, marker["seeds"][lab.name]):
            raise Failure(f"this tree has the answers for seed {marker['seeds'][lab.name]} only")
        self._toolchain = Toolchain(lab)

    def grade(self, folder: Path, jobs: int = 1, until_failure: bool = False) -> Result:
        """Runs `jobs` checks at a time. Raises GraderError, rather than give a doubtful score."""
        started = labs_of(folder)
        if started is not None and self.lab.name not in started:
            # Such a tree may hold our own solution of this lab, and would score full marks.
            raise Failure(f"{folder} was not started for the lab {self.lab.name!r}")
        own = [lab for lab in self._earlier if lab.name in (started or [])] + [self.lab]
        with tempfile.TemporaryDirectory(prefix="faultline-") as name:
            tree = Path(name).resolve()
            try:
                self._toolchain.build({path: text for lab in own
                                       for path, text in read_submission(lab, folder).items()},
                                      tree)
            except Wrong as wrong:
                marks = [Mark(check, 0, "Not run, since there is no kernel to boot.")
                         for check in self.checks]
                return Result(self.lab.name, marks, str(wrong))
            marks = []
            with ThreadPoolExecutor(jobs) as pool:
                run = partial(self._run, tree=tree)
                for mark in map(run, self.checks) if until_failure else pool.map(run, self.checks):
                    marks.append(mark)
                    if until_failure and mark.score < mark.check.points:
                        break
        return Result(self.lab.name, marks)

    def _run(self, check: Check, tree: Path) -> Mark:
        lab = self._labs[check.name]
        seed = lab.seed if self._seed is None or self._answers.get(lab.name) else self._seed
        bench = Bench(tree, self._toolchain.probe, seed,
                      random.Random(f"{seed} {check.name}"), self._answers.get(lab.name))
        try:
            earned = check.function(bench)
        except Wrong as wrong:
            return Mark(check, 0, str(wrong))
        if earned is None:
            return Mark(check, check.points, "")
        return Mark(check, round(check.points * earned.share, 2), earned.text, earned.merit)
