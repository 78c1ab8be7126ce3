"""Shared memory, written files, handlers and /proc: as Linux has them, and from outside."""

import json
import re
import signal
import subprocess

import pytest

from debugger import debug
from event_logs import named, read_log
from faultline_driver import build
from harness import ROOT, execute, faultline, one_line, run
from kernel_cases import POLICIES, assert_all_passed, assert_no_leak
from terminal import Terminal

RUN_ON_LINUX = ROOT / "tools/bench/run-on-linux"
MACHINES = {
    "ample": [],
    "tight": ["--frames", 24],
    "slow-disk": ["--frames", 32, "--disk", "ssd"],
}


def program(name):
    return build.ensure(f"build/glibc/{name}")


def case_names(name):
    return re.findall(r"CASE\((\w+)\)", (ROOT / f"tests/glibc/{name}.c").read_text())


def run_cases(name, *options):
    result = run(*options, program(name))
    assert_all_passed(result, case_names(name))
    assert_no_leak(result)
    return result


def shell(script, *options, **more):
    return run(*options, build.ensure("build/busybox"), "sh", "-c", script, **more)


def compiled(tmp_path, source, *flags):
    (tmp_path / "a.c").write_text(source)
    execute("i686-linux-gnu-gcc", "-g", *(flags or ["-static"]), "a.c", cwd=tmp_path)
    return tmp_path / "a.out"


@pytest.mark.parametrize("name, machine", [
    *((name, machine) for name in ("sharing", "files", "handlers") for machine in MACHINES),
    ("accounts", "ample")])
def test_cases_pass_on_faultline(name, machine):
    run_cases(name, *MACHINES[machine])


@pytest.mark.long
@pytest.mark.parametrize("name", ["sharing", "files", "handlers", "accounts"])
def test_the_same_cases_pass_on_linux(name):
    assert_all_passed(execute(RUN_ON_LINUX, "--", program(name)), case_names(name))


@pytest.mark.long
@pytest.mark.parametrize("options", [
    *(f"--policy {policy}" for policy in POLICIES), "--allocation equal", "--fork eager",
    "--load-control working-set", "--load-control pff", "--buffer 2:6 --prefetch 4 --cluster 4"])
def test_sharing_under_every_policy_and_option(options):
    assert run_cases("sharing", "--frames", 32, "--disk", "20us",
                     *options.split()).stats["block_writes"] > 100


@pytest.mark.long
def test_the_standard_library_of_c_plus_plus(tmp_path):
    execute("i686-linux-gnu-g++", "-static", "-O1", ROOT / "tests/glibc/standard.cc", cwd=tmp_path)
    theirs = execute(RUN_ON_LINUX, "--", tmp_path / "a.out")
    assert run("--frames", 32, tmp_path / "a.out").out == theirs.out and "thrown" in theirs.out


@pytest.mark.long
@pytest.mark.parametrize("seed", range(1, 5))
def test_stress_passes_on_linux_too(seed):
    assert "verified" in execute(RUN_ON_LINUX, "--add", build.ensure("build/user/true"), "--",
                                 build.ensure("build/user/stress"), seed).out


def test_only_dirty_pages_are_written_back(tmp_path):
    path = compiled(tmp_path, """
        #include <fcntl.h>
        #include <sys/mman.h>
        int main(void) {
            volatile char *p = mmap(0, 200 << 12, 3, MAP_SHARED, open("data", O_RDWR), 0);
            for (int i = 0; i < 600; i++)
                if (p[i % 200 << 12] == 'a' && i % 200 % 8 == 0) p[i % 200 << 12] = 'b';
        }""")
    (tmp_path / "data").write_bytes(b"a" * (200 << 12))
    stats = run("--frames", 32, "--add", "data", "--get", "data", path, cwd=tmp_path).stats
    assert stats["block_writes"] == 25 and stats["file_reads"] > 600
    assert (tmp_path / "data").read_bytes()[::4096] == b"baaaaaaa" * 25


