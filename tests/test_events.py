"""The event log: its totals, its format, and what it says when it is not whole."""

import json
import re
from collections import Counter

import pytest

from event_logs import RUNS, VERSION_1, log_one_of_the_runs, log_replay, log_run, named, read_log
from faultline_driver import link, session
from faultline_driver.events import schema, wording
from faultline_driver.events.reader import Log
from faultline_driver.events.writer import EventLog
from faultline_driver.machine import Machine
from harness import ROOT, faultline, one_line, run
from replays import SILBERSCHATZ


@pytest.mark.parametrize("name", RUNS)
def test_totals_equal_the_statistics_and_each_event_has_words(name, tmp_path):
    path = tmp_path / "log"
    stats = log_one_of_the_runs(path, name)
    header, *events, end = read_log(path)

    assert (header["event"], header["version"]) == ("header", 1)
    assert (end["events"], end["complete"], end["status"]) == (len(events), True, 0)
    counts = Counter(event["event"] for event in events)
    assert ({statistic: counts[kind] for kind, statistic in schema.COUNTED.items()} ==
            {statistic: stats[statistic] for statistic in schema.COUNTED.values()})
    assert [kind for kind in RUNS[name][-1].split() if not counts[kind]] == []
    assert [event for event in events if schema.kind_of(event) == "other"] == []
    times = [event["time_ns"] for event in events]
    assert times == sorted(times)

    lines = faultline("explain", "--detail", "all", path).out.splitlines()
    lines = [line for line in lines if " stays, because " not in line]
    assert len(lines) == len(events) + 2 and f"In all: {stats['faults']:,} faults" in lines[-1]


def test_each_event_in_the_kernel_is_worded_and_documented():
    sent = {name for path in ROOT.glob("kernel/**/*.c")
            for name in re.findall(r'EVENT\(\s*"(\w+)"', path.read_text())}
    page = (ROOT / "docs/events.md").read_text()
    assert sent == set(schema.KEYS) == set(wording.SENTENCES)
    assert [name for name in sent if f"`{name}`" not in page] == []


@pytest.mark.parametrize("policy", ["clock", "random", "wsclock:window=3"])
def test_logging_changes_no_decision_in_a_replay(policy, tmp_path):
    words = ["--policy", policy, "--frames", 3, "--steps", "--tick", 4, *SILBERSCHATZ, "5w", "6"]
    report = log_replay(tmp_path / "log", *words)
    events = read_log(tmp_path / "log")

    assert report == json.loads(faultline("sim", "--json", *words).out)
    assert [event["label"] for event in named(events, "evict")] == report["victims"]
    assert sum("label" in event for event in named(events, "fault")) == report["faults"]
    assert len(named(events, "hit")) == report["hits"]
    assert len(named(events, "locked")) == events[-1]["statistics"]["pages_locked"] > 0


def test_logging_takes_little_guest_time(tmp_path):
    arguments = ["--frames", 16, "loop", 24, 10]
    plain, logged = run(*arguments).stats, log_run(tmp_path / "log", *arguments).stats
    assert logged["faults"] == plain["faults"]
    assert logged["elapsed_ns"] - plain["elapsed_ns"] < 100 * len(read_log(tmp_path / "log"))


def test_the_same_run_gives_the_same_log(tmp_path):
    for name in "ab":
        log_run(tmp_path / name, "--frames", 10, "fork", 8, 2)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_timeout_is_in_the_log(tmp_path):
    log_run(tmp_path / "log", "--timeout", 1, "loop", 4, 10**9, status=124)
    end = read_log(tmp_path / "log")[-1]
    assert (end["complete"], end["problem"]) == (False, "the run timed out")
    assert "truncated: the run timed out" in faultline("explain", tmp_path / "log").err


@pytest.mark.parametrize("crash, problem", [("panic", "the kernel panicked"),
                                            ("triple", "the kernel had a triple fault")])
def test_a_crash_is_in_the_log_and_loses_no_earlier_event(crash, problem, tmp_path):
    log_run(tmp_path / "log", "--kernel-option", f"crash={crash}", "true", status=125)
    *_, last, end = read_log(tmp_path / "log")
    assert (last["event"], end["complete"], end["problem"]) == ("memory", False, problem)


def test_a_full_disk_is_an_error():
    line = one_line(faultline("run", "--events", "/dev/full", "true", status=2))
    assert "--events" in line and "No space left" in line


def decode(path, pieces):
    """Writes a log from the packed stream, as if the run had then been interrupted."""
    with EventLog(str(path), Machine()) as log:
        for piece in pieces:
            log.sinks[link.EVENTS](piece)
    return read_log(path)[1:]


def test_the_stream_may_arrive_in_any_pieces(tmp_path):
    machine, packed = Machine(), bytearray()
    machine.set_command("true")
    machine.options["events"] = "1"
    session.boot(machine, {link.EVENTS: packed.extend})

    whole = decode(tmp_path / "log", [bytes(packed)])
    assert named(whole, "exit") and whole[-1]["problem"] == "the run was interrupted"
    assert decode(tmp_path / "log", [bytes([byte]) for byte in packed]) == whole


def test_a_new_event_passes_through(tmp_path):
    packed = (b"\0mine\0n=%u d=%d at=%x s=%s\0" b"\1\5\2\x80\1\xfe\xff\xff\xff\x0f\x10hi\0"
              b"\0fault\0only=%u\0" b"\2\1\2\7")
    assert decode(tmp_path / "log", [packed])[:2] == [
        {"event": "mine", "time_ns": 5, "pid": 2, "n": 128, "d": -2, "at": "0x00000010", "s": "hi"},
        {"event": "fault", "time_ns": 6, "pid": 2, "only": 7}]
    told = faultline("explain", tmp_path / "log").out
    assert "Event 'mine': pid 2, n 128, d -2" in told and "Event 'fault': pid 2, only 7" in told


@pytest.mark.parametrize("packed, problem", [(b"\x09\0\0", "not an event"),
                                             (b"\0mine\0n=%llu\0", "n=%llu")])
def test_a_garbled_stream_is_in_the_log(packed, problem, tmp_path):
    [end] = decode(tmp_path / "log", [packed])
    assert not end["complete"] and problem in end["problem"]


def test_a_log_cut_anywhere_gives_its_whole_lines_and_says_so(tmp_path):
    data = VERSION_1.read_bytes()
    for size in range(data.index(b"\n") + 1, len(data) - 1, 997):
        (tmp_path / "log").write_bytes(data[:size])
        log = Log(str(tmp_path / "log"))
        assert len(list(log)) == data[:size + 1].count(b"\n") - 1 and log.problem


def test_a_missing_line_is_noticed(tmp_path):
    lines = VERSION_1.read_text().splitlines(keepends=True)
    (tmp_path / "log").write_text("".join(lines[:20] + lines[21:]))
    assert "358 events, but 359 were written" in faultline("explain", tmp_path / "log").err
