"""faultline trace: exact mode against a known listing, and fast mode against exact mode."""

import json
import re

import pytest

from faultline_driver import build
from faultline_driver.trace_file import TraceWriter
from harness import execute, faultline, one_line

MOST_PAGES_OF_AN_INSTRUCTION = 6


def references(path):
    """Returns (page number, is a write) for each line that is not a comment."""
    return [(int(line[:10], 16) >> 12, line[11] == "W")
            for line in path.read_text().splitlines() if not line.startswith("#")]


@pytest.fixture
def trace(tmp_path):
    """Traces a command. The result has `file` and `references` too."""
    def record(*arguments, **options):
        file = tmp_path / "out.trace"
        result = faultline("trace", "-o", file, *arguments, **options)
        result.file, result.references = file, references(file)
        return result
    return record


@pytest.fixture(scope="module")
def busybox():
    return build.ensure("build/busybox")


# tests/glibc/known_references.c, line by line. A dot fetches an instruction, a small letter reads
# a page, and a capital writes it.
KNOWN = " ".join([
    ".a", ".A", ".a", ".B", ".ab", ".", ".cE", ". . .abCD",
    ". . . .aE .aE .aE",
    ".?",  # QEMU takes one more step to find that the count of a `rep` has reached 0
    ". . .D", ". . . .", ".c",
    ". .", ". .", ". . . . .A",
    ".a . .",
])


@pytest.mark.parametrize("machine", [[], ["--frames", 8, "--policy", "mru"]])
def test_exact_mode_records_the_known_references(trace, machine):
    program = build.ensure("build/glibc/known_references")
    symbols = {name: int(address, 16) >> 12 for address, _, name in
               map(str.split, execute("i686-linux-gnu-nm", program).out.splitlines())}
    letters = {symbols["known_start"]: ".", **{symbols["pages"] + i: "abcde"[i] for i in range(5)}}

    result = trace("--exact", *machine, program, status=5)  # the status of the untraced child
    seen = "".join(letters[page].upper() if written else letters[page]
                   for page, written in result.references)
    assert re.fullmatch(KNOWN.replace(" ", "").replace(".", r"\."), seen), seen
    assert "only the first process" in result.err


def is_subsequence(short, long):
    """But for the order within an instruction, which is begun again after each of its faults."""
    end = 0
    for item in short:
        try:
            end = max(end, long.index(item, max(end - MOST_PAGES_OF_AN_INSTRUCTION + 1, 0)) + 1)
        except ValueError:
            return False
    return True


def test_fast_mode_is_exact_mode_less_the_recent_pages(trace, busybox):
    exact = trace("--exact", busybox, "echo", "hello")
    fast = trace("--window", 6, busybox, "echo", "hello")
    assert exact.out == fast.out == "hello\n"
    exact_pages, fast_pages = ([page for page, _ in result.references] for result in (exact, fast))

    assert len(set(exact_pages)) < len(fast_pages) < len(exact_pages) / 10
    assert is_subsequence(fast_pages, exact_pages)
    assert not is_subsequence(fast_pages[::-1], exact_pages)
    assert list(dict.fromkeys(fast_pages)) == list(dict.fromkeys(exact_pages))
    assert ({page for page, written in fast.references if written}
            == {page for page, written in exact.references if written})


def test_a_trace_does_not_depend_on_the_paging_beneath_it(trace, busybox):
    text = "".join(f"{number * 7919 % 1000}\n" for number in range(30))
    plain = trace(busybox, "sort", "-n", stdin=text)
    assert plain.out == "".join(sorted(text.splitlines(keepends=True), key=int))
    for machine in (["--frames", 24, "--policy", "random"],
                    ["--frames", 32, "--prefetch", 4, "--buffer", "2:4", "--disk", "ssd"]):
        squeezed = trace(*machine, busybox, "sort", "-n", stdin=text)
        assert (squeezed.out, squeezed.references) == (plain.out, plain.references)


def test_sim_replay_and_plot_read_a_trace(trace, busybox, tmp_path):
    result = trace(busybox, "echo")
    assert result.file.read_text().startswith("# faultline trace, version 1\n")
    simulated, replayed = (
        json.loads(faultline(command, "--json", "--frames", 12, "--file", result.file).out)
        for command in ("sim", "replay"))
    assert simulated["references"] == len(result.references) and simulated["writebacks"] > 0
    assert all(simulated[key] == replayed[key] for key in ("references", "faults", "writebacks"))
    faultline("plot", "hit-rate", "--file", result.file, "-o", tmp_path / "curve.png")
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("mode", [[], ["--exact"]])
def test_a_trace_follows_execve_and_survives_a_failed_one(trace, busybox, mode):
    script = "exec /busybox true"
    result = trace(*mode, busybox, "env", "PATH=/absent:/", "busybox", "sh", "-c", script)
    parts = result.file.read_text().split("# execve: a new address space\n")
    assert len(parts) == 3
    # Each starts busybox afresh: the same entry point, and its arguments read from the stack.
    starts = [list(dict.fromkeys(re.findall(r"^0x\w+", part, re.MULTILINE)))[:2]
              for part in parts]
    assert starts[0] == starts[1] == starts[2] and starts[0][1] == "0xbffff000"


def test_posix_spawn_runs_under_the_tracer(trace):
    result = trace("--exact", build.ensure("build/glibc/library"), "spawn")
    assert "hi\n" in result.out and "execve" not in result.file.read_text()


def test_a_killed_program_leaves_its_whole_trace(trace):
    result = trace(build.ensure("build/glibc/library"), "abort", status=128 + 6)
    assert f"# {len(result.references):,} references" in result.file.read_text()
    assert result.file.read_text().endswith("complete\n")


def test_the_limit_stops_an_endless_program(trace, busybox):
    result = trace("--exact", "--limit", 5000, busybox, "awk", "BEGIN { while (1)\n; }")
    assert len(result.references) == 5000 and "stopped at the limit" in result.err


def test_a_refusal_leaves_the_old_file_alone(tmp_path):
    old = tmp_path / "old.trace"
    old.write_text("kept")
    faultline("trace", "-o", old, "absent", status=127)
    faultline("trace", "-o", old, "--frames", 30000, "true", status=2)
    assert "--window" in faultline("trace", "-o", old, "--window", 5, "true", status=2).err
    assert "an input" in one_line(faultline("trace", "-o", old, "--add", old, "true", status=2))
    assert "stdout" in one_line(faultline("trace", "-o", "-", "true", status=2))
    assert "/dev/full" in one_line(faultline("trace", "-o", "/dev/full", "true", status=2))
    assert old.read_text() == "kept"


@pytest.mark.parametrize("piece", [1, 2, 3, 7, 100])
def test_the_link_may_cut_the_stream_anywhere(tmp_path, piece):
    stream = bytes.fromhex("ff00ffff0b 00 01 ff7efe8000 fd fe ff00100000 00")
    writer = TraceWriter(tmp_path / "out", [])
    for start in range(0, len(stream), piece):
        writer(stream[start:start + piece])
    writer.close("")
    assert references(tmp_path / "out") == [(0xbffff, False), (0xbffff, True), (0x80fe, True),
                                            (0x10, False)]
