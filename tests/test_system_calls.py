"""Each call's results and errors, and the signals of CPU exceptions, are those of Linux."""

import re

import pytest

from harness import ROOT, execute, guest_program, run
from kernel_cases import assert_all_passed, case_names, run_cases, write_data_file

PROGRAMS = ["process_calls", "file_calls", "memory_calls", "cpu_state"]
MACHINES = {
    "ample": [],
    "tight": ["--frames", 8],
    "slow-disk": ["--frames", 16, "--disk", "ssd"],
}
RUN_ON_LINUX = ROOT / "tools/bench/run-on-linux"


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("program", PROGRAMS)
def test_cases_pass_on_faultline(program, machine, tmp_path):
    run_cases(program, "--add", write_data_file(tmp_path), *MACHINES[machine])


@pytest.mark.long
@pytest.mark.parametrize("program", PROGRAMS)
def test_the_same_cases_pass_on_linux(program, tmp_path):
    """QEMU 7.2 lets a program into virtual-8086 mode, and Linux's answer to that is SIGKILL."""
    names = [name for name in case_names(program) if "virtual_8086" not in name]
    result = execute(RUN_ON_LINUX, "--add", write_data_file(tmp_path), "--", guest_program(program),
                     *names)
    assert_all_passed(result, names)


@pytest.mark.parametrize("access, address, words", [
    ("read", "0x00000010", "read"),
    ("write", "0x40000004", "writ|wrote"),
    ("read", "0xc0100000", "read"),
])
def test_a_bad_access_gets_one_line_that_says_what_and_where(access, address, words):
    line, = run(guest_program("bad_access"), access, address, status=139).err.splitlines()
    assert "bad_access" in line and address[2:].lstrip("0") in line and re.search(words, line)


def differences(ours, theirs):
    """Returns the first line that differs, with its number, or None."""
    pairs = zip(ours.splitlines() + ["the end"], theirs.splitlines() + ["the end"])
    return next(((number, *pair) for number, pair in enumerate(pairs) if pair[0] != pair[1]), None)


def random_calls_here(seed, *arguments):
    policy = ["clock", "working-set", "random", "wsclock"][seed % 4]
    disk = ["ram", "ram", "20us"][seed % 3]
    result = run("--frames", 16 + seed % 3 * 4, "--policy", policy, "--disk", disk,
                 guest_program("differential"), seed, *arguments)
    assert result.stats["swap_ins"] > 200 and "final" in result.out
    return result.out


@pytest.mark.parametrize("seed", range(1, 5))
def test_random_calls_give_the_results_of_qemu_i386(seed, tmp_path):
    theirs = execute("sh", "-c", 'ulimit -c 0; exec qemu-i386 "$@"', "sh",
                     guest_program("differential"), seed, 800, cwd=tmp_path)
    assert differences(random_calls_here(seed, 800), theirs.out) is None


@pytest.mark.long
@pytest.mark.parametrize("seed", range(101, 113))
def test_random_calls_give_the_results_of_linux(seed):
    theirs = execute(RUN_ON_LINUX, "--", guest_program("differential"), seed, 5000, "all")
    assert differences(random_calls_here(seed, 5000, "all"), theirs.out) is None
