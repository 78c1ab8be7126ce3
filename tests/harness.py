"""Runs the faultline command and make as a user does."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from faultline_driver import build

ROOT = build.ROOT
FAULTLINE = ROOT / "tools/faultline"

# Only a backstop against a hang: no test may depend on how fast the host is.
HANG_SECONDS = 300


class Result:
    """`status`; `stdout` and `stderr` as bytes; `out` and `err` as text; `stats` after `run`."""

    def __init__(self, process):
        self.command = process.args
        self.status = process.returncode
        self.stdout, self.stderr = process.stdout, process.stderr
        self.out = self.stdout.decode(errors="replace")
        self.err = self.stderr.decode(errors="replace")
        self.stats = None

    def __repr__(self):
        return (f"{' '.join(self.command)}\nstatus {self.status}\n"
                f"stdout: {self.out[-2000:]}\nstderr: {self.err[-4000:]}")


def execute(*command, stdin=None, status=0, cwd=None, env=None, timeout=HANG_SECONDS):
    """Runs any command and asserts its exit status, unless `status` is None.

    `stdin` is bytes or text; `env` is added to the environment.
    """
    data = stdin.encode() if isinstance(stdin, str) else stdin
    result = Result(subprocess.run(
        [os.fsdecode(word) if isinstance(word, bytes) else str(word) for word in command],
        input=data, stdin=subprocess.DEVNULL if data is None else None, capture_output=True,
        cwd=cwd, env={**os.environ, **{name: str(value) for name, value in (env or {}).items()}},
        timeout=timeout))
    assert status is None or result.status == status, repr(result)
    return result


def faultline(*arguments, tree=ROOT, **options):
    """Runs `faultline ARGUMENTS`. The options are those of `execute`."""
    return execute(tree / "tools/faultline", *arguments, **options)


def run(*arguments, **options):
    """Runs `faultline run ARGUMENTS`, and puts its statistics in the result's `stats`."""
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder, "stats.json")
        result = faultline("run", "--stats", stats, *arguments, **options)
        if stats.exists():
            result.stats = json.loads(stats.read_text())
    return result


def make(*arguments, tree=ROOT, **options):
    """Runs make in a tree."""
    return execute(shutil.which("make"), "-C", tree, *arguments, **options)


def guest_program(name):
    """Builds tests/programs/NAME.c and returns the program's path."""
    return build.ensure(f"build/tests/{name}")


def copy_tree(destination, built=True):
    """Copies the checkout for a test to change. With `built`, only the changes get compiled."""
    left_out = [".git", "__pycache__", "*-cache", "*.new", "*.deb", "deb", "install.tar", "npm",
                "pyodide"]
    if built:
        build.ensure_all([build.KERNEL, build.PROGRAMS])
    else:
        left_out.append("build")
    with build.locked(ROOT):
        shutil.copytree(ROOT, destination, ignore=shutil.ignore_patterns(*left_out))
    return destination


def path_with(folder, programs, renamed=None):
    """Makes `folder` a PATH that holds only the programs. `renamed` maps new names to real ones."""
    folder.mkdir(exist_ok=True)
    for name, real in {**{name: name for name in programs}, **(renamed or {})}.items():
        (folder / name).symlink_to(shutil.which(real, path=os.defpath) or shutil.which(real))
    return folder


def one_line(result):
    """Asserts that a command said one line on stderr and nothing else, and returns the line."""
    assert result.stdout == b"" and len(result.err.splitlines()) == 1, repr(result)
    return result.err


def shared_file(name):
    """Returns a path in the folder `shared` beside the checkout, or skips the test."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/{name}, which is not part of the project")
    return path
