"""The core is small, is in layers, and works with any or all of the extras deleted."""

import re
import shlex
import shutil
from collections import defaultdict

import pytest

import test_tutorial
from faultline_driver import build, extras
from harness import ROOT, copy_tree, execute, faultline, make, one_line, run

CORE_POLICIES = ["fifo", "clock", "second-chance", "working-set"]
EXTRAS = sorted(path.name for path in (ROOT / "kernel/extras").iterdir() if path.is_dir())

# The pager's modules, from the bottom up.
LAYERS = ("frame slot pools page transfer swap policy_host evict sample reclaim area space "
          "fill swap_in cow fault setup").split()


def is_in_core(path):
    if path.parent.name == "policy" and re.search(r"^POLICY\(", path.read_text(), re.MULTILINE):
        return path.stem in CORE_POLICIES
    return "extras" not in path.relative_to(ROOT).parts


CORE = [path for folder in ("boot", "arch", "kernel") for path in (ROOT / folder).rglob("*")
        if path.is_file() and is_in_core(path)]


def count_lines(paths):
    return sum(len(path.read_text().splitlines()) for path in paths)


def test_its_size():
    assert count_lines(CORE) <= 7000
    assert count_lines(path for path in CORE if path.parent.name == "vm") <= 2200


@pytest.fixture(scope="module")
def uses():
    """For each source of the kernel: the symbols that its object uses, and whose they are."""
    build.ensure(build.DEBUG_KERNEL)  # in which nothing is inlined or left out
    folder = ROOT / "build/objects/debug"
    objects = (folder / "objects").read_text().split()
    homes, wanted = {}, defaultdict(list)
    for path, symbol, kind in re.findall(rf"^{folder.relative_to(ROOT)}/(\S+?)\.\S+: (\S+) (\w)",
                                         execute("nm", "-APg", *objects, cwd=ROOT).out, re.M):
        if kind == "U":
            wanted[path].append(symbol)
        elif kind != "C":  # which all who include a header define alike
            homes[symbol] = path
    return {path: {symbol: homes[symbol] for symbol in symbols if symbol in homes}
            for path, symbols in wanted.items()}


def test_the_pager_calls_only_downwards(uses):
    assert sorted(LAYERS) == sorted(path.stem for path in ROOT.glob("kernel/vm/*.c"))
    height = {f"kernel/vm/{name}": index for index, name in enumerate(LAYERS)}
    calls = [(user, symbol, home) for user in height for symbol, home in uses[user].items()
             if home in height]
    assert len(calls) > 50
    assert [call for call in calls if height[call[2]] > height[call[0]]] == []


def test_the_rest_of_the_core_sees_the_pager_through_one_header(uses):
    seen = 0
    for user, symbols in uses.items():
        if re.match("kernel/(vm|extras)/|tools/", user):
            continue
        header = "policy/policy.h" if user.startswith("kernel/policy/") else "vm/vm.h"
        declared = re.findall(r"(\w+)\(", (ROOT / "kernel" / header).read_text())
        wanted = {symbol for symbol, home in symbols.items() if home.startswith("kernel/vm/")}
        assert wanted <= set(declared), user
        seen += len(wanted)
    assert seen > 20
    assert {name for path in CORE if path.parent.name != "vm"
            for name in re.findall(r'#include "(vm/.*)"', path.read_text())} == {"vm/vm.h"}


def test_the_core_names_no_extra(uses):
    core = {str(path.relative_to(ROOT).with_suffix("")) for path in CORE}
    assert [(user, symbol) for user in core & set(uses) for symbol, home in uses[user].items()
            if home.startswith("kernel/extras/")] == []
    assert [path for path in CORE if re.search(r"^# *if", path.read_text(), re.MULTILINE)
            and "__ASSEMBLER__" not in path.read_text()] == []


def test_each_extra_is_listed_with_those_that_it_needs():
    rows = re.findall(r"^\| `([a-z-]+)` \|.*\|(.*)\|$",
                      (ROOT / "kernel/extras/README.md").read_text(), re.MULTILINE)
    files = {extra: ROOT / "kernel/extras" / extra / "needs" for extra in EXTRAS}
    assert {extra: re.findall("[a-z-]+", needs) for extra, needs in rows} == {
        extra: file.read_text().split() if file.exists() else [] for extra, file in files.items()}


