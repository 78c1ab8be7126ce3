"""Builds a kernel from a student's files and the other sources of its stage.

The compiler runs on the grader's host, and C can make it read any file there: by #include, and by
the assembler's .incbin. So each stage's input is vetted before any of its messages are passed on.
"""

from __future__ import annotations

import fnmatch
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from .. import build
from ..build import ROOT
from ..errors import MACHINE_FAILED, Failure
from .cache import cache_folder
from .definition import MARKER, Lab
from .stage import Sources, graded_sources
from .verdict import GraderError, Wrong

PROBE = "build/labs/probe"
_TOOLCHAIN = "build/labs/toolchain"
_OBJECTS = "build/objects.json"

# These follow tools/make/kernel.mk.
_BORROWED = ("user/lib/format.c", "user/lib/string.c")
_REPLAY = "tools/sim/replay/run.c"
_SEARCHED = ("", "kernel", "kernel/extras", "user/lib", "tools/sim")
_INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)

# CPU seconds, KiB of memory and blocks of output: none depends on how busy the host is.
_LIMITED = 'ulimit -t 20; ulimit -f 65536; ulimit -v 2000000 2>/dev/null; exec "$@"'
_BACKSTOP_SECONDS = 300
_LINES_SHOWN = 30
_MOST_STATIC_BYTES = 8 << 20

# Those that read a file, and those that could spell one of them out of pieces.
_FORBIDDEN_DIRECTIVE = re.compile(
    r"\.(incbin|include|macro|altmacro|irpc?|irepc?|rept?|mri)\b", re.IGNORECASE)


