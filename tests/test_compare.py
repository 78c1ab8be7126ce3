"""faultline compare: its counts against `run`'s, and its profile of a program with known habits."""

import json
import os
import pty
import re
import subprocess

import pytest

from harness import FAULTLINE, HANG_SECONDS, execute, faultline, one_line, run

# Each loop sweeps more pages than the 32 frames, so almost every touch is a fault.
HABITS = r"""
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <sys/wait.h>
#define SWEEP(array, times) for (int i = 0; i < (times) * 100; i++) array[i % 100 * 4096 + 99]++
volatile char global[100 * 4096];
int main(int argc, char **argv)
{
    static volatile char hidden[100 * 4096];
    volatile char local[100 * 4096], *block = malloc(100 * 4096);
    if (argc > 1 && argv[1][0] == 'f' && fork() > 0)
        return wait(NULL) < 0;
    SWEEP(global, 8);
    SWEEP(block, 6);
    SWEEP(hidden, 4);
    SWEEP(local, 2);
    if (argc > 1 && argv[1][0] == 'f')
        execl("/loop", "loop", "100", "3", NULL);
    while (argc > 1 && argv[1][0] == 'i' && getchar() != EOF)
        SWEEP(global, 1);
    return argc > 1 && argv[1][0] == 'c' ? *(volatile int *)0 : 0;
}
"""
ONE_RUN = ["--policy", "clock", "--frames", 32]


def compile_c(folder, *flags):
    (folder / "my habits.c").write_text(HABITS)
    execute("i686-linux-gnu-gcc", *flags, "my habits.c", cwd=folder)
    return folder / "a.out"


@pytest.fixture(scope="module")
def habits(tmp_path_factory):
    return compile_c(tmp_path_factory.mktemp("habits"), "-static", "-g")


def compare(*arguments, **options):
    return json.loads(faultline("compare", "--json", *arguments, **options).out)


def check_the_sweeps(profile):
    lines, variables = profile["lines"][:4], profile["variables"][:4]
    assert [line["text"] for line in lines] == [
        "SWEEP(global, 8);", "SWEEP(block, 6);", "SWEEP(hidden, 4);", "SWEEP(local, 2);"]
    assert all(HABITS.split("\n")[line["line"] - 1].strip() == line["text"] for line in lines)
    assert [re.sub(" at .*", "", data["name"]) for data in variables] == [
        "global", "(block", "hidden", "(stack)"]
    assert [variables[0]["faults"], variables[2]["faults"]] == pytest.approx([800, 400], abs=32)
    assert [line["mostly_on"] for line in lines] == [data["name"] for data in variables]
    assert [data["mostly_at"]["line"] for data in variables] == [line["line"] for line in lines]


def test_the_counts_are_those_of_run_and_opt_is_below_them(habits):
    result = compare("--policy", "lru,opt,mru", "--frames", "32,120", "--top", 1000, habits)
    runs = {(each["policy"], each["frames"]): each for each in result["runs"]}
    assert list(runs) == [(policy, size) for policy in ("lru", "mru", "opt") for size in (32, 120)]
    for policy, frames in [("lru", 32), ("mru", 120)]:
        stats = run("--policy", policy, "--frames", frames, habits).stats
        assert (runs[policy, frames]["faults"], runs[policy, frames]["writes"]) == (
            stats["faults"], stats["swap_outs"])
    for (_, size), each in runs.items():
        assert 400 < runs["opt", size]["faults"] <= each["faults"]

    profile = result["profile"]
    check_the_sweeps(profile)
    for entries in (profile["lines"], profile["variables"]):
        assert sum(entry["faults"] for entry in entries) == profile["faults"]
    assert result["notes"] == []


def test_the_text_with_the_usual_sizes():
    text = faultline("compare", "--policy", "fifo", "loop", 100, 3).out
    used = int(re.search(r"uses (\d+) frames", text)[1])
    sizes = re.search("\nFaults" + r" +(\d+) frames" * 3 + "\nfifo .*\nopt ", text)
    assert list(map(int, sizes.groups())) == pytest.approx([used / 4, used / 2, used * .75], abs=1)
    assert "\nWrites " in text and re.search(r"\(\w+\.[ch]:\d+\)", text)


def test_each_run_gets_the_input(habits):
    result = compare(*ONE_RUN, habits, "input", stdin="12345")
    assert result["profile"]["variables"][0]["faults"] == pytest.approx(800 + 500, abs=32)
    assert result["runs"][0]["faults"] > 2000 + 500


def test_input_from_a_terminal_is_refused_only_if_it_is_read(habits):
    master, terminal = pty.openpty()
    results = [subprocess.run([FAULTLINE, "compare", *map(str, ONE_RUN), *command], stdin=terminal,
                              capture_output=True, text=True, timeout=HANG_SECONDS)
               for command in (["cat"], ["true"])]
    os.close(master), os.close(terminal)
    assert [result.returncode for result in results] == [2, 0] and "< FILE" in results[0].stderr


def test_a_child_is_profiled_until_it_runs_another_program(habits):
    result = compare(*ONE_RUN, habits, "fork")
    check_the_sweeps(result["profile"])
    assert result["profile"]["faults"] - result["profile"]["faults_in_program"] >= 300
    assert re.search("only the first process.*in other programs", " ".join(result["notes"]))


def test_a_line_in_a_header(tmp_path):
    (tmp_path / "fill.h").write_text(
        "static void fill(char *p) {\n for (int i = 0; i < 400000; i++)\n  p[i] = 1;\n}\n")
    (tmp_path / "main.c").write_text(
        '#include "fill.h"\nchar bytes[400000];\nint main(void) { fill(bytes); }\n')
    execute("i686-linux-gnu-gcc", "-static", "-g", "main.c", cwd=tmp_path)
    line = compare(*ONE_RUN, tmp_path / "a.out")["profile"]["lines"][0]
    assert (line["file"], line["line"], line["text"]) == (str(tmp_path / "fill.h"), 3, "p[i] = 1;")


@pytest.mark.long
@pytest.mark.parametrize("flags", [["-static-pie", "-g"], ["-static", "-O2", "-g"]])
def test_other_ways_to_compile(tmp_path, flags):
    check_the_sweeps(compare(*ONE_RUN, compile_c(tmp_path, *flags))["profile"])


@pytest.mark.long
@pytest.mark.parametrize("flag, place", [("-O0", "main +global"), ("-s", r"0x\w+ +\(other static")])
def test_without_lines_or_symbols(tmp_path, flag, place):
    text = faultline("compare", *ONE_RUN, compile_c(tmp_path, "-static", flag)).out
    assert re.search(place, text) and "compile with -g" in text


@pytest.mark.long
def test_runs_that_end_badly_are_not_shown_as_counts(habits):
    crash = faultline("compare", *ONE_RUN, habits, "crash")
    assert "ended with signal 11" in crash.out and crash.err.count("not mapped") == 1
    text = faultline("compare", *ONE_RUN, "--swap", "256K", habits).out
    assert re.search("^clock +out of memory$", text, re.M) and "Raise --mem" in text
    faultline("compare", "--timeout", 1, "loop", 10, 10**9, status=124)


@pytest.mark.parametrize("arguments, status, cause", [
    ([], 2, "no program"), (["./absent"], 127, "absent"),
    (["--frames", "32,4", "ls"], 2, "too few"), (["--policy", "clock,clok", "ls"], 2, "clok"),
    (["--frames", 99999, "ls"], 2, "--mem")])
def test_bad_usage(arguments, status, cause):
    assert cause in one_line(faultline("compare", *arguments, status=status))
