"""`faultline replay`: the kernel gives the simulator's answers, and gets them from the MMU."""

import json
import random
import re
from collections import Counter

import pytest

from faultline_driver import build
from faultline_driver.replay import replay_all
from faultline_driver.simulator import runs_of
from harness import FAULTLINE, copy_tree, execute, faultline, run
from replays import SILBERSCHATZ, random_string, simulate_all


def assert_kernel_equals_simulator(commands):
    for words, real, simulated in zip(commands, replay_all(commands),
                                      simulate_all(commands, build.SIMULATOR)):
        for real_run, simulated_run in zip(runs_of(real), runs_of(simulated)):
            assert real_run == simulated_run, (real_run["policy"], real_run["frames"], words)
        assert real == simulated


@pytest.mark.parametrize("seed", range(4))
def test_every_policy_has_the_simulators_victims(seed):
    policies = ["all", "clock:bits=3", "aging:bits=2", "random:seed=7", "wsclock:window=3",
                "working-set:window=4", "pff:threshold=0", "lfu:decay=1"]
    assert_kernel_equals_simulator([
        [*(f"--policy={policy}" for policy in policies), f"--frames={frames}", "--steps",
         f"--load-bit={seed % 2}", "--", *random_string(10 * seed + frames, ticks=seed > 1)]
        for frames in (1, 2, 5, 9)])


def test_every_policy_has_the_simulators_bits_and_state_after_each_step():
    assert_kernel_equals_simulator([
        ["--policy=all", "--table", *options, "--", *random_string(seed, 80)]
        for seed, options in enumerate([[], ["--frames=4", "--load-bit=0", "--tick=2"]])])


def test_many_frames_and_pages_far_apart():
    """More than one page table, more pages than the file has, and numbers beyond any address."""
    generator = random.Random(1)
    strings = [[f"{int(generator.expovariate(1 / 700)) * step}{generator.choice(['', 'w'])}"
                for _ in range(5000)] for step in (9, 10**9)]
    assert_kernel_equals_simulator([
        ["--policy=all", "--frames=600", "--totals", *strings[0]],
        ["--policy=wsclock", "--policy=clock-pro", "--frames=1100", *strings[1]]])


@pytest.mark.parametrize("words", [
    SILBERSCHATZ,
    ["--policy=aging", "--state", "--stack-distances", "a bw c | a b | d e"],
    ["--policy=all", "--frames=2,4", *SILBERSCHATZ],
    ["--json", "--policy=opt", "--frames=1000000", "1w"],
])
def test_the_command_prints_what_sim_does(words):
    real = faultline("replay", *words)
    assert real.out == faultline("sim", *words).out and real.out and real.err == ""


def test_input_that_can_be_read_only_once():
    text = "Exercise 3\n" + ", ".join(SILBERSCHATZ)
    piped = faultline("replay", "--json", "--file", "-", stdin=text)
    assert json.loads(piped.out)["faults"] == 14 and piped.err.count("Exercise 3") == 1
    substituted = execute("bash", "-c", '"$0" replay --json --file <(echo "$1")', FAULTLINE, text)
    assert substituted.out == piped.out


@pytest.mark.parametrize("command, cause", [
    ("$0 replay --policy clok 1", "unknown policy"),
    ("$0 replay 1 2 3x", "3x"),
    ("yes 1 | $0 replay --file -", "10,?000,?000"),
    ("seq 70000 | $0 replay --file -", "65,?536"),
    ("seq 30000 | $0 replay --frames 1-1000 --file -", "1000 runs of 30000 references"),
])
def test_bad_input_is_refused_in_one_line(command, cause):
    result = execute("bash", "-c", command.replace("$0", '"$0"'), FAULTLINE, status=2)
    assert re.search(cause, result.err) and result.err.count("\n") == 1 and result.out == ""


@pytest.mark.parametrize("policy", ["clock", "aging", "working-set:window=3", "wsclock:window=2"])
def test_the_event_log_agrees_with_the_report_and_changes_nothing(policy, tmp_path):
    words = ["--json", f"--policy={policy}", "--frames=4", *random_string(3, 100)]
    real = faultline("replay", "--events", tmp_path / "log", *words).out
    assert real == faultline("sim", *words).out

    events = [json.loads(line)["event"] for line in (tmp_path / "log").read_text().splitlines()]
    counts = Counter(events[events.index("replay"):events.index("replay_done")])
    report = json.loads(real)
    assert ([counts[name] for name in ("reference", "hit", "fault", "evict", "swap_out")]
            == [report[key] for key in ("references", "hits", "faults", "evictions", "writebacks")])


def test_the_event_log_does_not_overwrite_the_string(tmp_path):
    file = tmp_path / "string"
    file.write_text("1 2 3")
    assert "an input" in faultline("replay", "--file", file, "--events", file, status=2).err
    assert file.read_text() == "1 2 3"


def test_the_program_alone_says_what_it_is_for():
    assert "faultline replay" in run("replay", status=1).err


def break_kernel(tree, file, old, new):
    source = (tree / file).read_text()
    assert old in source
    (tree / file).write_text(source.replace(old, new))


def test_hits_come_from_the_real_accessed_bit(tmp_path):
    """A kernel that cannot see the bit turns LRU into FIFO."""
    tree = copy_tree(tmp_path / "tree")
    break_kernel(tree, "kernel/vm/page.c", "page->accessed & reader;", "false;")
    report = json.loads(faultline("replay", "--json", "--policy=lru", *SILBERSCHATZ, tree=tree).out)
    assert report["faults"] == 15


def test_a_lost_write_is_noticed(tmp_path):
    tree = copy_tree(tmp_path / "tree")
    break_kernel(tree, "kernel/vm/evict.c", "was_dirty = page->dirty;", "was_dirty = false;")
    result = faultline("replay", "--frames=1", "7w 2 7", tree=tree, status=125)
    assert "the page at 0x10007000 holds" in result.err and result.out == ""


@pytest.mark.long
def test_a_string_at_the_limit_of_pages(tmp_path):
    file = tmp_path / "string"
    file.write_text("".join(f"{page}w\n" for page in range(65536)) * 2)
    assert_kernel_equals_simulator([["--policy=lfu-perfect", "--frames=65000", f"--file={file}"]])
