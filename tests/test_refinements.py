"""The slow disk, frame allocation and the pager's refinements. All times are the guest's."""

import csv
import re

import pytest

from faultline_driver.experiments.catalog import EXPERIMENTS
from harness import ROOT, faultline, one_line, run
from kernel_cases import run_cases


def experiment(name, *options):
    """Returns an experiment's rows in order, with numbers as numbers."""
    text = faultline("experiment", name, "--csv", "-", *options).out
    return [{key: float(value) if value[0].isdigit() else value for key, value in row.items()}
            for row in csv.DictReader(text.splitlines())]


def test_a_request_costs_a_seek_and_a_fiftieth_for_each_page():
    command = ["--frames", "32", "--disk", "1ms", "--cluster", "4", "loop", "64", "2"]
    stats = run(*command).stats
    pages = stats["swap_ins"] + stats["swap_outs"]
    assert stats["disk_busy_ns"] == stats["swap_requests"] * 1_000_000 + pages * 20_000
    assert stats["idle_ns"] == pytest.approx(stats["disk_busy_ns"], rel=0.01)
    # The times may differ by a late wake or two: see "Time" in docs/architecture.md.
    assert run(*command).stats == {
        name: pytest.approx(value, rel=1e-4) if isinstance(value, float) or name.endswith("_ns")
        else value for name, value in stats.items()}


def test_others_run_while_a_fault_waits():
    alone, together = (
        run("--frames", 16 * count, "--disk", "500us", "--allocation", "equal",
            "thrash", count, "40", "300", "0", "0", "2000").stats for count in (1, 4))
    assert together["cpu_utilisation"] > alone["cpu_utilisation"] + 0.15


def test_effective_access_time():
    ram, ssd, hdd = experiment("disk")
    assert 1 <= ram["effective_access_ns"] < ssd["effective_access_ns"] < hdd["effective_access_ns"]
    # One process that waits for nothing but pages is slowed by just that factor.
    for row in (ssd, hdd):
        assert row["effective_access_ns"] == pytest.approx(
            ram["effective_access_ns"] * row["elapsed_ms"] / ram["elapsed_ms"], rel=0.02)


def test_allocation():
    shared, equal, proportional, minimum, priority = experiment("allocation")
    assert shared["small_faults"] > 400
    assert equal["small_share"] == equal["greedy_share"] == 48 and equal["small_faults"] == 0
    assert proportional["greedy_share"] > 4 * proportional["small_share"]
    assert minimum["small_share"] >= 32 and minimum["small_faults"] == 0
    assert priority["small_share"] == 3 * priority["greedy_share"]


@pytest.mark.parametrize("options", [
    "--policy fifo", "--policy lru", "--policy clock-pro", "--buffer 8:24", "--prefetch 16"])
def test_a_share_shields_the_small_process_whatever_else_is_on(options):
    result = run("--frames", "96", "--disk", "2ms", "--allocation", "equal", *options.split(),
                 "neighbours", "24", "120")
    assert "small_faults=0 " in result.out


def test_buffering():
    plain, buffered, waits_for_writes, cleaned = experiment("buffer")
    assert buffered["buffer_rescues"] > 0 == plain["buffer_rescues"]
    assert buffered["swap_ins"] < 0.8 * plain["swap_ins"]
    assert cleaned["buffer_cleanings"] > 0.9 * cleaned["swap_outs"]
    assert cleaned["idle_ms"] < 0.7 * waits_for_writes["idle_ms"]


def test_prefetching_halves_a_scan_and_can_hurt():
    scan, scan_ahead, hot, hot_ahead = experiment("prefetch")
    assert scan_ahead["elapsed_ms"] < scan["elapsed_ms"] / 2
    assert hot_ahead["elapsed_ms"] > 1.2 * hot["elapsed_ms"]
    assert scan_ahead["prefetch_wasted"] < scan_ahead["prefetch_used"] / 20
    assert hot_ahead["prefetch_wasted"] > hot_ahead["prefetch_used"]
    for row in (scan_ahead, hot_ahead):
        assert row["prefetched"] == row["prefetch_used"] + row["prefetch_wasted"]


