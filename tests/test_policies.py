"""Properties of the policies, on the host and under the sanitizers."""

import json
from collections import Counter
from statistics import mean

import pytest

from faultline_driver import build
from faultline_driver.policies import describe_policies
from harness import ROOT, copy_tree, execute, faultline, shared_file
from policy_models import MODELS
from replays import oracle, random_string, simulate, sweep

NAMES = ("fifo lifo random lru mru lfu lfu-perfect mfu opt nru aging second-chance clock "
         "enhanced-clock working-set wsclock pff clock-pro").split()
MODELLED = ("fifo lru mru lfu mfu lfu-perfect opt nru aging aging:bits=2 clock clock:bits=3 "
            "second-chance enhanced-clock working-set:window=1 working-set:window=7 "
            "pff:threshold=0 pff:threshold=3 wsclock:window=2 wsclock:window=9 lifo aging:tie=1 "
            "lfu:tie=0 lfu:tie=1 mfu:tie=0 mfu:tie=1 lfu-perfect:tie=0 lfu-perfect:tie=1").split()
SEEDS = range(12)


def test_policies_lists_a_line_each_with_the_name_first():
    lines = faultline("policies").out.splitlines()
    assert [line.split()[0] for line in lines] == sorted(NAMES)
    assert all(len(line.split()) > 4 for line in lines)
    assert "window=N: how long" in faultline("policies", "--parameters").out


@pytest.mark.parametrize("seed", SEEDS)
def test_victims_and_writebacks_are_those_of_the_definitions(seed):
    string, load_bit = random_string(seed, ticks=True), seed % 2
    runs = sweep(MODELLED, [1, 2, 3, 7, 16], string, "--steps", f"--load-bit={load_bit}")
    assert len(runs) == 5 * len(MODELLED)
    for (policy, frames), run in runs.items():
        model = MODELS[policy.partition(":")[0]](frames, string, load_bit, **run["parameters"])
        assert (run["victims"], run["writebacks"]) == model.run(), (policy, frames)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_laws_of_replacement(seed):
    sizes = range(1, 14)
    runs = sweep(["all"], sizes, random_string(100 + seed), "--steps", f"--load-bit={seed % 2}")
    for (policy, frames), run in runs.items():
        assert run["faults"] >= runs["opt", frames]["faults"], f"{policy} beat OPT"
        assert run["peak_resident"] <= frames
        assert run["faults"] - run["evictions"] == len(run["final"])
    for policy in ("lru", "opt"):
        faults = [runs[policy, frames]["faults"] for frames in sizes]
        assert faults == sorted(faults, reverse=True)
    for frames in sizes:
        assert runs["second-chance", frames]["steps"] == runs["clock", frames]["steps"]


@pytest.mark.parametrize("seed", range(3))
def test_every_policy_keeps_its_promises_to_an_awkward_host(seed):
    result = execute(build.ensure("build/policy-stress"), seed, 60000)
    assert result.out.splitlines() == [f"{name} ok" for name in sorted(NAMES)]


def test_random_follows_its_seed_and_favours_no_page():
    string = [str(page) for page in range(4000)]
    runs = sweep(["random", "random:seed=1", "random:seed=2"], [5], string)
    assert runs["random", 5]["victims"] == runs["random:seed=1", 5]["victims"]
    assert runs["random", 5]["victims"] != runs["random:seed=2", 5]["victims"]

    resident, ages = string[:5], Counter()
    for victim, page in zip(runs["random", 5]["victims"], string[5:]):
        ages[resident.index(victim)] += 1
        resident = [other for other in resident if other != victim] + [page]
    assert all(700 < ages[age] < 900 for age in range(5)), ages


def test_enhanced_clock_searches_class_by_class():
    """The variant that sweeps once takes page 2 last; see tests/oracles/README.md."""
    string = "1 2 3 4 3 1w 4 2w 5 2 1w 2 3 4".split()
    run = simulate("--policy=enhanced-clock", "--frames=4", *string)
    assert (run["faults"], run["victims"]) == (7, ["3", "4", "5"])


def test_decay_lets_lfu_follow_a_program_into_a_new_phase():
    string = ("1 2 3 " * 20 + "4 5 6 " * 100).split()
    runs = sweep(["lfu", "lfu:decay=1"], [4], string)
    assert runs["lfu", 4]["faults"] == 303 and runs["lfu:decay=1", 4]["faults"] < 30


def test_nru_keeps_the_dirty_bit_at_a_tick():
    run = simulate("--policy=nru", "--frames=2", *"1w 2 | 3 | 3w | 4".split())
    assert (run["victims"], run["writebacks"]) == (["2", "1"], 1)


def test_clock_pro_keeps_most_of_a_loop_that_clock_loses():
    runs = sweep(["clock", "clock-pro", "opt"], [100], [str(page) for page in range(120)] * 20)
    assert runs["clock", 100]["hits"] == 0
    assert runs["clock-pro", 100]["hits"] > 0.9 * runs["opt", 100]["hits"]


def test_clock_pro_on_the_published_traces():
    known = {(row["trace"], row["frames"], row["policy"]): int(row["faults"])
             for row in oracle("traces.tsv")}
    faults = {(trace, frames): simulate("--policy=clock-pro", f"--frames={frames}", "--totals",
                                        f"--file={shared_file('oracles/traces') / trace}")["faults"]
              for trace, frames, policy in known if policy == "opt"}
    assert len(faults) == 27
    assert mean(count / known[(*case, "opt")] for case, count in faults.items()) <= 1.25
    assert mean(count / known[(*case, "clock")] for case, count in faults.items()) <= 0.75


def test_each_policy_says_why_it_evicts():
    assert all(policy["summary"] and policy["reason"] for policy in describe_policies())


def test_the_tutorials_policy_does_what_the_page_says(tmp_path):
    """tests/test_docs.py runs the page's commands; this checks the answers that it promises."""
    page = (ROOT / "docs/writing-a-policy.md").read_text()
    tree = copy_tree(tmp_path / "tree")
    source = page.split("<<'EOF'\n")[1].split("\nEOF\n")[0]
    file = tree / "kernel/policy/clean-first.c"
    file.write_text(source)

    assert "\nclean-first " in faultline("policies", tree=tree).out
    report = json.loads(faultline("replay", "--json", "--policy=fifo,clean-first", "1w 2 3 4 1 2",
                                  tree=tree).out)
    assert [(run["faults"], run["writebacks"], run["victims"]) for run in report["runs"]] == [
        (6, 1, ["1", "2", "3"]), (5, 0, ["2", "3"])]

    file.write_text(source.replace(".removed = queue_remove,", ""))
    assert "lacks one of the hooks" in faultline("sim", "--policy=clean-first", 1, tree=tree,
                                                 status=2).err
