"""The pager project: its starter boots, and right pagers score 100.

Its mistakes are graded with the other labs', in test_labs.py.
"""

import pytest

from faultline_driver.lab.definition import Lab
from harness import ROOT, faultline, make, one_line
from lab_mutants import equivalents, mutants, try_lab
from lab_trials import base_files, grade, grade_files

pytestmark = pytest.mark.long


def test_the_starter_boots_scores_0_and_with_our_pager_scores_100(tmp_path):
    tree = tmp_path / "tree"
    faultline("lab", "start", "pager", tree)
    assert (tree / "DESIGN.md").exists()
    assert not [path for path in tree.rglob("*.[ch]") if "copy_on_write(" in path.read_text()
                or "POLICY(clock)" in path.read_text()]
    make("-j2", "WERROR=1", tree=tree)
    assert "verified" in faultline("run", "--disk", "ssd", "fork", 6, 1, 50, tree=tree).out
    assert "Stopped at main" in faultline("gdb", "--batch", "true", tree=tree).out
    assert "this tree has none" in one_line(faultline("run", "--policy", "clock", "true", tree=tree,
                                                      status=2))
    (tree / "kernel/vm/vm.h").write_text("#error the grader must use its own\n")
    first = grade("pager", tree, tmp_path)
    assert first["score"] == 0 and "compile" not in first["output"]
    faultline("lab", "solve", "pager", tree)
    solved = grade("pager", tree, tmp_path, "--seed", 2)
    assert solved["score"] == 100, solved["text"]


def test_a_pager_written_from_the_handout_alone_scores_100(tmp_path):
    result = grade_files("pager", base_files(Lab("pager")), tmp_path)
    assert result["score"] == 100, result["text"]


def test_a_sample_of_the_mutants_is_caught():
    lab = Lab("pager")
    assert equivalents(lab) <= {mutant.name for mutant in mutants(lab)}
    assert set(try_lab(lab, 3).values()) - {"invalid"} == {"caught"}


def test_no_file_of_a_lab_is_a_link():
    """A zip download, or a checkout on Windows, would make it a file that holds a path."""
    assert not [path for path in (ROOT / "labs").rglob("*") if path.is_symlink()]
