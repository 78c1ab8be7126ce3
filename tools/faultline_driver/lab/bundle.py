"""Writes a Gradescope autograder: a zip file with setup.sh and run_autograder at its top."""

from __future__ import annotations

import io
import os
import shlex
import zipfile
from collections.abc import Sequence

from ..build import ROOT, ensure
from . import release1
from .definition import Lab, require_full_tree
from .marking import Marking
from .starter import source_files

_SETUP = """\
#!/bin/bash
# Gradescope runs this once, in /autograder/source, to build its image.
set -eu
cd "$(dirname "$0")/faultline"
chmod +x tools/faultline tools/setup
tools/setup build run
make -j"$(nproc)" grader
tools/faultline lab grade {lab} "$(mktemp -d)" >/dev/null  # builds all that is ours, once
"""

_RUN = """\
#!/bin/bash
# Gradescope copies this to /autograder, and runs it for each submission. After a grader error
# there is no results.json, which Gradescope shows as its own failure and not as a score.
set -eu
cd "$(dirname "$0")"
mkdir -p results
rm -f results/results.json
exec source/faultline/tools/faultline lab grade {lab} submission --one --seed {seed} \\
    {hiding}--json results/results.json
"""


def bundle(lab: Lab, seed: int, hidden: Sequence[str]) -> bytes:
    """Returns the archive. It holds the solution, so it is not for students."""
    require_full_tree("bundle")
    Marking(lab, seed, None).prepare()  # a broken lab should fail now, not at the first submission
    paths = [path for path in source_files(lab) if not path.startswith("docs/")]
    if ensure(release1.ARCHIVE).exists():  # for work of version 1; Gradescope has no git history
        paths.append(release1.ARCHIVE)
    hiding = "".join(f"--hide {shlex.quote(name)} " for name in hidden)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        def add(name: str, content: bytes, executable: bool) -> None:
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if executable else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)

        add("setup.sh", _SETUP.format(lab=shlex.quote(lab.name)).encode(), True)
        add("run_autograder",
            _RUN.format(lab=shlex.quote(lab.name), seed=seed, hiding=hiding).encode(), True)
        for path in paths:
            add(f"faultline/{path}", (ROOT / path).read_bytes(), os.access(ROOT / path, os.X_OK))
    return data.getvalue()