class Toolchain:
    """The commands that make uses for the kernel, and the objects that the student's files join."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        try:
            toolchain, self._programs, self.probe = build.ensure_all(
                [_TOOLCHAIN, build.PROGRAMS, PROBE])
        except build.BuildFailure as failure:
            raise _broken_tree(failure.output) from None
        settings = {key: value for line in toolchain.read_text().splitlines()
                    for key, _, value in [line.partition(" ")]}

        self._compile = settings["compile"].split()
        self._link = settings["link"].split()
        self._symbols = settings["symbols"]
        self._library = settings["library"]
        for program in (self._compile[0], self._link[0], self._symbols):
            if not shutil.which(program):
                raise GraderError(f"{program or 'nm'} is not installed; see `faultline doctor`")
        self._own_headers = Path(_run([*self._compile, "-print-file-name=include"], ROOT).strip())
        is_clang = "clang" in self._compile[0]
        # With #line, a message could be made to quote any file, so messages quote no source.
        self._compile += ["-nostdinc", "-isystem", str(self._own_headers), "-D_LIBC_LIMITS_H_",
                          "-fno-caret-diagnostics" if is_clang else "-fno-diagnostics-show-caret"]
        self._keep_assembly = ["-fno-integrated-as"] if is_clang else []
        self._compiler = _run([self._compile[0], "--version"], ROOT)

        self._ours = {path: text for path, text in graded_sources(lab).items()
                      if not self._is_graded(path)}
        self._objects = self._compile_ours()

    def build(self, files: Mapping[str, str], tree: Path) -> None:
        """Makes the empty folder `tree` one that a Machine can boot from, or raises Wrong."""
        theirs = {path: text for path, text in files.items()
                  if text != self._ours.get(path) and path not in self.lab.kept}
        # Of our sources it gets only the headers. The driver asks which extras' folders it has.
        _write({**{path: text if path.endswith((".h", ".ld")) else ""
                   for path, text in self._ours.items() if not path.endswith(".c")
                   or path.startswith("kernel/extras/")}, **theirs}, tree)
        objects = {**self._objects, **{path: self._make_object(path, tree)
                                       for path in theirs if path.endswith(".c")}}
        (tree / "build").mkdir()
        _run([*self._link, "-T", "linker.ld", "-o", build.KERNEL,
              *(objects[path] for path in sorted(objects, key=_link_order)), self._library],
             tree, "The kernel does not link")
        self._check_size(tree)
        (tree / _OBJECTS).write_text(json.dumps([self._symbols, objects]))
        (tree / build.PROGRAMS).symlink_to(self._programs)
        (tree / "build/installed").touch()  # so that nothing runs make here

    def _is_graded(self, path: str) -> bool:
        return path not in self.lab.kept and any(
            fnmatch.fnmatchcase(path, pattern) for pattern in self.lab.files)

    def _compile_ours(self) -> dict[str, str]:
        """Stages differ in a few files, so an object is kept under a digest of all that it read."""
        cache = cache_folder("labs")
        paths = [path for path in self._ours if path.endswith((".c", ".S")) and (
            path.startswith(("boot/", "arch/", "kernel/")) or path in _BORROWED
            or (path == _REPLAY and "kernel/extras/replay/replay.c" in self._ours))]
        included = {path: [name for name in (os.path.normpath(os.path.join(folder, word))
                                             for word in re.findall(_INCLUDE, text)
                                             for folder in (os.path.dirname(path), *_SEARCHED))
                           if name in self._ours] for path, text in self._ours.items()}

        def digest(path: str) -> str:
            read = [path]
            for name in read:
                read += [header for header in dict.fromkeys(included[name]) if header not in read]
            words = [self._compiler, *self._compile, path, *(self._ours[name] for name in read)]
            return hashlib.sha256("\0".join(words).encode()).hexdigest()[:32]

        objects = {path: cache / f"{digest(path)}.o" for path in paths}
        missing = [path for path in paths if not objects[path].exists()]
        with tempfile.TemporaryDirectory(dir=cache) as name:
            tree = Path(name).resolve()

            def compile_one(path: str) -> None:
                status, output = _execute([*self._compile, f"-fdebug-prefix-map={tree}=.", "-c",
                                           path, "-o", f"{path}.o"], tree)
                if status != 0:
                    raise _broken_tree(output)
                (tree / f"{path}.o").rename(objects[path])

            _write(self._ours if missing else {}, tree)
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                list(pool.map(compile_one, missing))
        return {path: str(file) for path, file in objects.items()}

    def _make_object(self, path: str, tree: Path) -> str:
        self._check_includes(path, tree)
        problem = f"{path} does not compile"
        # An index past an array's end traps, so that such code cannot write to the kernel's data by
        # mistake.
        is_confined = bool(self.lab.may_call) and self._is_graded(path)
        traps = ["-fsanitize=bounds", "-fsanitize-undefined-trap-on-error"] if is_confined else []
        _run([*self._compile, *self._keep_assembly, *traps, f"-fdebug-prefix-map={tree}=.",
              "-Werror=implicit-function-declaration", "-S", path, "-o", f"{path}.s"],
             tree, problem)

        assembly = (tree / f"{path}.s").read_text(errors="replace")
        joined = re.sub(r"/\*.*?\*/|\\\n", "", assembly, flags=re.DOTALL)
        directive = _FORBIDDEN_DIRECTIVE.search(assembly) or _FORBIDDEN_DIRECTIVE.search(joined)
        if directive:
            raise Wrong(f"{path} uses the assembler's {directive[0]}, which is not "
                        "allowed.")
        target = [word for word in self._compile if word.startswith("--target")]
        _run([self._compile[0], *target, "-c", f"{path}.s", "-o", f"{path}.o"], tree, problem)
        self._check_calls(path, tree)
        return f"{path}.o"

    def _check_includes(self, path: str, tree: Path) -> None:
        """-H lists each file as it is opened, even if the preprocessor fails later."""
        status, output = _execute([*self._compile, "-E", "-H", path, "-o", f"{path}.i"], tree)
        for name in re.findall(r"^\.+ (.*)$", output, flags=re.MULTILINE):
            header = (tree / name).resolve()
            if not any(header.is_relative_to(folder.resolve())
                       for folder in (tree, self._own_headers)):
                raise Wrong(f"{path} includes {name}, which is not one of the kernel's "
                            "headers.")
        if status != 0:
            errors = re.findall(r"^.*(?:error|cc1).*$", output, flags=re.MULTILINE)
            raise Wrong(_failure(f"{path} does not compile", status, "\n".join(errors)))

    def _check_calls(self, path: str, tree: Path) -> None:
        if not self.lab.may_call or not self._is_graded(path):
            return
        for name in _undefined(self._symbols, f"{path}.o", tree):
            if not any(fnmatch.fnmatchcase(name, pattern) for pattern in self.lab.may_call):
                raise Wrong(f"{path} uses {name}, which this lab does not allow. It may use: "
                            + " ".join(self.lab.may_call))

    def _check_size(self, tree: Path) -> None:
        """A kernel too large to load would pass for a fault of QEMU's."""
        listing = _run([self._symbols, build.KERNEL], tree)
        ends = [int(address, 16) for address in
                re.findall(r"^(\w+) \w kernel_(?:start|end)$", listing, flags=re.MULTILINE)]
        if max(ends) - min(ends) > _MOST_STATIC_BYTES:
            raise Wrong(f"The kernel's code and static data take more than "
                        f"{_MOST_STATIC_BYTES >> 20} MiB. Look for a very large array.")


