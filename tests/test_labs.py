"""The labs: their trees, and what the grader makes of right and wrong solutions."""

import re
import shlex
import shutil

import pytest

from faultline_driver.lab import stage
from faultline_driver.lab.definition import Lab, course
from faultline_driver.lab.starter import solution_files, starter_files
from harness import ROOT, execute, faultline, make, one_line
from lab_mutants import equivalents, mutants, try_lab
from lab_trials import TRIALS, as_entry, grade, grade_files, hand_in, trial, trials

LABS = [lab.name for lab in course()]
GUIDED = [name for name in LABS if name != "contest"]
long = pytest.mark.long


def all_but(quick, names):
    return [name if name in quick else pytest.param(name, marks=long) for name in names]


def start(labs, folder):
    faultline("lab", "start", labs, folder)
    return folder


def telling_lines(lab):
    """Returns the lines of code that were cut, less those too short to give anything away."""
    def lines(files):
        return {line.strip() for text in files.values() for line in text.splitlines()}
    return {line for line in lines(solution_files(lab)) - lines(starter_files(lab))
            if len(line) >= 24 and not line.startswith(("/*", "*", "#"))}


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


@long
def test_the_contest_rewards_a_good_entry_but_not_an_unsound_one(tmp_path):
    entry = {"kernel/policy/entry.c": (TRIALS / "contest/from-handout.inc").read_text()}
    assert grade_files("contest", entry, tmp_path)["score"] > 50
    assert grade_files("contest", as_entry("clock-pro"), tmp_path)["score"] > 30
    unsound = {path: text.replace("frame_evictable(", "(")
               for path, text in as_entry("mru").items()}
    result = grade_files("contest", unsound, tmp_path)
    assert result["score"] == 0 and "not evictable" in result["text"]


@pytest.mark.parametrize("lab, sample", [("demand", 2), *(pytest.param(lab, 5, marks=long)
                                                          for lab in GUIDED)])
def test_a_sample_of_the_mutants_is_caught(lab, sample):
    verdicts = try_lab(Lab(lab), sample)
    assert set(verdicts.values()) - {"invalid"} == {"caught"}, verdicts


@pytest.mark.parametrize("lab", GUIDED)
def test_what_is_listed_as_equivalent_is_a_mutant(lab):
    assert equivalents(Lab(lab)) <= {mutant.name for mutant in mutants(Lab(lab))}


@pytest.mark.parametrize("labs", ["all", "swap", *(pytest.param(lab, marks=long)
                                                   for lab in LABS if lab != "swap")])
def test_a_tree_holds_no_solution_to_its_labs_or_later_ones(labs, tmp_path):
    tree = start(labs, tmp_path / "tree")
    files = stage.read(["."], tree)
    lines = {line.strip() for path, text in files.items() if not path.startswith("tools/")
             for line in text.splitlines()}
    for lab in course()[0 if labs == "all" else LABS.index(labs):]:
        secrets = telling_lines(lab)
        assert len(secrets & lines) <= len(secrets) // 4, (lab.name, secrets & lines)
    assert not [path for path in files if re.search(r"answers\.md|/solution/|^tests/", path)]
    assert not [path for path in files if path.startswith("LAB") and "<details>" in files[path]]
    assert any("<details>" in text for path, text in files.items() if path.startswith("HINTS"))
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
    assert faultline("lab", "solve", "demand,swap", tree).out.count("is now the reference") == 2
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


@long
def test_what_a_trees_readme_and_its_page_on_gdb_say_works(term, tmp_path):
    tree = shutil.copytree(term, tmp_path / "tree")
    make("-j2", tree=tree)
    pages = (tree / "README.md").read_text() + (tree / "docs/gdb.md").read_text()
    targets = re.findall(r"make ([a-z-]+)", make("help", tree=tree).out)
    assert set(re.findall(r"(?:^|`)make ([a-z-]+)", pages, flags=re.MULTILINE)) <= set(targets)
    make("--dry-run", *targets, "LAB=demand", tree=tree)
    for command in re.findall(r"^tools/faultline .*?(?=  |$)", pages, flags=re.MULTILINE):
        execute(*shlex.split(command), cwd=tree)
    listing = faultline("gdb", "--batch", "--ex", "help vm", "true", tree=tree).out
    assert all(f"{name} --" in listing for name in re.findall(r"\| `(vm \w+)", pages))


def test_bad_requests_are_refused(term, tmp_path):
    for words, cause in ((["start", "swap,nothing", tmp_path / "a"], "no lab 'nothing'"),
                         (["start", "swap", term], "is in the way"),
                         (["solve", "swap", tmp_path], "is not a tree"),
                         (["solve", "swap,contest", term], "contest has no reference"),
                         (["grade", "demand", start("swap", tmp_path / "b")], "started for")):
        assert cause in one_line(faultline("lab", *words, status=2))
    assert "student's tree" in faultline("lab", "solve", "swap", term, tree=term, status=2).err


@pytest.mark.parametrize("lab", LABS)
def test_each_written_question_has_an_answer(lab):
    def numbers(text):
        return re.findall(r"^(\d+)\. ", text, flags=re.MULTILINE)
    questions = (ROOT / f"labs/{lab}/handout.md").read_text().partition("## Questions")[2]
    assert numbers((ROOT / f"labs/{lab}/answers.md").read_text()) == numbers(questions) != []
