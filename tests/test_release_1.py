"""What users made with release 1 still works: logs, traces, policies, lab folders and definitions.

The files come from tests/release-1/, or from release 1's own tree and tools in the git history.
"""

import json
import shutil

import pytest

from harness import ROOT, copy_tree, execute, faultline, make, one_line, run

STORED = ROOT / "tests/release-1"
STRING = "1 2w 3 4 1 2 5 1w 2 3 4 5".split()


def stored(name):
    return json.loads((STORED / name).read_text())


def assert_holds(new, old, where=""):
    """Every key of the old JSON is still there with the same value. New keys are allowed."""
    if isinstance(old, dict):
        for key in old.keys() - {"version"}:
            assert key in new, f"{where}/{key}"
            assert_holds(new[key], old[key], f"{where}/{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, pair in enumerate(zip(new, old)):
            assert_holds(*pair, f"{where}/{index}")
    else:
        assert new == old, where


def simulate_the_trace(tree=ROOT):
    names = ",".join(result["policy"] for result in stored("sim.json")["runs"])
    return json.loads(faultline("sim", "--policy", names, "--frames", 3, "--json", "--file",
                                STORED / "echo.trace", tree=tree).out)


def solved_folder(old_tree, lab, folder):
    """Returns a tree that release 1 started, with release 1's solution in it, and tools that leave
    a file `ran` beside it if anyone runs them."""
    faultline("lab", "start", lab, folder, tree=old_tree)
    definition = (old_tree / "labs" / lab / "lab.ini").read_text()
    for path in definition.partition("\nfiles = ")[2].partition("\n")[0].split():
        shutil.copy(old_tree / path, folder / path)
    trap = folder.parent / "ran"
    (folder / "Makefile").write_text(f"$(shell touch '{trap}')\n")
    (folder / "tools/faultline").write_text(f"#!/bin/sh\ntouch '{trap}'\n")
    for path in (f"labs/{lab}/checks.py", "tools/faultline_driver/__init__.py"):
        (folder / path).write_text(f"open({str(trap)!r}, 'w')\n")
    return folder


def add_definition(old_tree, tree):
    """An instructor's own lab: a copy of release 1's `demand`, with another rubric."""
    folder = shutil.copytree(old_tree / "labs/demand", tree / "labs/mine")
    text = (folder / "lab.ini").read_text()
    (folder / "lab.ini").write_text(text.replace("table_walk = 20", "table_walk = 5")
                                    .replace("zero_fill = 20", "zero_fill = 35"))


@pytest.mark.parametrize("name", ["events.jsonl", "replay-events.jsonl"])
def test_an_event_log_is_explained_and_viewed_whole(name):
    events = [json.loads(line) for line in (STORED / name).read_text().splitlines()]
    story = faultline("explain", STORED / name).out
    faults = [event for event in events if event["event"] == "fault"]
    assert len(story.splitlines()) >= len(faults) > 0
    assert "<script" in faultline("view", STORED / name).out


def test_the_statistics_keep_their_keys():
    old, new = stored("stats.json"), run("--frames", 12, "fork", 6, 1, 50).stats
    assert {key: type(new.get(key)) for key in old} == {key: type(old[key]) for key in old}
    assert new["forks"] == old["forks"]


def test_a_replay_gives_the_same_json():
    result = faultline("replay", "--policy", "clock", "--frames", 3, "--json", *STRING)
    assert_holds(json.loads(result.out), stored("replay.json"))


def test_a_trace_gives_the_same_results():
    assert_holds(simulate_the_trace(), stored("sim.json"))


def test_the_policy_files_build_unchanged(old_tree, tmp_path):
    tree = copy_tree(tmp_path / "tree")
    for policy in old_tree.glob("kernel/policy/*.c"):
        if "\nPOLICY(" in policy.read_text():
            shutil.copyfile(policy, tree / "kernel/policy" / policy.name)
    assert_holds(simulate_the_trace(tree), stored("sim.json"))
    result = faultline("replay", "--policy", "clock", "--frames", 3, "--json", *STRING, tree=tree)
    assert_holds(json.loads(result.out), stored("replay.json"))


@pytest.mark.parametrize("lab", ["swap", *(pytest.param(lab, marks=pytest.mark.long) for lab in
                                           ("demand", "clock", "cow", "working-set"))])
def test_a_lab_folder_is_graded_and_its_tools_never_run(lab, old_tree, tmp_path):
    folder = solved_folder(old_tree, lab, tmp_path / "my lab")
    assert f"{lab}: 100/100" in faultline("lab", "grade", lab, ".", cwd=folder).out
    assert not (tmp_path / "ran").exists()


@pytest.mark.long
@pytest.mark.parametrize("installed", [False, True])
def test_a_definition_starts_and_grades(installed, old_tree, tmp_path):
    tree = copy_tree(tmp_path / "course")
    add_definition(old_tree, tree)
    if installed:
        make("-j2", "install", f"PREFIX={tmp_path}/prefix", tree=tree)
        shutil.rmtree(tree)
        tree = tmp_path / "prefix/lib/faultline"
    before = sorted(tree.rglob("*"))
    options = {"tree": tree, "env": {"XDG_CACHE_HOME": tmp_path / "cache"}}

    assert "\nmine " in "\n" + faultline("lab", "list", **options).out
    student = tmp_path / "student"
    faultline("lab", "start", "mine", student, **options)
    assert "| `zero_fill` | 35 |" in (student / "LAB.md").read_text()
    grade = ["lab", "grade", "mine", student, "--check", "zero_fill"]
    assert "mine: 0/35" in faultline(*grade, **options).out
    for path in ("arch/mmu.h", "kernel/vm/fill.c", "kernel/vm/area.c"):
        shutil.copy(old_tree / path, student / path)
    assert "mine: 35/35" in faultline(*grade, **options).out

    folder = solved_folder(old_tree, "cow", tmp_path / "cow")
    assert "cow: 100/100" in faultline("lab", "grade", "cow", folder, **options).out
    assert not installed or sorted(tree.rglob("*")) == before


def test_without_the_history_the_error_says_so(old_tree, tmp_path):
    tree = copy_tree(tmp_path / "course", built=False)
    add_definition(old_tree, tree)
    result = faultline("lab", "start", "mine", tmp_path / "student", tree=tree, status=125)
    assert "commit d46bd57" in one_line(result) and not (tmp_path / "student").exists()
    execute("git", "init", "-q", tree)
    assert "full clone" in faultline("lab", "start", "mine", "x", tree=tree, status=125).err
