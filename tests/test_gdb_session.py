"""Starting GDB in each way, and GDB's own commands across faults, processes and programs."""

import json
import os
import re
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from debugger import debug, debuggee, line_of, number_after
from harness import FAULTLINE, HANG_SECONDS, ROOT, execute, faultline, guest_program, one_line
from terminal import Terminal

COMMANDS = "back break fault finish frames maps policy procs step swap walk watch".split()
PROMPT = r"\(gdb\) "


def test_next_and_step_pass_over_faults():
    gdb = debug(debuggee(), [f"break {line_of('first write')}", "continue", "next", "step",
                             "p $cs & 3", "stepi", "vm fault", "bt", "cont"])
    assert "second write" in gdb["next"] and "third write" in gdb["step"]
    assert gdb["p $cs & 3"].endswith("= 3")
    assert line_of("third write") in gdb["vm fault"]
    assert re.search("trap_stub_14 .* evict .* main ", gdb["bt"])
    assert "exited with status 1" in gdb["cont"]


def test_next_passes_over_a_fault_at_the_first_instruction_of_a_function():
    gdb = debug(debuggee("far"), ["break *far_away", "continue", "vm walk $pc", "next", "bt"])
    assert "An access faults" in gdb["vm walk $pc"]
    assert "trap" not in gdb["next"] + gdb["bt"] and "debuggee.c" in gdb["bt"]


def test_a_mistyped_breakpoint_is_refused_but_one_for_a_later_program_waits():
    answers = {"break fault_handel": "breakpoint 1 is deleted. Did you mean `fault_handle`?",
               "tbreak fualt.c:53": "Did you mean `fault.c:53`?",
               "break fault.c:9999": "Neither the kernel nor any program has `fault.c:9999`",
               "break matrix.c:48 if 1": "It waits for a program that has it: matrix."}
    gdb = debug(["true"], [*answers, "info breakpoints"])
    for command, answer in answers.items():
        assert answer in gdb[command]
    assert re.findall(r"<PENDING> (\S+)", gdb["info breakpoints"]) == ["matrix.c:48"]


def test_going_back_ends_at_the_start_of_the_kernel():
    gdb = debug(["--record", "true"], ["reverse-continue", "rc", "reverse-stepi", "bt", "vm step"])
    assert "This is the start of the kernel" in gdb["reverse-continue"]
    assert "There is nothing before the start" in gdb["rc"] == gdb["reverse-stepi"]
    assert gdb["bt"].startswith("#0 kernel_main") and "Fault 1:" in gdb["vm step"]


def test_a_breakpoint_on_an_instruction_that_faults_stops_once():
    gdb = debug(debuggee(), ["vm break pages[3]", "continue", "vm finish", "break *$pc",
                             *["continue"] * 3, "vm walk pages[5]", "vm walk pages[6]"])
    assert "D=1 dirty" in gdb["vm walk pages[5]"] and "never touched" in gdb["vm walk pages[6]"]


def test_stepping_in_the_handler_stays_there_and_its_variables_print():
    gdb = debug(["--frames", 8, "--disk", "ssd", *debuggee()], [
        "vm break pages[12]", "continue", *["next"] * 6, "info locals", "p *area", "p/x &pages[12]",
        "finish", "frame"])
    assert not any("trap" in gdb[index] or "interrupt" in gdb[index] for index in range(2, 8))
    assert number_after("page =", gdb["info locals"]) == number_after("=", gdb["p/x &pages[12]"])
    assert "AREA_ANONYMOUS" in gdb["p *area"]
    assert "optimized out" not in gdb["continue"] + gdb["info locals"] + gdb["finish"]
    assert "FAULT_RESOLVED" in gdb["finish"] and "fault_take" in gdb["frame"]


def test_next_stays_in_its_process_when_a_sibling_gets_there_first():
    gdb = debug(debuggee("fork"), ["tbreak " + line_of("child's sleep"), "continue", "p identity",
                                   "next", "p identity + 0", "vm procs"])
    assert "child wakes" in gdb["next"]
    assert gdb["p identity"].endswith("= 1") and gdb["p identity + 0"].endswith("= 1")
    assert len(gdb.rows("vm procs")) == 2  # the siblings have come and gone


def test_many_stops_do_not_use_up_a_time_slice():
    gdb = debug(debuggee("fork"), ["vm break cow --pid 2", "continue", "delete", "stepi 3",
                                   *["vm step"] * 4, "vm procs"])
    assert "Restart" in gdb[-2]
    assert [row[-2] for row in gdb.rows("vm procs") if row[0] == "3"] == ["0"]  # it has not run


