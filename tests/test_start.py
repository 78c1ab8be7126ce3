"""Starting from a state: --preload and --start, in the simulator and on the kernel."""

import json
import random

import pytest

from faultline_driver import build
from faultline_driver.policies import describe_policies
from faultline_driver.replay import replay_all
from faultline_driver.simulator import runs_of
from harness import ROOT, execute, faultline, one_line
from policy_models import MODELS
from replays import random_string, simulate, simulate_all
from test_replay import assert_kernel_equals_simulator
from test_sim import rows

TABLE = ROOT / "tests/inputs/state-table.txt"
VICTIMS = {"nru": ["5"], "fifo": ["9"], "lru": ["4"], "second-chance": ["5"]}
CELLS = [line.split() for line in TABLE.read_text().splitlines()[1:]]


def victims(run_all, *words):
    report, = run_all([[*(f"--policy={policy}" for policy in VICTIMS), *words, "7"]])
    return {run["policy"]: run["victims"] for run in report["runs"]}


@pytest.mark.parametrize("run_all", [simulate_all, replay_all], ids=["sim", "kernel"])
def test_the_worked_exercises(run_all, tmp_path):
    assert victims(run_all, f"--start={TABLE}") == VICTIMS
    (tmp_path / "table").write_text("page,frame\n0,-\n2,11\n")
    preloaded, first, lowest, lifo, stallings, address = run_all([
        "--policy=lru --preload=5,3,8 2 3 9 5 2".split(),
        "--policy=lfu --frames=2 --tie=0 5 6 6 5 8 6".split(),
        "--policy=lfu --frames=2 --tie=1 5 6 6 5 8 6".split(),
        "--policy=lifo --frames=2 1 2 1 3 1".split(),
        "--policy=lru --no-fill-faults 2 3 2 1 5 2 4 5 3 2 5 2".split(),
        ["--table", f"--start={tmp_path / 'table'}", "--page-size=256", "0x2C4"]])
    assert [preloaded[key] for key in "faults references compulsory pages".split()] == [4, 5, 2, 4]
    assert [run["faults"] for run in (first, lowest, lifo)] == [3, 3, 3]
    assert [stallings[key] for key in ("faults", "fill_faults", "opt_faults")] == [4, 3, 3]
    assert [address["steps"][0][key] for key in ("offset", "physical")] == [0xC4, 0xBC4]


def joined(header, separator, before="", after=""):
    return "".join(f"{before}{separator.join(row)}{after}\n" for row in [header.split(","), *CELLS])