def test_clustering_halves_a_load_of_writes():
    single, four, sixteen = experiment("cluster")
    assert sixteen["elapsed_ms"] < four["elapsed_ms"] / 2 < single["elapsed_ms"] / 4
    assert sixteen["swap_outs"] == pytest.approx(single["swap_outs"], abs=16)


def test_three_forks():
    eager, lazy, lent = experiment("fork")
    assert eager["fork_copies"] >= 20 * 1024 and lazy["fork_copies"] == 0
    assert lazy["fork_shared"] >= 20 * 1024 and lent["fork_shared"] == 0
    assert eager["each_us"] > 3 * lazy["each_us"] > 6 * lent["each_us"]


def test_madvise():
    none, sequential, willneed, dontneed = experiment("madvise")
    assert (none["table_resident"], none["major_faults"]) == (0, 60)
    assert sequential["major_faults"] <= 6
    assert willneed["table_resident"] == 60 and willneed["major_faults"] <= 2  # for its code
    assert dontneed["scratch_resident"] == 0
    assert all(row["read_ms"] < 0.6 * none["read_ms"] for row in (sequential, willneed, dontneed))


def test_mlock():
    free, locked, refused = experiment("mlock", "--disk", "400us")
    assert (locked["lock"], refused["lock"]) == ("held", "refused")
    assert locked["small_faults"] < min(free["small_faults"], refused["small_faults"]) / 20


def test_mmap_beside_read():
    each_word, whole_file, mapped, _, tight_whole_file, tight_mapped = experiment("mmap")
    assert each_word["lookup_us"] > 5 * mapped["lookup_us"]
    assert whole_file["peak_resident"] - mapped["peak_resident"] == pytest.approx(64, abs=2)
    assert tight_whole_file["swap_outs"] > 20 and tight_mapped["swap_outs"] == 0


def test_what_shared_text_saves():
    private, shared, tight_private, tight_shared = experiment("text")
    assert private["peak_resident"] - shared["peak_resident"] >= 7 * 24
    assert tight_private["evictions"] > 1000 and tight_shared["evictions"] == 0


def test_a_database_beats_the_kernel():
    paged, prefetched, own = experiment("raw")
    assert own["swap_ins"] == 0 and own["raw_reads"] > 0
    assert own["scan_ms"] < prefetched["scan_ms"] / 2 < paged["scan_ms"] / 2
    assert "--raw 768K" in run("database", "32", status=1).err


@pytest.mark.parametrize("options", ["--disk ram", "--disk ssd --allocation equal --policy fifo"])
def test_the_calls(options):
    run_cases("own_paging", "--frames", "64", "--raw", "256K", *options.split())


def test_a_table_prints_the_commands_that_give_its_rows():
    lines = faultline("experiment", "cluster").out.splitlines()
    row = next(line for line in lines if line.startswith("clusters of 16")).split()
    stats = run(*lines[-1].split()[2:]).stats
    assert row[3:5] == [f"{stats['swap_outs']:,}", f"{stats['swap_requests']:,}"]


def test_the_list_of_experiments():
    assert [line.split()[0] for line in faultline("experiment").out.splitlines()] == [*EXPERIMENTS]
    assert "prefetch" in one_line(faultline("experiment", "nothing", status=2))
    topics = (ROOT / "docs/topics.md").read_text()
    assert [name for name in EXPERIMENTS if f"`experiment {name}`" not in topics] == []


def test_the_topics_name_real_files():
    names = re.findall(r"`(\S+\.[ch])`", (ROOT / "docs/topics.md").read_text())
    paths = [ROOT / ("" if name.startswith("arch/") else "kernel") / name for name in names]
    assert paths and [path for path in paths if not path.exists()] == []


@pytest.mark.long
@pytest.mark.parametrize("command", sorted(set(re.findall(
    r"`((?:run|replay|sim|plot) [^`]+)`", (ROOT / "docs/topics.md").read_text()))))
def test_the_topics_commands_run(command, tmp_path):
    runs_out_of_memory = "--swap" in command
    faultline(*command.split(), cwd=tmp_path, status=137 if runs_out_of_memory else 0, timeout=3600)