def test_symbols_and_breakpoints_follow_exec():
    gdb = debug(["--add", guest_program("debuggee"), "sh"], [
        "break workload_create", f"break {line_of('first write')}", "continue", "bt", "cont", "up",
        "c"], stdin="echo one\nloop 4 1\nmatrix rows 2\ndebuggee\nloop --help\n")
    assert re.match(r"one \[Switching to process 4 \(loop\)\] Breakpoint 1, workload_create",
                    gdb["continue"])
    assert "user/programs/loop.c" in gdb["bt"]
    assert re.search("loop: 1 passes .* matrix: 2 rows .* first write", gdb["cont"])
    assert "in main" in gdb["up"] and "debuggee.c" in gdb["up"]
    assert "The program exited" in gdb["c"]


def test_a_program_with_no_symbols_stops_at_its_entry(tmp_path):
    guest_program("debuggee")
    program = shutil.copy(ROOT / "build/objects/stripped/true", tmp_path / 'it "is" bare')
    entry = int.from_bytes(program.read_bytes()[24:28], "little")
    gdb = debug([program], ["p/x $pc", "vm step", "vm fault", "bt"])
    assert "Stopped at the entry point" in gdb.start
    assert number_after("=", gdb["p/x $pc"]) == entry
    assert "tried to run the code" in gdb["vm fault"] and "no debug information" in gdb["vm fault"]
    assert gdb["bt"].endswith("in ?? ()")


def test_a_panic_stops_with_its_stack():
    gdb = debug(["--kernel-option", "crash=fault", "true"], ["bt"])
    assert re.search("kernel panic: page fault in the kernel.* The kernel has panicked", gdb.start)
    assert re.search("<page fault> .* crash_if_asked", gdb["bt"])


def test_two_at_once_with_an_empty_home_leave_nothing_behind(tmp_path):
    home, temporary = tmp_path / "home", tmp_path / ("a long, odd name " * 8)
    home.mkdir()
    temporary.mkdir()

    def session(word):
        return debug(["echo", word], ["p argv[1]", "continue"], cwd=home, status=0,
                     env={"HOME": home, "TMPDIR": temporary})

    with ThreadPoolExecutor() as pool:
        for word, gdb in zip(["one", "two"], pool.map(session, ["one", "two"])):
            assert gdb["p argv[1]"].endswith(f'"{word}"')
            assert gdb["continue"].startswith(f"{word} The program exited with status 0")
            assert "warning" not in gdb.text
    assert os.listdir(home) == os.listdir(temporary) == []


def test_make_gdb_on_a_terminal(tmp_path):
    environment = {**os.environ, "HOME": str(tmp_path), "TERM": "dumb"}
    with Terminal("make", "-s", "gdb", "OPTIONS=--frames 8",
                  "PROGRAM=sh -c 'echo begun; loop 64 4000000000'", cwd=ROOT,
                  env=environment) as terminal:
        greeting = terminal.expect(PROMPT)
        assert "Stopped at main of sh" in greeting and "Try `vm break`" in greeting
        terminal.type("vm bre\tze\t --p\t 4\n")
        assert "It stops at each zero-fill fault in process 4" in terminal.expect(PROMPT)
        terminal.type("continue\n")
        assert "begun" in terminal.expect(PROMPT)
        for keys in ["vm step\n", "\n"]:
            terminal.type(keys)
            assert re.search("Get a frame:|Choose a victim:|Fill:", terminal.expect(PROMPT))

        # One Ctrl-C is enough, even while the machine spends its time in a filtered breakpoint.
        terminal.type("delete\nvm break --pid 99\n"
                      "python gdb.events.cont.connect(lambda _: print('On', 'its way'))\n"
                      "continue\n")
        terminal.expect("On its way")
        terminal.type("\x03")
        terminal.expect("SIGINT|Interrupted|Quit")
        terminal.expect(PROMPT)
        terminal.type("quit\n")
        assert terminal.wait() == -signal.SIGINT  # make saw the Ctrl-C too, and kept it for the end


def test_nothing_is_printed_over_the_source_window(tmp_path):
    def tmux(*words):
        return execute("tmux", "-u", "-f", "/dev/null", "-S", "socket", *words, cwd=tmp_path,
                       env={"HOME": tmp_path, "LC_ALL": "C.UTF-8"}).out

    def screen_with(pattern):
        deadline = time.monotonic() + HANG_SECONDS / 5
        while not re.search(pattern + r"(?s:.*)\(gdb\)\s*\Z", text := tmux("capture-pane", "-p")):
            assert time.monotonic() < deadline, text
            time.sleep(0.05)
        return text

    tmux("new-session", "-d", "-x", 100, "-y", 60, FAULTLINE, "gdb", "matrix", "rows", 2)
    try:
        screen_with("Stopped at main")
        for typed, shown in [("layout src", "In: main"), ("vm step", "Check:"),
                             ("vm step", "Get a frame:"), ("tbreak page_map", "Temporary"),
                             ("vm finish", r"breakpoint 1, page_map"), ("vm finish", "Restart:"),
                             ("continue", r"\nmatrix: 2 rows .* verified\n(.*\n)?The program")]:
            tmux("send-keys", "-l", f"{typed}\n")
            window, _, _ = screen_with(shown).partition("\nremote ")
            _top, *source, bottom = window.splitlines()
            assert len(source) > 30 and len(set(bottom[1:-1])) == 1, window
            assert all(re.fullmatch(r"(.)[Bb+> ]*(\d+ .*)?\1", line) for line in source), window
    finally:
        tmux("kill-server")


