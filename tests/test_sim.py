"""`faultline sim`: its report, its options and its errors. `replay` shares all three."""

import json
import os
import random
import subprocess

import pytest

from faultline_driver import build
from harness import FAULTLINE, execute, faultline
from replays import BELADY, SILBERSCHATZ, random_string, simulate, sweep


def sim(*words, columns=100, **options):
    return faultline("sim", *words, env={"COLUMNS": columns}, **options)


def rows(text, heading):
    """The cells of a table's row, over all the pieces that it wraps into."""
    return [cell for line in text.splitlines() if line.startswith(f"{heading} ")
            for cell in line[len(heading):].split()]


def test_the_table_of_the_textbook():
    assert sim("--policy", "clock", "--frames", 3, *"2 3w 2 1 5 2 4 5".split()).out == """\
clock:bits=1, 3 frames

reference   2   3w   2    1    5   2   4   5
frame 0    >2* >2*  >2*  >2*   5*  5* >5* >5*
frame 1         3*+  3*+  3*+ >3+  2*  2*  2*
frame 2                   1*   1  >1   4*  4*
fault       F   F         F    F   F   F
victim                         2   3   1
write-back                         3

> hand   * accessed   + dirty

references   8, to 5 pages
hits         2 (25.00%)
faults       6 (5 compulsory, 1 capacity)
write-backs  1
OPT          5 faults
access time  7.5001 ms = 100 ns + 0.75 x 10 ms; 8.7501 ms with the write-backs
"""


@pytest.mark.parametrize("columns", [20, 47, 80])
def test_the_table_wraps_to_the_terminal(columns):
    table = sim(*SILBERSCHATZ, columns=columns).out.split("> hand")[0].split("\n", 1)[1]
    assert max(map(len, table.splitlines())) <= columns
    assert rows(table, "reference") == SILBERSCHATZ
    assert rows(table, "frame 1") == rows(sim(*SILBERSCHATZ, columns=200).out, "frame 1")


def test_a_page_keeps_its_row_under_lru():
    out = sim("--policy", "lru", *SILBERSCHATZ).out
    assert "".join(rows(out, "frame 0")) == "77722224440001111111"
    assert "".join(rows(out, "frame 2")) == "111333222222222777"


def test_state_shows_the_counters():
    out = sim("--policy", "aging:bits=4", "--frames", 1, "--state", "1 | | 1 |").out
    assert rows(out, "  counter") == ["0000", "1000", "0100", "0100", "1010"]
    assert rows(sim("--policy=opt", "--frames=1", "--state", "a a").out, "  next use") == [
        "2", "never"]


def test_json_has_the_totals_and_the_access_time():
    report = json.loads(sim("--json", "--policy", "fifo", "--memory-time", "200ns",
                            "--disk-time", "8ms", "1w 2 3 4 1 2 5 1 2 3 4 5").out)
    expected = {"version": 1, "policy": "fifo", "frames": 3, "references": 12, "hits": 3,
                "faults": 9, "writebacks": 1, "compulsory": 5, "capacity": 4, "opt_faults": 7,
                "access_time_ns": 200 + 0.75 * 8e6}
    assert {key: report[key] for key in expected} == expected


def test_a_comparison_shows_beladys_anomaly():
    out = sim("--policy", "fifo,clock:bits=1", "--policy", "LRU", "--frames", "3-4", *BELADY).out
    assert [line.split()[:3] for line in out.splitlines()[3:9]] == [
        ["fifo", "3", "9"], ["fifo", "4", "10"], ["clock:bits=1", "3", "9"],
        ["clock:bits=1", "4", "10"], ["lru", "3", "10"], ["lru", "4", "8"]]


def test_the_load_bit():
    assert [simulate(f"--load-bit={bit}", *SILBERSCHATZ)["faults"] for bit in (1, 0)] == [14, 11]


def test_working_set_has_a_limit_only_if_one_is_given():
    free = simulate("--policy=working-set:window=10", *BELADY)
    held = simulate("--policy=working-set:window=10", "--frames=3", *BELADY)
    assert (free["frames"], free["faults"], free["peak_resident"]) == (None, 5, 5)
    assert (held["frames"], held["faults"], held["peak_resident"]) == (3, 10, 3)


@pytest.mark.parametrize("words, columns", [
    (["1 2 3 4"], "1 2 3 | 4"),
    (["--tick=2", "1 2 3 4"], "1 2 | 3 4 |"),
    (["1 | 2 3 4"], "1 | 2 3 4"),
    (["--tick=3", "1 | 2 3 4"], "1 | 2 3 | 4"),
])
def test_when_ticks_come(words, columns):
    assert rows(sim("--policy=nru", *words).out, "reference") == columns.split()


