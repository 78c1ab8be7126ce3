"""The shell: its grammar through `sh -c` and scripts, and its editor and Ctrl-C on a terminal."""

import re

import pytest

from harness import FAULTLINE, guest_program, run
from terminal import Terminal

PROMPT = r"\nfaultline\$ $"
UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")
HOME, END, DELETE, BACKSPACE = "\x1b[H", "\x1b[4~", "\x1b[3~", "\x7f"
CTRL_C, CTRL_D, CTRL_K, CTRL_U, CTRL_W = "\x03", "\x04", "\x0b", "\x15", "\x17"

# Each line, and what it prints.
GRAMMAR = [
    ("echo  one\ttwo  # three", "one two"),
    ("""echo 'a  |'"b;"c\\ d '' "\\"" '$?' a#b""", 'a  |b;c d  " $? a#b'),
    ("echo piped | cat | cat -", "piped"),
    ("cat < note; cat note note", "text\ntext\ntext"),
    ("echo long > note; echo b > note; cat < note", "b"),
    ("echo hidden > /dev/null; echo shown", "shown"),
    ("sh -c 'exit 3'; echo $? \"$?\"", "3 3"),
    ("true && echo yes || echo no", "yes"),
    ("sh -c 'exit 1' && echo yes || echo no", "no"),
    ("sh -c 'sleep 0.05; echo late' & echo early; wait", "early\nlate"),
    ("sleep 100 & kill -9 $!; wait; echo $?", "137"),
    ("exit 5 | cat; echo $?", "0"),
    ("cat sh | true; echo $?", "0"),
    ("echo crlf\r", "crlf"),
]

# Each line, its status, and a part of its message.
MISTAKES = [
    ("nothing", 127, "nothing: no such program"),
    ("note", 126, "not a static i386 program"),
    ("cat nothing", 1, "nothing: no such file"),
    ("cat < nothing", 1, "nothing: no such file"),
    ("echo a > /nowhere/note", 1, "no such file"),
    ("echo a; echo 'b", 2, "quote is not closed"),
    ("echo a |", 2, "command is missing"),
    ("| cat", 2, "command is missing"),
    ("echo a &&", 2, "command is missing"),
    ("cat <", 2, "file name must follow"),
    ("echo" + " a" * 40, 2, "too many arguments"),
    ("true" + " | true" * 10, 2, "too many commands"),
    ("exit soon", 2, "usage: exit"),
    ("kill 9999", 1, "no such process"),
    ("kill 0", 2, "usage: kill"),
    ("sleep 1x", 2, "usage: sleep"),
    ("frames 7", 1, "at least 8"),
    ("frames 99999999999", 2, "usage: frames"),
    ("policy nothing", 1, "still clock"),
    ("pmap 9999", 1, "no such process"),
    ("ls nothing", 1, "no such file"),
    ("vmstat 0", 2, "usage: vmstat"),
    ("loop 0", 2, "PAGES must be a number from 1"),
    ("sort 1 2 3", 2, "usage: sort [PAGES] [SEED]"),
    ("matrix sideways", 2, "usage: matrix"),
]


def run_script(lines, folder):
    (folder / "note").write_text("text\n")
    return run("--add", folder / "note", "sh", stdin="".join(f"{line}\n" for line in lines))


def test_grammar(tmp_path):
    result = run_script([f"{line}\necho ---" for line, _ in GRAMMAR], tmp_path)
    assert result.out.split("\n---\n")[:-1] == [output for _, output in GRAMMAR]
    assert result.err == ""


def test_a_mistake_gets_a_message_and_a_status_and_the_shell_goes_on(tmp_path):
    result = run_script([f"{line}\necho $?" for line, _, _ in MISTAKES], tmp_path)
    assert result.out.split() == [str(status) for _, status, _ in MISTAKES]
    assert re.search(".*".join(re.escape(words) for _, _, words in MISTAKES), result.err, re.DOTALL)


def test_a_policy_may_be_named_in_capitals():
    assert run("sh", "-c", "policy LRU; policy Clock:BITS=2").out.splitlines() == [
        "The policy is lru.", "The policy is clock:bits=2."]


def test_the_status_is_that_of_the_last_command():
    run("sh", "-c", "true; sh -c 'exit 9'", status=9)
    run("sh", stdin="exit 4\nexit 5", status=4)


def test_a_command_reads_what_follows_its_line():
    assert run("sh", stdin="cat\nnot a command").out == "not a command"


