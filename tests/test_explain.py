"""`faultline explain`: the story, source lines, and why a page was evicted."""

import random
import re
import shutil

import pytest

from event_logs import VERSION_1, VERSION_1_REPLAY, log_replay, log_run, named, read_log, write_log
from faultline_driver import cli
from harness import ROOT, faultline, guest_program, one_line


def explain(*arguments, **options):
    return faultline("explain", *arguments, **options)


def test_logs_of_version_1_still_open():
    assert explain("-", stdin=VERSION_1.read_bytes()).out.endswith(
        "In all: 26 faults, 3 zero fills, 13 file reads, 3 copy-on-write faults, 4 swap-ins, "
        "4 swap-outs, 9 evictions.\n")
    assert "Event '" not in explain("--detail", "all", VERSION_1).out
    assert explain("--detail", "brief", VERSION_1_REPLAY).out.splitlines()[:3] == [
        "The string is replayed under clock, with 3 frames.",
        "Reference 1 writes page A.", "Reference 2 reads page B."]


def test_starting_pages_are_the_state_at_the_start_and_not_part_of_the_string(tmp_path):
    (tmp_path / "start").write_text("page frame loaded\nP 7 10\nQ 2 30\nR 5 20\n")
    log_replay(tmp_path / "log", "--policy", "fifo", "--start", tmp_path / "start", "--frames", 4,
               "S", "Q", "T")
    assert explain("--detail", "brief", tmp_path / "log").out.splitlines()[:2] == [
        "The string is replayed under fifo, with 4 frames. At the start, frame 2 has page Q, "
        "frame 5 has page R, frame 7 has page P.", "Reference 1 reads page S."]
    story = explain(tmp_path / "log").out
    assert re.findall(r"Reads page (.) into frame (\d)", story) == [("S", "0"), ("T", "7")]
    assert "A hit: it is in frame 2." in story

    why = explain(tmp_path / "log", "--why", "P").out.splitlines()
    assert why[0].startswith("At reference 3, page P was evicted from frame 7 under fifo")
    assert why[1] == "  It was there at the start."
    assert explain(tmp_path / "log", "--why", "R").out == "Page R was never evicted.\n"


def test_a_policy_that_sizes_itself_has_no_limit(tmp_path):
    log_replay(tmp_path / "log", "--policy", "working-set", "A", "B")
    assert explain(tmp_path / "log").out.splitlines()[0].endswith("with no limit on frames.")


def test_why_gives_the_search_the_reason_and_what_came_after():
    """The string is Aw B C A D B A. The hand clears all three bits, and comes back to A."""
    assert explain(VERSION_1_REPLAY, "--page", "A").out == """\
At reference 5, page A was evicted from frame 0 under clock, because the hand found its \
accessed bit clear.
  It had come in at reference 1, read from its file.
  It was last used at reference 4.
  Searches had cleared its accessed bit once.
  A frame was needed for page D.
  The policy examined 4 frames:
    page A: accessed, dirty
    page B: accessed, clean
    page C: accessed, clean
    page A: not accessed, dirty  <- chosen
  Each of pages B and C stays, because its accessed bit was set, so the search cleared it and \
went on.
  It was dirty, so it was written to slot 0 first.
  It was needed again at reference 7.

Page A was evicted once.
"""
    assert explain(VERSION_1_REPLAY, "--page", "B").out == "Page B was never evicted.\n"
    assert "never in memory" in explain(VERSION_1_REPLAY, "--page", "Z").out


@pytest.mark.parametrize("policy, when, reason", [
    ("fifo", 4, "it had been in memory longest"), ("lru", 5, "it had gone unused longest"),
    ("opt", 4, "its next use was furthest away")])
def test_why_gives_the_policys_own_reason(policy, when, reason, tmp_path):
    log_replay(tmp_path / "log", "--policy", policy, "--frames", 2, *"1 2 1 3 2".split())
    assert re.match(rf"At reference {when}, page 1 .* under {policy}, because {reason}\.",
                    explain(tmp_path / "log", "--page", "1").out)


@pytest.mark.parametrize("words, reasons", [
    ("aging 1 2 3 | 2 4 5", ["Page 3 stays, because it has the same counter, and the rule for",
                             "Page 4 stays, because it came in after the last tick"]),
    ("lfu 1 1 2 3 4", ["Page 1 stays, because it has had more uses."]),
    ("nru 1w 2 3 | 3 4", ["Page 1 stays, because it is dirty", "Page 3 stays, because it is acc"]),
    ("opt 1 2 3 4 1", ["Page 1 stays, because it is needed sooner.",
                       "Page 3 stays, because it is never used again either"])])