def test_a_long_string_gets_totals_and_opt_on_request():
    text = "".join(f"{page % 7}\n" for page in range(150_000))
    plain = sim("--policy=lru", "--file=-", stdin=text).out
    assert "faults       150000 (7 compulsory, 149993 capacity)" in plain
    assert "frame 0" not in plain and "OPT" not in plain
    assert "OPT          100002 faults" in sim("--opt", "--file=-", stdin=text).out
    assert "too large" in sim("--table", "--file=-", stdin=text, status=2).err


def test_a_streamed_string_gives_what_a_whole_one_does(tmp_path):
    generator = random.Random(1)
    file = tmp_path / "string"
    file.write_text("".join(f"{int(generator.expovariate(0.02)) + time // 100}w\n"
                            for time in range(130_000)))
    for whole in simulate("--policy=all", "--frames=30", f"--file={file}",
                          target=build.SIMULATOR)["runs"]:
        streamed = simulate(f"--policy={whole['policy']}", "--frames=30", f"--file={file}",
                            target=build.SIMULATOR)
        assert {key: streamed[key] for key in whole} == whole


def test_an_error_late_in_the_input_leaves_no_report():
    result = sim("--file=-", stdin="1\n2\n" * 100_000 + "3?\n", status=2)
    assert result.out == "" and "line 200001" in result.err


@pytest.mark.parametrize("seed", range(4))
def test_stack_distances_give_lrus_faults_and_sizes_the_working_set_policys(seed):
    string = random_string(seed, ticks=True)
    report = simulate("--policy=working-set:window=9", "--working-set=9", "--stack-distances",
                      "--steps", "--", *string)
    assert report["working_set"]["sizes"] == [step["resident"] for step in report["steps"]]
    for (_, frames), run in sweep(["lru"], range(1, 12), string).items():
        assert run["hits"] == sum(report["stack_distance_counts"][1:frames + 1])


def test_page_size():
    trace = "0x1000 R\n0x2000 W\n0x3000 R\n0x1800 R\n"
    assert [json.loads(sim("--json", "--page-size", size, "--file=-", stdin=trace).out)["pages"]
            for size in ("1K", "4096", "8K")] == [4, 3, 2]


@pytest.mark.parametrize("option", ["--table", "--state", "--stack-distances", "--working-set=3"])
@pytest.mark.parametrize("form", [[], ["--json"]])
def test_every_report_is_clean_under_the_sanitizers(option, form):
    for string in (["0"], random_string(1, ticks=True)):
        out = execute(build.ensure(build.SANITIZED_SIMULATOR), "--policy=all", option, *form, "--",
                      *string).out
        assert len(json.loads(out)["runs"]) == 18 if form else "wsclock" in out


@pytest.mark.parametrize("words, cause", [
    ("--policy clok 1", "unknown policy; the policies are aging, clock,"),
    ("--policy fifo, 1", "unknown policy"),
    ("--policy clock:bit=2 1", "unknown parameter; clock takes bits=N, from 1 to 16"),
    ("--policy clock: 1", "unknown parameter"),
    ("--policy clock:bits 1", "KEY=VALUE"),
    ("--policy clock:bits=0 1", "too small"),
    ("--policy clock:bits=2x 1", "whole number"),
    ("--policy clock:bits=-1 1", "whole number"),
    ("--policy random:seed=99999999999999999999999 1", "too large"),
    ("--policy lru:bits=1 1", "lru takes no parameters"),
    ("--policy working-set:window=5ms 1", "counts time in references"),
    ("--frames 0 1", "--frames"),
    ("--frames 4-3 1", "backwards"),
    ("--frames 1-99999 1", "more than"),
    ("--load-bit 2 1", "--load-bit"),
    ("--tick 0 1", "--tick"),
    ("--disk-time 8 1", "not a time"),
    ("--events log 1", "faultline replay --events"),
    ("--steps 1", "--json"),
    ("--frames 3", "no string"),
    ("--file x 1", "not both"),
    ("--file no-such-file", "no-such-file"),
])
def test_bad_usage_gets_one_line(words, cause):
    result = sim(*words.split(), status=2)
    assert result.out == "" and cause in result.err and result.err.count("\n") == 1


def test_options_may_follow_the_references():
    assert sim(1, 2, 1, "--frames", 1, "--json").out == sim("--json", "--frames=1", 1, 2, 1).out


def test_a_reader_that_leaves_gets_no_complaint():
    reader, writer = os.pipe()
    os.close(reader)
    process = subprocess.run([FAULTLINE, "sim", "1"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (process.returncode, process.stderr) == (141, b"")
