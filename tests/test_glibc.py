"""Static glibc programs and Debian's busybox give Linux's answers, with few frames."""

import random
import re
import shutil

import pytest

from faultline_driver import build
from harness import ROOT, execute, run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds the files that both systems see."""
    path = tmp_path_factory.mktemp("glibc")
    for program in build.ensure_all(["build/glibc/library", "build/busybox"]):
        shutil.copy(program, path)
    (path / "words").write_text("first line\nsecond line\nthird\n")
    generator = random.Random(1)
    (path / "table").write_text("".join(
        f"key{generator.randrange(1000)} {generator.randrange(10**9)}\n" for _ in range(3000)))
    return path


def on_both(folder, *command, frames=64, stdin=None):
    """Asserts that the output is Linux's, and returns our result."""
    linux = execute("qemu-i386", *command, cwd=folder, stdin=stdin, env={"LC_ALL": "C"})
    ours = run("--frames", frames, "--add", "words", "--add", "table", *command,
               cwd=folder, stdin=stdin)
    assert ours.stdout == linux.stdout != b""
    return ours


@pytest.mark.parametrize("part", ["start-up", "heap", "streams", "names", "descriptors", "signals",
                                  "clocks", "floating-point"])
def test_the_c_library_answers_as_on_linux(folder, part):
    result = on_both(folder, "./library", part, frames=16, stdin="42 answers\n")
    assert result.stats["evictions"] > 0 and result.err == ""


def test_abort_is_sigabrt(folder):
    run(folder / "library", "abort", status=128 + 6)


def values(result):
    return [line.rpartition(" = ")[2] for line in result.out.splitlines()]


def test_posix_spawn_and_what_survives_exec(folder):
    assert values(run("--frames", 16, folder / "library", "spawn")) == [
        "2",  # ENOENT, passed from the child through the memory that it borrowed
        "0", "-1, Bad file descriptor", "1", "1", "hi", "7", "1"]


def test_what_is_not_offered_fails_and_is_logged(folder):
    result = run("--log-refused", "--add", "words", "./library", "refusals", cwd=folder)
    invalid = "-1, Invalid argument"
    assert values(result) == [*[invalid] * 4, "-1, Operation not permitted",
                              "-1, Function not implemented", str(8 << 20), *[invalid] * 3]
    assert re.search(r"refused system call 331, pipe2\(.*, 0x800, .* EINVAL", result.err)
    assert re.search(r"refused system call 83 .* ENOSYS", result.err)


@pytest.mark.parametrize("command", [
    ["sort", "table"],
    ["gzip", "-c", "table"],
    ["sha256sum", "table", "busybox"],
    ["awk", '{ sum[$1] += $2 / 7 } END { for (key in sum) printf "%s %.3f\\n", key, sum[key] }',
     "table"],
    ["sh", "-c", "sort table | sha256sum"],
], ids=lambda command: command[0])
def test_busybox_gives_the_output_of_linux(folder, command):
    assert on_both(folder, "./busybox", *command).stats["evictions"] > 0


@pytest.mark.parametrize("policy", ["aging", "clock-pro", "enhanced-clock", "lru", "nru", "pff",
                                    "working-set", "wsclock"])
def test_waiting_processes_do_not_keep_a_running_one_from_frames(folder, policy):
    """A policy that lets them takes millions of faults over this pipeline."""
    result = run("--frames", 64, "--policy", policy, "--timeout", 120, "--add", "table",
                 "./busybox", "sh", "-c", "sort table | gzip | gunzip | wc -l", cwd=folder)
    assert result.out == "3000\n" and result.stats["faults"] < 20000


def test_busybox_is_a_filter(folder):
    table = (folder / "table").read_bytes()
    packed = on_both(folder, "./busybox", "gzip", stdin=table).stdout
    assert on_both(folder, "./busybox", "gunzip", stdin=packed).stdout == table


def test_a_shell_script(folder):
    """qemu-i386 cannot follow an execve of an i386 file, so the answer is written out."""
    script = """
        cat table | gzip | gunzip | cmp - table && echo same
        cat words | while read first rest; do echo "<$first>"; done
        echo wor* $(wc -l < words) "$(pwd)" $(readlink /proc/self/exe)
        yes | head -n 1
        (exit 3); echo $?
        cat <<END\nhere\nEND
        echo kept > new; echo too >> new; mv new /tmp; cat /tmp/new; rm words; ls /tmp words
        trap 'echo caught' USR1; kill -USR1 $$
        (sleep 1; echo late) & wait; echo done
    """
    result = run("--frames", 64, "--add", "words", "--add", "table", "./busybox", "sh", "-c",
                 script, cwd=folder)
    assert result.out == ("same\n<first>\n<second>\n<third>\nwords 3 / /busybox\n"
                          "y\n3\nhere\nkept\ntoo\n/tmp:\nnew\ncaught\nlate\ndone\n")
    assert result.err == "ls: words: No such file or directory\n"


def test_the_docs_list_every_call():
    sources = "".join(path.read_text() for path in (ROOT / "kernel").rglob("*.c"))
    text = (ROOT / "docs/programs.md").read_text()
    calls = re.findall(r"^SYSCALL\((\w+), \d+\)", sources, re.MULTILINE)
    assert len(calls) > 50 and [call for call in calls if f"`{call}`" not in text] == []
