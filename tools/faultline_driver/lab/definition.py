"""Reads a lab's folder: lab.ini, and the checks that its rubric names."""

from __future__ import annotations

import configparser
import importlib
import json
import runpy
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ..build import ROOT
from ..errors import Failure
from .rubric import read_points

FORMAT_VERSION = 1  # of results
LAB_VERSION = 2  # of definitions and trees; those of version 1 go to release 1
MARKER = ".faultline-lab"  # at the top of a student's tree


class Check(NamedTuple):
    name: str
    points: float
    title: str
    function: Callable[..., Any]


class Lab:
    def __init__(self, name: str) -> None:
        if name not in lab_names():
            raise Failure(f"there is no lab '{name}'; this tree has {', '.join(lab_names())}")
        self.name = name
        self.folder = ROOT / "labs" / name
        self._path = self.folder / "lab.ini"
        parser = configparser.ConfigParser(interpolation=None)
        try:
            parser.read(self._path, encoding="utf-8-sig")
            self.version = parser.getint("lab", "version")
            check_version(self.version, self._path)
            self.order = parser.getint("lab", "order")
            self.summary = parser.get("lab", "summary")
            self.seed = parser.getint("lab", "seed")
            self.files = parser.get("lab", "files").split()
            self.left_out, self.kept, self.may_call, self.extras, self.policies = (
                parser.get("lab", key, fallback="").split()
                for key in ("leave_out", "keep", "may_call", "extras", "policies"))
            self.is_alone = parser.getboolean("lab", "alone", fallback=False)
            self.moved = _read_moved(parser.get("lab", "moved", fallback=""))
            self.hidden = parser.get("lab", "hidden", fallback="").split()
            self.points = read_points(dict(parser.items("rubric")))
        except (configparser.Error, ValueError) as error:
            raise Failure(f"{self._path}: {error}") from None

    @cached_property
    def module(self) -> dict[str, Any]:
        """What checks.py defines, or all the modules of the package checks/."""
        paths = sorted(self.folder.glob("checks/[!_]*.py"))
        if not paths:
            return runpy.run_path(str(self.folder / "checks.py"))
        package = ModuleType(f"checks of {self.name}")
        package.__path__ = [str(self.folder / "checks")]
        sys.modules.setdefault(package.__name__, package)
        names: dict[str, Any] = {}
        for path in paths:
            module = importlib.import_module(f".{path.stem}", package.__name__)
            for name, value in vars(module).items():
                if name in self.points and names.get(name, value) is not value:
                    raise Failure(f"{path} is not the only file to define the check '{name}'")
                names[name] = value
        return names

    @cached_property
    def checks(self) -> list[Check]:
        """The rubric, in its order."""
        checks = []
        for name, points in self.points.items():
            function = self.module.get(name)
            if not callable(function):
                raise Failure(f"{self._path}: the rubric names '{name}', which checks.py lacks")
            title = (function.__doc__ or name).strip().partition("\n")[0].rstrip(".")
            checks.append(Check(name, points, title, function))
        return checks


def _read_moved(text: str) -> dict[str, list[tuple[str, str]]]:
    """Returns, for each of the student's files, the functions that move there and where from."""
    moved: dict[str, list[tuple[str, str]]] = {}
    for line in filter(None, text.splitlines()):
        target, source, *names = line.split()
        moved.setdefault(target, []).extend((source, name) for name in names)
    return moved


def course() -> list[Lab]:
    """Returns the labs that share a term's tree, in their order."""
    return sorted((lab for lab in map(Lab, lab_names())
                   if lab.version == LAB_VERSION and not lab.is_alone), key=lambda lab: lab.order)


def labs_named(words: str) -> list[Lab]:
    """Takes `all`, or names with commas between them."""
    labs = course() if words == "all" else sorted(
        map(Lab, dict.fromkeys(words.split(","))), key=lambda lab: lab.order)
    for lab in labs if len(labs) > 1 else []:
        if lab.is_alone or lab.version != LAB_VERSION:
            raise Failure(f"{lab.name} needs a tree of its own, so start it alone")
    return labs


def lab_names() -> list[str]:
    return sorted(path.parent.name for path in ROOT.glob("labs/*/lab.ini"))


def check_version(version: object, path: Path) -> None:
    if version not in (1, LAB_VERSION):
        raise Failure(f"{path} has format version {version}, but this Faultline reads versions 1 "
                      f"and {LAB_VERSION}")


def read_marker(tree: Path) -> dict[str, Any] | None:
    """Returns what `lab start` noted in a student's tree, or None if it is not one."""
    path = tree / MARKER
    if not path.is_file():
        return None
    try:
        marker: dict[str, Any] = json.loads(path.read_bytes())
        check_version(marker["version"], path)
    except (ValueError, KeyError, TypeError):
        raise Failure(f"{path} is damaged; `faultline lab start` writes a new one") from None
    return marker


def labs_of(tree: Path) -> list[str] | None:
    """Returns the labs of version 2 that a tree was started for, or None if it has no marker."""
    marker = read_marker(tree)
    if marker is None:
        return None
    names = marker.get("labs")
    return [str(name) for name in names] if isinstance(names, list) else []


def require_full_tree(action: str) -> None:
    if (ROOT / MARKER).exists():
        raise Failure(f"`lab {action}` needs the whole of Faultline, and this is a student's tree")