def symbols_used(tree: Path, path: str) -> set[str]:
    """Returns the outside symbols that one C file of a built tree refers to."""
    program, objects = json.loads((tree / _OBJECTS).read_text())
    return set(_undefined(program, objects[path], tree))


def _undefined(program: str, file: str, tree: Path) -> list[str]:
    return [line.split()[-1] for line in _run([program, "-u", file], tree).splitlines()]


def _write(files: Sources, tree: Path) -> None:
    for path, text in files.items():
        (tree / path).parent.mkdir(parents=True, exist_ok=True)
        (tree / path).write_text(text, encoding="utf-8")


def _link_order(path: str) -> tuple[bool, str]:
    """Listeners run in this order: the core's first."""
    return path.startswith("kernel/extras/"), path


def _broken_tree(output: str) -> Failure:
    if not (ROOT / MARKER).exists():
        return GraderError(_failure("the build failed", 1, output))
    errors = [line for line in output.splitlines() if not line.startswith("make")]
    return Failure(_failure("your tree does not build", 1, "\n".join(errors)), MACHINE_FAILED)


def _run(command: list[str], folder: Path, problem: str | None = None) -> str:
    """Returns a tool's output. A failure is the student's `problem`, or without one ours."""
    status, output = _execute(command, folder)
    if status == 0:
        return output
    if problem is None:
        raise GraderError(_failure(f"{command[0]} failed", status, output))
    raise Wrong(_failure(problem, status, output.replace(f"{ROOT}/", "")))


def _failure(problem: str, status: int, output: str) -> str:
    if "No space left on device" in output:
        raise GraderError("the disk for temporary files is full")
    lines = [line[:300] for line in output.splitlines()[:_LINES_SHOWN]]
    return "\n".join([f"{problem}:", *(lines or [f"the tool ended with status {status}"])])


def _execute(command: list[str], folder: Path) -> tuple[int, str]:
    environment = {"PATH": os.environ.get("PATH", os.defpath), "LC_ALL": "C"}
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(["/bin/sh", "-c", _LIMITED, "sh", *command], cwd=folder,
                                   env=environment, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=output, start_new_session=True)
        try:
            status = process.wait(_BACKSTOP_SECONDS)
        except subprocess.TimeoutExpired:
            raise GraderError(f"{command[0]} did not finish in {_BACKSTOP_SECONDS} s") from None
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        output.seek(0)
        return status, output.read().decode(errors="replace")
