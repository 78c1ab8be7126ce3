"""Nothing that a program does, and no failure, brings the kernel down or leaks memory."""

import re

import pytest

import soak
from harness import guest_program, run
from kernel_cases import assert_no_leak, case_names, run_cases


@pytest.mark.parametrize("options", [
    ["--swap", "256K"], ["--swap", "256K", "--disk", "ssd"], ["--swap", "0"]], ids=str)
def test_running_out_fails_one_call_or_kills_one_process(options):
    run_cases("exhaustion", "--mem", "16M", "--frames", 64, *options)


INTERLEAVINGS = {
    "many_grow_the_kernels_heap_at_once": "--mem 16M --disk hdd",
    "a_process_killed_inside_vfork_has_no_child": "--mem 16M --disk hdd",
    "vfork_does_not_age_the_working_set": "--allocation equal --policy working-set",
    "the_buffers_daemon_rests_when_swap_is_full":
        "--frames 64 --swap 128K --buffer 8:24 --disk ssd",
    "nearly_all_processes_exec_at_once": "--frames 300 --disk ssd",
    "a_failed_mlock_or_munlock_does_what_it_can": "",
    "map_populate_brings_the_pages_in": "",
    "a_failed_mlock_changes_no_lock": "--frames 64",
    "the_stack_does_not_grow_locked": "--frames 64",
    "munmap_frees_page_tables": "",
    "an_inherited_page_keeps_its_age": "--policy working-set:window=100ms",
    "running_out_after_vfork_spares_the_others": "--frames 64 --swap 256K",
    "running_out_finds_the_largest_inside_exec": "--frames 64 --disk hdd --kernel-option inject=1",
}


@pytest.mark.parametrize("case", case_names("interleaving"))
def test_awkward_moments(case):
    run_cases("interleaving", *INTERLEAVINGS[case].split(), names=[case])


def test_a_program_that_outgrows_the_whole_machine_is_killed_and_told_why():
    result = run("--mem", "16M", "loop", 8000, status=137)
    assert "memory" in result.err and "loop" in result.err and result.stats["oom_kills"] == 1
    assert_no_leak(result)


def test_without_swap_program_text_is_still_paged():
    result = run("--swap", 0, "--frames", 8, "help")
    assert "vmstat" in result.out and result.stats["swap_outs"] == 0
    result = run("--swap", 0, "--frames", 12, "sh", "-c", "help; help")
    assert result.out.count("vmstat") == 2 and result.stats["evictions"] > 0


@pytest.mark.parametrize("options", [[], ["--disk", "ssd"], ["--fork", "eager"]], ids=str)
def test_injected_failures(options):
    run_cases("injection", "--frames", 32, "--kernel-option", "inject=1", *options)


def fuzz(seed, workers, *options):
    result = run("--mem", "16M", *options, guest_program("call_fuzzer"), seed, workers,
                 timeout=soak.HOUR)  # random code can keep QEMU translating for minutes
    offered, finished, _ = map(int, re.findall(r"\d+", result.out))
    assert offered >= 25 and finished >= workers / 10, result.out
    assert_no_leak(result)


@pytest.mark.parametrize("seed, options", enumerate([
    [], ["--frames", 16], ["--frames", 24, "--disk", "20us", "--raw", "64K"],
    ["--frames", 48, "--swap", "64K"]]), ids=str)
def test_random_system_calls(seed, options):
    fuzz(seed, 200, *options)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(100, 120))
def test_many_random_system_calls_under_random_options(seed):
    fuzz(seed, 800, *soak.machine_options(seed))


@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=[pytest.mark.long] * (seed % 2)) for seed in range(16)])
def test_stress_on_a_slow_disk_under_random_options(seed):
    statistics = soak.run_round(seed, steps=800, audit_every=20, disks=soak.SLOW_DISKS,
                                frames=[8, 16, 32, 48])
    assert statistics["idle_ns"] > 0 and statistics["swap_ins"] > 100


def test_a_short_soak(capsys):
    assert soak.main(["--faults", "100000", "--steps", "30000", "--references", "20000",
                      "--seed", "1000"]) == 0
    assert "no wrong byte and no leak" in capsys.readouterr().out
