"""The labs: their trees, and what the grader makes of right and wrong solutions."""

import re
import shlex
import shutil

import pytest

from faultline_driver.lab import stage
from faultline_driver.lab.definition import Lab, course
from faultline_driver.lab.starter import solution_files, starter_files, telling_lines
from harness import execute, faultline, make, one_line
from lab_trials import grade, grade_files, hand_in, trial, trials

LABS = [lab.name for lab in course()]
GUIDED = [name for name in LABS if name != "contest"]
long = pytest.mark.long


def all_but(quick, names):
    return [name if name in quick else pytest.param(name, marks=long) for name in names]


def start(labs, folder):
    faultline("lab", "start", labs, folder)
    return folder


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    return start("all", tmp_path_factory.mktemp("labs") / "my term")


@pytest.mark.parametrize("lab", GUIDED)
def test_the_reference_has_full_marks(lab, tmp_path):
    result = grade_files(lab, solution_files(Lab(lab)), tmp_path)
    assert result["score"] == 100, result["text"]


@long
@pytest.mark.parametrize("lab", GUIDED)
def test_and_with_another_seed(lab, tmp_path):
    result = grade_files(lab, solution_files(Lab(lab)), tmp_path, "--seed", 4711)
    assert result["score"] == 100, result["text"]


@pytest.mark.parametrize("lab", all_but(["cow"], LABS))
def test_the_stand_in_earns_nothing(lab, tmp_path):
    result = grade_files(lab, starter_files(Lab(lab)), tmp_path)
    assert result["score"] == 0 and "compile" not in result["output"], result["text"]


@pytest.mark.parametrize("name", all_but(["swap/mapped-while-written"], trials("wrong")))
def test_a_wrong_solution_is_told_what_was_seen(name, tmp_path):
    lab, files, check, words = trial("wrong", name)
    result = grade_files(lab, files, tmp_path, "--check", check)
    assert result["score"] == 0 and words in result["text"], result["text"]


@long
@pytest.mark.parametrize("name", trials("right"))
def test_a_solution_of_another_shape_has_full_marks(name, tmp_path):
    result = grade_files(*trial("right", name), tmp_path)
    assert result["score"] == 100, result["text"]


@pytest.mark.parametrize("labs", ["all", *LABS])
def test_a_tree_holds_no_solution_to_its_labs_or_later_ones(labs, tmp_path):
    tree = start(labs, tmp_path / "tree")
    files = stage.read(["."], tree)
    lines = {line.strip() for path, text in files.items() if not path.startswith("tools/")
             for line in text.splitlines()}
    for lab in course()[0 if labs == "all" else LABS.index(labs):]:
        secrets = telling_lines(lab)
        assert len(secrets & lines) <= len(secrets) // 4, (lab.name, secrets & lines)
    assert not [path for path in files if re.search(r"answers\.md|/solution/|^tests/", path)]
    for path, text in files.items():
        for target in re.findall(r"\]\(([^):#]+)", text) if path.endswith(".md") else []:
            assert ((tree / path).parent / target).exists(), (path, target)


@pytest.mark.parametrize("lab", GUIDED)
def test_a_handout_names_only_what_the_tree_has(lab):
    code = "\n".join(stage.sources([Lab(lab)]).values())
    handout = (Lab(lab).folder / "handout.md").read_text().partition("## Questions")[0]
    names = set(re.findall(r"`([a-zA-Z]+_\w+)[`(]", handout)) - {*Lab(lab).points, "idle_ns"}
    assert not [name for name in names if not re.search(rf"\b{name}\b", code)]


def test_the_students_earlier_work_is_part_of_the_kernel(term, tmp_path):
    tree = shutil.copytree(term, tmp_path / "tree")
    check = ["--check", "clean_pages"]
    assert faultline("lab", "solve", "swap", tree).out.count("is now the reference") == 3
    assert (tree / "before-swap-1/kernel/vm/evict.c").read_text() == \
        (term / "kernel/vm/evict.c").read_text()
    assert grade("swap", tree, tmp_path, *check)["score"] == 0  # it loads whole areas
    faultline("lab", "solve", "demand", tree)
    (tree / "kernel/vm/cow.c").write_text("a later lab, half written")
    assert grade("swap", tree, tmp_path, *check)["score"] == 10


@long
def test_a_term_from_first_boot_to_last_grade(term, tmp_path):
    tree = shutil.copytree(term, tmp_path / "tree")
    for lab in GUIDED:
        make("-j2", "WERROR=1", tree=tree)
        assert "verified" in faultline("run", "fork", 8, 2, 50, tree=tree).out
        faultline("lab", "solve", lab, tree)
    report = make("grade", f"LAB={GUIDED[-1]}", tree=tree).out
    assert f"{GUIDED[-1]}: 100/100" in report and "swap.busy_disk" in report
    assert "FAIL" not in report


@long
def test_a_messages_command_stops_gdb_at_the_page(tmp_path):
    _, files, check, _ = trial("wrong", "swap/mapped-while-written")
    tree = hand_in(start("swap", tmp_path / "tree"), files)
    report = make("grade", f"CHECK={check}", tree=tree).out
    command = shlex.split(re.search(r"tools/faultline gdb .*", report)[0])
    session = execute(*command, cwd=tree, stdin="quit\n", status=None)
    assert "grader_stop" in session.out and "0x10000000" in session.out, session


def test_bad_requests_are_refused(term, tmp_path):
    for words, cause in ((["start", "swap,nothing", tmp_path / "a"], "no lab 'nothing'"),
                         (["start", "swap", term], "is in the way"),
                         (["solve", "swap", tmp_path], "is not a tree"),
                         (["grade", "demand", start("swap", tmp_path / "b")], "started for")):
        assert cause in one_line(faultline("lab", *words, status=2))
    assert "student's tree" in faultline("lab", "solve", "swap", term, tree=term, status=2).err