def assert_stress_passes(tree, steps):
    result = run("--mem", "16M", "--frames", 24, "stress", 3, steps, tree=tree)
    assert (result.out, result.err) == (f"stress: seed 3, {steps} steps, verified\n", "")
    assert min(result.stats[name] for name in ("swap_ins", "cow_copies", "forks")) > 0


@pytest.mark.parametrize("half", [0, 1])
def test_each_extra_can_be_deleted(half, tmp_path):
    tree = copy_tree(tmp_path / "tree")
    for extra in EXTRAS[half::2]:
        gone = [other for other in EXTRAS if other == extra or extra in needed_by(other)]
        for other in gone:
            (tree / "kernel/extras" / other).rename(tmp_path / other)
        assert_stress_passes(tree, 1000)
        linked = (tree / "build/objects/kernel/objects").read_text()
        assert set(re.findall("extras/([a-z-]+)/", linked)) == set(EXTRAS) - set(gone)
        for other in gone:
            (tmp_path / other).rename(tree / "kernel/extras" / other)


def needed_by(extra):
    file = ROOT / "kernel/extras" / extra / "needs"
    direct = file.read_text().split() if file.exists() else []
    return {*direct, *(name for other in direct for name in needed_by(other))}


def test_an_extra_goes_with_one_that_it_needs(tmp_path):
    tree = copy_tree(tmp_path / "tree")
    shutil.rmtree(tree / "kernel/extras/cluster")
    assert make("-s", "extras", tree=tree).out.split() == [
        extra for extra in EXTRAS if not extras.missing(extra, tree)]
    assert one_line(run("--prefetch", 4, "true", tree=tree, status=2)) == (
        "faultline: --prefetch needs kernel/extras/cluster, and this kernel is built without it\n")


ABSENT_FROM_THE_CORE = [
    "run --disk ssd true", "run --buffer 2:4 --frames 32 true", "run --load-control pff true",
    "run --events log.jsonl true", "run --kernel-option crash=panic true", "replay 1 2 3",
    "trace -o out.trace true", "experiment prefetch", "run ps", "run pmap", "run audit",
    "run advise", "run spawn 4 1 1", "run stress 1 100 8 2 10", "run neighbours",
    "run " + shlex.quote(f"{ROOT}/build/glibc/library"),
]


def test_the_core_alone(tmp_path):
    tree = copy_tree(tmp_path / "tree")
    shutil.rmtree(tree / "kernel/extras")
    for path in ROOT.glob("kernel/policy/*.c"):
        if path not in CORE:
            (tree / path.relative_to(ROOT)).unlink()

    demo = make("demo", tree=tree).out
    assert demo.count("verified") == 4 and "FAILED" not in demo
    assert_stress_passes(tree, 20000)
    shell = run("sh", stdin="policy\nframes 16\nloop 40 2 | cat\nvmstat\n", tree=tree)
    assert re.findall(r"^[ *]+([a-z-]+)  ", shell.out, re.MULTILINE)[:4] == sorted(CORE_POLICIES)
    assert "verified" in shell.out and shell.stats["swap_ins"] > 0 and shell.err == ""
    for session in test_tutorial.sessions():
        if "--replay" not in session[0]:  # replay is an extra
            test_tutorial.follow(*session, tree=tree)

    build.ensure("build/glibc/library")
    for command in ABSENT_FROM_THE_CORE:
        result = faultline(*shlex.split(command), tree=tree, cwd=tmp_path, status=None)
        assert result.status != 0 and "built without" in result.err.splitlines()[0], repr(result)
        assert len(result.err.splitlines()) == 1, repr(result)
    assert "'lru'" in one_line(run("--policy", "lru", "true", tree=tree, status=2))


def test_a_policy_that_gives_no_victim_is_named(tmp_path):
    tree = copy_tree(tmp_path / "tree")
    (tree / "kernel/policy/idle.c").write_text(
        '#include "policy/queue.h"\n'
        "static struct frame *none(struct pool *pool) { return pool->hand; }\n"
        'POLICY(idle) = {.name = "idle", .loaded = queue_append, .removed = queue_remove,\n'
        "                .victim = none};\n")
    result = run("--policy", "idle", "--frames", 8, "loop", 20, tree=tree, status=125)
    assert "policy idle chose no victim, although frame" in result.err