class Shell(Terminal):
    def __init__(self, *options):
        super().__init__(FAULTLINE, "shell", *options)
        self.banner = self.expect(PROMPT)

    def enter(self, keys):
        """Types a line, and returns the lines printed between it and the next prompt."""
        self.type(keys + "\r")
        return self.expect(PROMPT).replace("\r", "").split("\n")[1:-1]

    def interrupt(self):
        self.type(CTRL_C)
        self.expect(PROMPT)


def test_line_editing():
    with Shell() as shell:
        assert shell.enter(f"echo ac{LEFT}b{RIGHT}{RIGHT}d") == ["abcd"]
        assert shell.enter(f"xcho abx{BACKSPACE}{HOME}{BACKSPACE}{DELETE}e{END}c") == ["abc"]
        assert shell.enter(f"wrong{CTRL_U}echo one two  {CTRL_W}three") == ["one three"]
        assert shell.enter(f"echo abc{LEFT}{LEFT}{CTRL_K}\x1b[1;5P") == ["a"]
        assert shell.enter("ec\tcompleted") == ["completed"]
        assert shell.enter("echo " + "x" * 100 + LEFT + "y") == ["x" * 99 + "yx"]
        shell.type("echo never")
        shell.interrupt()
        assert shell.enter("") == []
        shell.type(CTRL_D)
        assert shell.wait() == 0


def test_history():
    with Shell() as shell:
        assert shell.enter(f"{UP}{DOWN}{DOWN}echo first") == ["first"]
        assert shell.enter("echo second") == ["second"]
        assert shell.enter(UP * 5 + " again") == ["first again"]
        assert shell.enter(UP * 3 + DOWN) == ["second"]
        assert shell.enter(f"echo kept{UP}{UP}{DOWN}{DOWN}") == ["kept"]
        for number in range(40):
            shell.enter(f"echo {number}")
        assert shell.enter(UP * 50) == ["9"]


def test_what_the_banner_suggests_works():
    with Shell() as shell:
        commands = re.findall(r"^  (\S+(?: \S+)*)  ", shell.banner, re.MULTILINE)
        output = " ".join(line for command in commands for line in shell.enter(command))
        by_rows, by_columns = map(int, re.findall(r"faults (\d+)", output))
        assert by_columns > 100 * by_rows and "vmstat" in output


def test_ctrl_c_stops_the_foreground_and_spares_the_background():
    with Shell() as shell:
        shell.enter("sleep 4000000 &")
        shell.type("sh -c 'echo started; loop 8 4000000000' | cat; echo never\r")
        shell.expect("\nstarted\r+\n")
        shell.interrupt()
        assert shell.enter("echo $?") == ["130"]
        assert [line.split()[-1] for line in shell.enter("ps")] == ["NAME", "sh", "sleep", "ps"]


def test_a_program_reads_lines_from_the_console():
    with Shell() as shell:
        shell.type("sh -c 'echo ready; cat'\r")
        shell.expect("\nready\r+\n")
        shell.type(f"onx{BACKSPACE}e\r")
        shell.expect("\none\r+\n")
        shell.type(CTRL_D)
        shell.expect("faultline")
        shell.type("poweroff\r")
        assert shell.wait() == 0


def test_policy_and_frames_change_under_a_background_job():
    with Shell("--frames", 64) as shell:
        shell.enter("80-20 200 4000000000 &")
        for command, answer in [("policy working-set", "is working-set"), ("frames 16", "16 of"),
                                ("policy second-chance", "is second-chance"), ("audit", "agree"),
                                ("ps", "80-20")]:
            assert answer in " ".join(shell.enter(command))
        assert "killed by signal 15" in " ".join(shell.enter("kill $!; wait"))


@pytest.mark.parametrize("options", [
    [], ["--mem", "16M", "--frames", 32, "--swap", "256K"]], ids=str)
def test_the_shell_outlives_a_fork_bomb_and_a_full_swap(options):
    with Shell("--add", guest_program("fork_bomb"), *options) as shell:
        assert "memory" in " ".join(shell.enter("loop 40000"))
        shell.type("fork_bomb\r")
        shell.expect("the machine is full|memory")
        shell.type(CTRL_C)
        shell.expect("faultline")
        shell.type("sleep 1\r")
        shell.expect("sleep 1\r+\n(.*\n)*faultline")
        shell.type("audit && poweroff\r")
        shell.expect("agree")
        assert shell.wait() == 0