def test_every_command_has_help_completion_and_a_place_in_the_manual():
    gdb = debug(["true"], ["complete vm ", "complete vm break e", "complete vm maps --pid ",
                           "complete vm frames -", "complete vm walk frame_tabl",
                           *(f"help vm {name}" for name in COMMANDS)])
    assert gdb["complete vm "].split()[1::2] == COMMANDS
    assert gdb["complete vm break e"] == "vm break evict"
    assert gdb["complete vm maps --pid "] == "vm maps --pid 2"
    assert gdb["complete vm frames -"] == "vm frames --all vm frames --pid"
    assert "vm walk frame_table" in gdb["complete vm walk frame_tabl"]
    manual = (ROOT / "docs/gdb.md").read_text()
    for name in COMMANDS:
        assert f"Usage: vm {name}" in gdb[f"help vm {name}"] and f"`vm {name}" in manual


def test_an_editor_connects_as_the_manual_says(tmp_path):
    """Speaks GDB's machine interface, as an editor does, with the manual's launch.json."""
    text = re.search(r"```json\n(.*?)```", (ROOT / "docs/gdb.md").read_text(), re.DOTALL)[1]
    launch, = json.loads(text.replace("${workspaceFolder}", str(tmp_path)))["configurations"]
    with Terminal(FAULTLINE, "gdb", "--listen", *debuggee(), cwd=tmp_path) as terminal:
        terminal.expect("waiting for a debugger")
        assert "exists already" in one_line(
            faultline("gdb", "--listen", "true", cwd=tmp_path, status=2))
        requests = [*(each["text"] for each in launch["customLaunchSetupCommands"]),
                    f"-break-insert -f {line_of('second write')}",
                    f"-{launch['launchCompleteCommand']}", "-exec-continue", "-exec-next",
                    '-interpreter-exec console "vm maps"', "-gdb-exit"]
        answers = execute("gdb", "-nx", "--interpreter=mi", stdin="\n".join(requests) + "\n").out
        assert terminal.wait() == 0
    stops = re.findall(r'\*stopped,reason="([a-z-]+)".*?func="(\w+)".*?line="(\d+)"', answers)
    assert [stop[:2] for stop in stops] == [
        ("breakpoint-hit", "main"), ("breakpoint-hit", "evict"), ("end-stepping-range", "evict")]
    assert f"debuggee.c:{stops[2][2]}" == line_of("third write")
    assert "The areas of process 2" in answers and "^error" not in answers
    assert os.listdir(tmp_path) == []


def test_an_endless_program_is_recorded_until_ctrl_c():
    with Terminal(FAULTLINE, "gdb", "--record", "sh", "-c", "echo begun; sleep 100000",
                  env={**os.environ, "TERM": "dumb"}) as terminal:
        terminal.expect("begun")
        terminal.type("\x03")
        assert "Stopped at main of sh" in terminal.expect(PROMPT)
        terminal.type("vm back\n")
        assert re.search(r"Fault \d+:", terminal.expect(PROMPT))
        terminal.type("continue\n")
        assert "The recording ends here" in terminal.expect(PROMPT)
        terminal.type("vm back\n")
        assert re.search(r"Fault \d+:", terminal.expect(PROMPT))
        terminal.type("quit\n")
        assert terminal.wait() == 0


@pytest.mark.parametrize("arguments, status, cause", [
    ([], 2, "no program given"),
    (["no-such-program"], 127, "no such file"),
    (["--frames", "3", "true"], 2, "too few"),
    (["--replay"], 2, "needs either references"),
    (["--replay", "1", "--policy", "nonsense"], 2, "nonsense"),
    (["--replay", "1", "--policy", "all"], 2, "one policy"),
    (["--tick", "2", "true"], 2, "goes with --replay"),
    (["--listen", "--batch", "true"], 2, "starts no GDB"),
    (["--record", "--realtime", "true"], 2, "--realtime"),
    (["--record", "--boot", "grub", "true"], 2, "--boot grub"),
    (["--input", "no-such-file", "true"], 2, "no-such-file"),
])
def test_bad_usage(arguments, status, cause):
    assert cause in one_line(faultline("gdb", *arguments, status=status))


def test_batch_fails_with_its_last_command():
    assert "No page fault" in faultline("gdb", "--batch", "--ex", "vm fault", "true", status=1).err