def test_a_full_disk_is_enospc_and_can_be_emptied():
    result = shell("cat /dev/zero > big; wc -c < big; rm big; echo again > new; cat new",
                   "--frames", 64, "--swap", "1M")
    size, again = result.out.split()
    assert 500_000 < int(size) <= 7 / 8 * 2**20 and again == "again"
    assert "No space left on device" in result.err
    assert_no_leak(result)


def test_get_copies_files_from_each_directory(tmp_path):
    (tmp_path / "results").mkdir()
    shell("seq 20000 > big; : > /tmp/empty; echo x > /dev/shm/s", "--frames", 64,
          "--get", "results/big", "--get", "/tmp/empty", "--get", "/dev/shm/s", cwd=tmp_path)
    assert (tmp_path / "results/big").read_text().split() == [str(n + 1) for n in range(20000)]
    assert [(tmp_path / name).read_text() for name in ("empty", "s")] == ["", "x\n"]


def test_get_of_a_missing_file_says_so_and_spoils_nothing(tmp_path):
    (tmp_path / "old").write_text("mine")
    result = shell("echo new > new", "--get", "old", "--get", "new", cwd=tmp_path, status=1)
    assert "old: the run left no such file" in one_line(result)
    assert [(tmp_path / name).read_text() for name in ("old", "new")] == ["mine", "new\n"]
    for wishes, words in [(["none/x"], "no folder"), (["x", "/tmp/x"], "both")]:
        options = [word for wish in wishes for word in ("--get", wish)]
        assert words in one_line(faultline("run", *options, "true", cwd=tmp_path, status=2))


@pytest.mark.parametrize("waits_for", ["while :; do :; done", "read line"])
@pytest.mark.parametrize("ending, status", [("timeout", 124), ("ctrl-c", 130)])
def test_a_run_that_is_stopped_gives_its_results_so_far(waits_for, ending, status, tmp_path):
    command = [ROOT / "tools/faultline", "run", "--stats", "stats", "--get", "early", "--events",
               "log", *["--timeout", "4"] * (ending == "timeout"), build.ensure("build/busybox"),
               "sh", "-c", f"echo kept > early; echo started; {waits_for}"]
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                          ) as driver:
        assert driver.stdout.readline() == b"started\n"
        if ending == "ctrl-c":
            driver.send_signal(signal.SIGINT)
        assert driver.wait(60) == status
    log = read_log(tmp_path / "log")
    assert json.loads((tmp_path / "stats").read_text())["faults"] == len(named(log, "fault")) > 50
    assert (tmp_path / "early").read_text() == "kept\n" and not log[-1]["complete"]


def test_output_is_a_terminal_when_ours_is(tmp_path):
    path = compiled(tmp_path, """
        #include <stdio.h>
        #include <unistd.h>
        int main(void) { printf("%d%d\\n", isatty(1), isatty(2)); _exit(0); }""")
    assert run(path).out == ""
    with Terminal(ROOT / "tools/faultline", "run", path) as terminal:
        assert terminal.expect("\n").split() == ["11"]


def test_a_static_pie_runs_aligned_and_has_its_lines(tmp_path):
    path = compiled(tmp_path, """
        #include <stdio.h>
        static char table[4096] __attribute__((aligned(1 << 20))) = {1};
        int main(void) { char *volatile p = table; *p = 2; printf("%p", p); }
        """, "-static-pie", "-fPIE")
    assert int(run("--events", tmp_path / "log", path).out, 16) % (1 << 20) == 0
    assert "in main (a.c:4)" in faultline("explain", tmp_path / "log").out
    gdb = debug([path], ["p/x &table"])
    assert "Stopped at main" in gdb.start and run(path).out in gdb[0]


def test_the_programs_that_handle_their_own_faults():
    assert "page_ins=32 " in run("--frames", 16, "userpager", 32, 32).out
    figures = re.findall(r"=(\d+)", run("--frames", 16, "userpager", 32, 4, 300).out)
    page_ins, first_writes, page_outs = map(int, figures)
    assert 250 < page_ins <= 332 and 100 < page_outs <= first_writes <= page_outs + 4
    rounds = run("--frames", 16, "barrier", 40, 3, 1).out.splitlines()
    assert rounds == [*(f"round {n}: copied 1 of 40 pages" for n in (1, 2, 3)), "barrier: verified"]