def test_a_page_that_was_passed_over_has_its_reason(words, reasons, tmp_path):
    log_replay(tmp_path / "log", "--frames", 3, "--policy", *words.split())
    told = explain(tmp_path / "log").out
    assert [reason for reason in reasons if reason not in told] == []


def test_why_covers_a_page_that_the_policy_released(tmp_path):
    log_replay(tmp_path / "log", "--policy", "working-set:window=2", *"1 2 3 4".split())
    assert "gave it up before its frame was needed" in explain(tmp_path / "log", "--page", "1").out


def test_why_finds_every_eviction_by_any_address_and_by_any_sharer(tmp_path):
    path = tmp_path / "log"
    log_run(path, "--frames", 12, "fork", 10, 2, 50)
    evictions = named(read_log(path), "evict")
    for page in {event["page"] for event in evictions[::9]}:
        answer = explain(path, "--page", hex(int(page, 16) + 0xabc)).out
        assert answer.count(" was evicted from ") == sum(e["page"] == page for e in evictions)

    shared = re.search(r"^At (\S+ ms), page (\S+) of pid 2 .*\n.*\n  It was shared by pids 2, 3",
                       explain(path, "--page", "0x08049000").out, re.MULTILINE)
    assert f"At {shared[1]}" in explain(path, "--page", shared[2], "--pid", 3).out
    assert "never in memory" in explain(path, "--page", shared[2], "--pid", 9).out


def test_source_lines_come_only_from_the_file_that_ran(tmp_path):
    program, moved, path = tmp_path / "mine", tmp_path / "moved", tmp_path / "log"
    shutil.copy(guest_program("bad_access"), program)
    log_run(path, program, "read", "0x1234", status=139)

    told = explain(path)
    line = int(re.search(r"\(mine\) reads 0x00001234, in peek \(cases.h:(\d+)\)", told.out)[1])
    assert "movl" in (ROOT / "tests/programs/cases.h").read_text().splitlines()[line - 1]
    assert "nothing is mapped" in told.out and "killed by SIGSEGV" in told.out and not told.err

    program.rename(moved)
    lost = explain(path)
    assert f"{program} is not there" in lost.err and "reads 0x00001234, at eip 0x" in lost.out
    shutil.copy(guest_program("probe"), program)
    assert f"{program} has changed" in explain(path).err
    assert explain(path, "--program", moved).out == told.out


def test_a_name_cannot_control_the_terminal(tmp_path):
    name = "\x1b[2J{who}\n\u202e"
    write_log(tmp_path / "log",
              [{"event": "exec", "time_ns": 0, "pid": 2, "space": 0, "program": name}])
    result = explain(tmp_path / "log")
    assert r"program \x1b[2J{who}\n\u202e." in result.out and "\x1b" not in result.out + result.err


@pytest.mark.parametrize("command", ["explain", "view"])
@pytest.mark.parametrize("content, cause", [
    (None, "No such file"), (b"", "is empty"), (b"\x7fELF\xff\n", "not an event log"),
    (b'{"event":"header","format":"faultline-events","version":2}\n', "version 2")])
def test_what_is_not_a_log_is_refused(command, content, cause, tmp_path):
    if content is not None:
        (tmp_path / "log").write_bytes(content)
    assert cause in one_line(faultline(command, tmp_path / "log", status=2))


def test_bad_options_are_refused(tmp_path):
    assert "not an address" in one_line(explain(VERSION_1, "--page", "stack", status=2))
    assert "no file" in one_line(explain(VERSION_1, "--program", tmp_path / "none", status=2))
    path = shutil.copy(VERSION_1, tmp_path)
    assert "an input" in one_line(faultline("view", path, "-o", path, status=2))


@pytest.mark.parametrize("seed", range(10))
def test_damaged_values_never_crash_a_reader(seed, tmp_path, capsys):
    choose = random.Random(seed)
    events = read_log(VERSION_1)[1:-1]
    for event in choose.sample(events, 150):
        key = choose.choice([*list(event)[1:], "owner", "frame", "label", "from", "page"])
        event[key] = choose.choice([None, -1, 10**400, 0.5, "x", "", [], {"a": []}, True])
    path = str(write_log(tmp_path / "log", events))

    for command, *words in (["explain", "--detail", "all"], ["explain", "--page", "0x0804d000"],
                            ["explain", "--pid", "3"], ["view", "-o", str(tmp_path / "page")]):
        arguments = cli.command_parser(command).parse_args([path, *words])
        assert cli.load_command(command).run(arguments) == 0
    assert "Event '" in capsys.readouterr().out