@pytest.mark.parametrize("content", [
    joined("page,frame,loaded,used,accessed,dirty", ",").replace("\n", "\r\n").encode("utf-8-sig"),
    joined("VPN,PFN,Load time,Last access,Referenced,Modified", "\t").encode("utf-16"),
    joined("Page #,Frame #,Time loaded,Last ref.,R,M", ";", after=";"),
    joined("Virtual Page Number,Page Frame,Time Loaded,Time Referenced,R Bit,M Bit", " "),
    joined("Page,Frame,Loaded,Last ref.,R,M", " "),
    "Exercise 3\n\n" + joined("page,frame,arrival,last use,use bit,dirty bit", '","', '"', '"'),
    joined("**Page**,Frame,Loaded,Last used,A,D", " | ", "| ", " |").replace("\n", "\n|---|\n", 1),
    "┌──┐\n" + joined("page,frame,loaded,last used,R,M", " │ ", "│ ", " │") + "└──┘\n",
    "\\begin{tabular}{cccccc}\n" + joined("Page,Frame,Loaded,Last use,$R$,$M$", " & ",
                                          after=r" \\ \hline") + "\\end{tabular}\n",
    joined("页号,页框号,装入时间,上次访问时间,访问位,修改位", "，"),
    joined("page,frame,loaded,used,R,M", ",").replace(",1\n", ",yes\n").replace("41", "41.0")
    + "8,-,,,,\n",
], ids=range(11))
def test_a_table_as_books_head_it_and_programs_save_it(content, tmp_path):
    (tmp_path / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert victims(simulate_all, f"--start={tmp_path / 'table'}") == VICTIMS


def test_the_user_names_the_columns(tmp_path):
    (tmp_path / "bare").write_text("\n".join(map(" ".join, CELLS)))
    (tmp_path / "german").write_text(joined("Seite,Rahmen,geladen,benutzt,R,M", ";"))
    for name, columns in [("bare", "page,frame,loaded,used,accessed,dirty"),
                          ("german", "page=Seite,frame=2,loaded=geladen,used=benutzt")]:
        words = [f"--start={tmp_path / name}", f"--start-columns={columns}"]
        assert victims(simulate_all, *words) == VICTIMS
        assert "--start-columns" in faultline("sim", words[0], 7, status=2).err


def test_the_table_has_a_column_for_the_start_and_names_the_victim():
    out = faultline("replay", "--start", TABLE, "--hand", "page=6", 7).out
    assert rows(out, "reference") == ["start", "7"] and rows(out, "frame 0") == [">6*", "6"]
    assert "victim       4, because the hand found" in out
    compared = faultline("sim", "--start", TABLE, "--policy", "all", 7)
    assert "left out lfu" in compared.err and "the hand starts at frame 2" in compared.err
    assert rows(compared.out, "fifo")[-1] == "9"


def test_addresses_get_page_offset_and_physical_address():
    out = faultline("sim", "--page-size", 100, "--preload", "4,1", "Addresses: 132, 612").out
    assert [rows(out, name) for name in ("address", "page", "offset", "physical")] == [
        ["132", "612"], ["start", "1", "6"], ["32", "12"], ["132", "212"]]


def random_start(seed, folder):
    """Returns a table's rows, the hand's row, the time, and the options that say the same."""
    draw = random.Random(seed)
    count = draw.randint(1, 6)
    times = draw.sample(range(100, 125), 2 * count)
    table = [{"page": str(page), "frame": frame, "loaded": min(pair), "used": max(pair),
              "accessed": draw.randrange(2), "dirty": draw.randrange(2)}
             for page, frame, pair in zip(draw.sample(range(9), count),
                                          sorted(draw.sample(range(20), count)),
                                          zip(times[:count], times[count:]))]
    lines = [" ".join(map(str, row.values())) for row in draw.sample(table, count)]
    (folder / f"{seed}").write_text("\n".join([" ".join(table[0]), *lines]))
    hand, now = draw.randrange(count), 125 + draw.randrange(4)
    return table, hand, now, [f"--start={folder / f'{seed}'}", f"--hand={table[hand]['frame']}",
                              f"--now={now}", f"--load-bit={seed % 2}"]


def test_the_kernel_equals_the_simulator_from_random_states(tmp_path):
    commands = [["--policy=all", "--state", *random_start(seed, tmp_path)[3],
                 *["--frames=7"] * (seed % 3 == 0), "--", *random_string(seed, 12, ticks=seed > 5)]
                for seed in range(12)]
    assert_kernel_equals_simulator([
        *commands, "--policy=all --table --preload=4,2w,7 --hand=1 --tie=1 1 2 3 4 2 9".split()])
    assert [run["policy"] for run in runs_of(simulate(*commands[1]))] == [
        policy["name"] for policy in describe_policies() if policy["starts_from"] is not None]


def test_random_states_give_the_victims_of_the_definitions(tmp_path):
    compared = 0
    for seed in range(60):
        table, hand, now, words = random_start(seed, tmp_path)
        string = [*random_string(seed, 10, ticks=True), "|", "11"]
        for run in runs_of(simulate("--policy=all", *words, "--", *string, target=build.SIMULATOR)):
            if run["policy"] != "random":
                model = MODELS[run["policy"]](len(table), string, seed % 2, **run["parameters"])
                assert (run["victims"], run["writebacks"]) == model.start(table, hand, now).run(), (
                    seed, run["policy"])
                compared += 1
    assert compared == 60 * 11


@pytest.mark.parametrize("seed", range(6))
def test_a_preloaded_run_is_the_tail_of_the_run_that_built_its_state(seed):
    pages = [f"{page}{'w' * (page % 2)}" for page in random.Random(seed).sample(range(8), 4)]
    options = ["--policy=all", "--state", f"--frames={4 + seed % 2}", f"--load-bit={seed // 3}"]
    string = random_string(seed, 40)
    for whole, tail in zip(simulate(*options, *pages, *string)["runs"],
                           simulate(*options, f"--preload={','.join(pages)}", *string)["runs"]):
        if whole["policy"] == "opt":  # whose times count from the first reference of the string
            for frame in (frame for run in (whole, tail) for step in run["steps"]
                          for frame in step["frames"]):
                del frame["state"]
        assert tail["steps"] == whole["steps"][-len(tail["steps"]):], whole["policy"]
        assert (tail["references"], tail["faults"]) == (40, whole["faults"] - 4)


@pytest.mark.parametrize("words, table, cause", [
    ("--policy lru", "page,R\n1,0\n2,1\n", "lru needs, for each page, the time of its last use"),
    ("--policy nru", "page,loaded\n1,5\n", "its accessed bit (a column 'accessed') and its dirty"),
    ("--policy lfu", "page,R\n1,0\n", "--preload"),
    ("--frames 1", "page,R\n1,0\n2,1\n", "2 pages are in memory"),
    ("", "page,R\n1,0\n1,1\n", "page 1 is there twice"),
    ("", "page,frame,R\n1,3,0\n2,3,1\n", "two pages in frame 3"),
    ("", "page,R\n1,7\n", "line 2: '7' should be 0 or 1"),
    ("", "page,loaded\n1,5\n2,soon\n", "line 3: 'soon' should be a whole number"),
    ("", "page,frame,R\n1,0,1\n2,1\n", "line 3: the table has 3 columns"),
    ("", "page,R\na,1\n", "'a' is a letter among numbers"),
    ("", "page,R\nNaN,1\n", "line 2: 'NaN' is not a page"),
    ("", "", "no header"),
    ("--hand 5", "page,R\n1,0\n", "--hand 0"),
    ("--now 3", "page,loaded\n1,5\n", "--now 3 is before 5"),
    ("--preload 1", "", "not allowed with"),
    ("--tie fifo", "page,R\n1,0\n", "--tie is for the policies that count"),
])
def test_what_a_start_lacks_is_named(words, table, cause):
    assert cause in one_line(faultline("sim", "--start", "-", *words.split(), 7, stdin=table,
                                       status=2))


def test_one_new_page_may_have_several_digits():
    reports = [json.loads(execute(build.ensure(build.SIMULATOR), "--json", *words).stdout)
               for words in (["--preload=1000,2000", "3000"], ["--preload=5,3,8", "23952"])]
    assert [report["references"] for report in reports] == [1, 5]