def test_gdb_follows_the_pages_of_a_file(tmp_path):
    path = compiled(tmp_path, """
        #include <fcntl.h>
        #include <sys/mman.h>
        #include <unistd.h>
        volatile char *shared, *private;
        void done(void) {}
        int main(void) {
            int file = open("notes", O_RDWR | O_CREAT, 0666);
            pwrite(file, "x", 1, 4096);
            shared = mmap(0, 3 << 12, 3, MAP_SHARED, file, 0);
            private = mmap(0, 3 << 12, 3, MAP_PRIVATE, file, 0);
            done();
            shared[0] = 1;
            private[1] = private[0];
            return shared[8192];
        }""")
    gdb = debug([path], [
        "break done", "continue", "vm maps", "vm frames --all", "vm swap", "vm break", "continue",
        *["vm step"] * 4, "continue", "vm fault", "continue", "vm fault", "continue", "vm fault"])
    assert "file notes, from offset 0x0, shared" in gdb["vm maps"]
    assert re.search(r"\d+ - cache - 1 1 \d+ notes at 0x1000", gdb["vm frames --all"])
    assert "the file notes at 0x1000" in gdb["vm swap"]
    assert re.search(r"page cache fills frame \d+ with the page of notes at 0x0", gdb[8])
    assert re.search(r"The page cache has notes at 0x0 in frame \d+ already", gdb[12])
    assert "the file's own page, and the mapping is private" in gdb[14]
    assert "past the end of the file notes" in gdb[16]


def test_gdb_stops_by_kind_at_shared_pages_and_steps_through_a_write_back(tmp_path):
    path = compiled(tmp_path, """
        #include <fcntl.h>
        #include <sys/mman.h>
        #include <unistd.h>
        volatile char *memory, *notes, other[64][4096];
        void done(void) {}
        int main(void) {
            int file = open("notes", O_RDWR | O_CREAT, 0666);
            ftruncate(file, 1);
            memory = mmap(0, 1, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
            notes = mmap(0, 1, 3, MAP_SHARED, file, 0);
            done();
            *memory = *notes = 1;
            for (int i = 0; i < 64; i++) other[i][0] = 1;
            return *notes;
        }""")
    gdb = debug(["--frames", 24, "--policy", "fifo", path], [
        "break done", "continue", "vm break zero memory", "vm break evict notes",
        "vm break file notes", "continue", "continue", "vm step", "continue", *["vm step"] * 5])
    assert gdb[5].count("needs a frame of zeros") == 1
    assert "It is dirty, so it goes back to the file notes at 0x0" in gdb[6]
    assert re.search("writable -> dropped, to be filled again .* block_writes 0 -> 1", gdb[7])
    assert "tried to read" in gdb[8]
    assert re.search(r"the page of notes at 0x0, from slot \d+ of the disk",
                     " ".join(gdb.text.split()))


def test_explain_tells_of_a_shared_page_by_any_address_for_it(tmp_path):
    path = compiled(tmp_path, """
        #include <fcntl.h>
        #include <sys/mman.h>
        #include <unistd.h>
        int main(void) {
            static char other[64][4096];
            int file = open("notes", O_RDWR | O_CREAT, 0666);
            ftruncate(file, 1);
            for (char *at = (char *)0x40000000; at <= (char *)0x40010000; at += 0x10000)
                ++*(char *)mmap(at, 1, 3, MAP_SHARED, file, 0);
            for (int i = 0; i < 64; i++) other[i][0] = 1;
        }""")
    run("--frames", 24, "--policy", "fifo", "--events", tmp_path / "log", path)
    assert "back to the file notes, at offset 0" in faultline("explain", tmp_path / "log").out
    for page in ("0x40000000", "0x40010000"):
        answer = faultline("explain", "--page", page, tmp_path / "log").out
        assert "written back to its file first" in answer and "was evicted once" in answer
