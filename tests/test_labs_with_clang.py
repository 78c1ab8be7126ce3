"""Another compiler changes the guest's timing and the size of its code, but no grade."""

import pytest

from faultline_driver.lab.definition import Lab, course
from faultline_driver.lab.starter import solution_files
from harness import copy_tree
from lab_trials import as_entry, base_files, grade_files

pytestmark = pytest.mark.long

CLANG = {"COMPILER": "clang"}


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    return copy_tree(tmp_path_factory.mktemp("clang") / "faultline", built=False)


@pytest.mark.parametrize("lab", [lab.name for lab in course() if lab.name != "contest"])
def test_the_reference_has_full_marks(lab, tree, tmp_path):
    result = grade_files(lab, solution_files(Lab(lab)), tmp_path, tree=tree, env=CLANG)
    assert result["score"] == 100, result["text"]
    objects = list((tree / "build").rglob("*.o"))
    assert any(b"clang version" in path.read_bytes() for path in objects)


def test_a_right_pager_has_full_marks(tree, tmp_path):
    result = grade_files("pager", base_files(Lab("pager")), tmp_path, tree=tree, env=CLANG)
    assert result["score"] == 100, result["text"]


def test_an_entry_in_the_contest_has_the_same_result(tree, tmp_path):
    gcc, clang = (grade_files("contest", as_entry("clock-pro"), tmp_path, **compiler)
                  for compiler in ({}, {"tree": tree, "env": CLANG}))
    assert 0 < gcc["score"] == clang["score"] and gcc["leaderboard"] == clang["leaderboard"]
