"""The `vm` commands, in real GDB, on each kind of fault."""

import json
import re

import pytest

from debugger import debug, debuggee, line_of, number_after, save_memory
from harness import copy_tree, faultline, run

STRING = "7 0w 1 2 0 3w 0 4 2 3 0 3 2 1 2 0 1 7 0 1".split()


def stages(transcript):
    """Returns the name of the stage at which each `vm step` stopped."""
    return [re.search(r"^([A-Z][a-z ]+): (?!\S+ \d+ ->)", raw, re.MULTILINE)[1]
            for command, raw in zip(transcript.commands, transcript.raw) if command == "vm step"]


def test_a_zero_fill_from_the_trap_to_the_retry():
    gdb = debug(debuggee(), [
        "vm break zero pages[1]", "continue", "p/x &pages[1][7]", "vm fault", "bt", "vm maps",
        *["vm step"] * 4, "p/x $pc", "vm walk pages[1]", "stepi", "vm walk &pages[1][7]",
        "p/d pages[1][7]"])
    assert "Stopped at main of debuggee" in gdb.start

    fault = gdb["vm fault"]
    assert number_after("CR2", fault) == number_after("=", gdb["p/x &pages[1][7]"])
    assert "0x6: page not present (P=0), write (W=1), user mode (U=1)" in fault
    assert re.search(r"Instruction 0x\w+ in evict: mov", fault)
    assert f"{line_of('second write')} pages[1][7] = 2;" in fault
    assert "rw- anonymous" in fault and "0x00000000: never touched" in fault
    assert re.search(f"fill_page .* fault_handle .* <page fault> .* evict .*"
                     f"{line_of('second write')} .* main ", gdb["bt"])
    anonymous, = (row for row in gdb.rows("vm maps") if row[-1] == "anonymous")
    assert int(anonymous[0], 16) <= number_after("CR2", fault) < int(anonymous[1], 16)

    assert stages(gdb) == ["Get a frame", "Fill", "Map", "Restart"]
    frame = number_after("zeros over frame", gdb[7])
    assert f"never touched -> in frame {frame}, writable" in gdb[9]
    assert number_after("=", gdb["p/x $pc"]) == number_after("Instruction", fault)
    assert "A=0 not accessed, D=0 clean" in gdb["vm walk pages[1]"]
    assert "A=1 accessed, D=1 dirty" in gdb["vm walk &pages[1][7]"]
    assert gdb["p/d pages[1][7]"].endswith("= 2")


def test_a_swap_in_that_evicts_a_dirty_page():
    gdb = debug(["--frames", 3, "--policy", "fifo", "--replay", "1w", "2w", "3", "4", "1"], [
        "vm break swap", "continue", "vm fault", "vm swap", *["vm step"] * 6, "vm frames",
        "vm walk 2", "vm swap --all", "cont"])
    assert "reference 5 of the string reads page 1" in gdb["vm fault"]
    assert gdb.rows("vm swap") == [["0", "1", "2", "the", "only", "copy"]]
    assert stages(gdb) == ["Get a frame", "Choose a victim", "Write out", "Read in", "Map",
                           "Restart"]
    frame = number_after("victim is page 2 of process 2, in frame", gdb[6])
    assert f"Page 2: in frame {frame}, writable -> in swap slot 1" in gdb[7]
    assert f"copies swap slot 0 into frame {frame}" in gdb[7]
    assert "swap_ins 0 -> 1" in gdb[8]
    assert sorted(row[1] for row in gdb.rows("vm frames")) == ["1", "3", "4"]
    assert "in swap slot 1" in gdb["vm walk 2"]
    assert f"0 1 2 a copy of frame {frame} 1 2 2 the only copy" in gdb["vm swap --all"]
    assert "5 references, 5 faults, 2 evictions and 2 writebacks" in gdb["cont"]


def test_copy_on_write_in_one_process():
    gdb = debug(debuggee("fork"), [
        "vm break cow pages[15] --pid 4", "continue", "vm fault", "vm procs", "vm frames --pid 4",
        *["vm step"] * 4, "vm walk pages[15]", "vm walk pages[15] --pid 2"])
    assert "process 4 (debuggee) tried to write" in gdb["vm fault"]
    assert "0x7: page present (P=1), write (W=1)" in gdb["vm fault"]
    assert line_of("child's write") in gdb["vm fault"]
    shared = number_after("3 processes share frame", gdb["vm fault"])
    assert [row[1] for row in gdb.rows("vm procs") if row[0] == "*"] == ["4"]
    row, = (row for row in gdb.rows("vm frames --pid 4") if row[0] == str(shared))
    assert (row[3], row[-1]) == ("2,4,5", "shared")

    assert stages(gdb) == ["Get a frame", "Copy", "Map", "Restart"]
    copy = number_after(f"shared frame {shared} into frame", gdb[6])
    assert copy != shared
    assert gdb["vm walk pages[15]"].endswith(f"in frame {copy}.")
    assert gdb["vm walk pages[15] --pid 2"].endswith(f"in frame {shared}.")
    assert "W=0 read-only" in gdb["vm walk pages[15] --pid 2"]


def test_a_refused_access():
    gdb = debug(debuggee("crash"), ["vm break segv", "continue", "vm fault", "vm finish", "cont"])
    assert line_of("bad write") in gdb["vm fault"]
    assert "Its area is read-only" in gdb["vm fault"]
    assert "is not retried" in gdb["vm finish"]
    assert re.search("killed by SIGSEGV.* The program was killed by signal 11", gdb["cont"])


def test_a_fault_of_the_kernel_in_a_system_call_on_a_slow_disk():
    gdb = debug(["--frames", 8, "--disk", "hdd", *debuggee("read")], [
        "vm break swap pages[0]", "continue", "vm fault", "bt", "vm finish", "p/x $pc"], stdin="x")
    assert "in a system call of process 2 (debuggee), the kernel tried to write" in gdb["vm fault"]
    assert "kernel mode (U=0)" in gdb["vm fault"]
    assert re.search(f"<page fault> .* <system call> .*{line_of('system call')}", gdb["bt"])
    assert number_after("=", gdb["p/x $pc"]) == number_after("Instruction", gdb["vm fault"])


def test_walk_agrees_with_qemu_and_looking_changes_nothing(tmp_path):
    addresses = ["$pc", "0xc0123456", "0xc7654321", "$esp", "0x8049abc", "0xbfffffff", "0",
                 "&pages[0][7]", "&pages[14][9]", "0xffc00000"]
    looks = ["vm fault", "vm maps", "vm frames", "vm swap", "vm procs", "vm policy", "bt full"]
    gdb = debug(["--frames", 8, *debuggee()], [
        "vm break pages[15]", "continue", save_memory(tmp_path / "before"), *looks,
        *(f"vm walk {address}" for address in addresses),
        *(f'eval "monitor gva2gpa %u", (unsigned) {address}' for address in addresses),
        save_memory(tmp_path / "after")])

    ours = [re.search("Physical address (0x[0-9a-f]+)", gdb[f"vm walk {address}"])
            for address in addresses]
    qemus = [re.search("gpa: (0x[0-9a-f]+)", gdb[index - len(addresses) - 1])
             for index in range(len(addresses))]
    assert [each and int(each[1], 16) for each in ours] == [
        each and int(each[1], 16) for each in qemus]
    assert sum(map(bool, ours)) >= 6 and None in ours
    assert "PS=1 4 MiB page" in gdb["vm walk 0xc7654321"]
    assert "in swap slot" in gdb["vm walk &pages[0][7]"]
    assert (tmp_path / "before").read_bytes() == (tmp_path / "after").read_bytes()


def test_numbers_are_those_of_the_event_log(tmp_path):
    machine, log = ["--frames", 8], tmp_path / "events"
    stats = run(*machine, "--events", log, *debuggee(), status=1).stats
    events = [json.loads(line) for line in log.read_text().splitlines()]
    fault, = (each for each in events if each.get("event") == "fault" and each["number"] == 12)
    eviction = [each for each in events if each.get("event") == "evict"][9]

    gdb = debug([*machine, "--from-boot", *debuggee()], [
        "vm break --nth 1", "vm break --nth 12", "vm break evict --nth 10", *["continue"] * 4])
    assert "Fault 1: the kernel is about to write" in gdb[3]
    assert number_after("Fault 12: .* tried to [a-z ]+", gdb[4]) == int(str(fault["address"]), 0)
    assert number_after("Eviction 10.* victim is page", gdb[5]) == int(str(eviction["page"]), 0)
    assert f"after {stats['faults']} faults and {stats['evictions']} evictions" in gdb[6]


def test_nth_passes_over_faults_without_stopping_the_machine():
    gdb = debug(["--frames", 16, "loop", 64, 70], [
        "vm break --nth 4200", "vm break swap --nth 4300", "set debug remote on", "continue",
        "cont", "set debug remote off"])
    assert "Fault 4200:" in gdb["continue"] and "swap_in" in gdb["cont"]
    assert 2 <= gdb.text.count("Packet received: T05") < 100


@pytest.mark.parametrize("policy", ["clock:bits=2", "opt", "aging"])
def test_a_replay_evicts_what_the_simulator_does(policy):
    options = ["--policy", policy, "--frames", 3]
    report = json.loads(faultline("sim", *options, "--json", "--steps", *STRING).out)
    references = [step for step in report["steps"] if step["page"]]  # the others are ticks
    victims = [(number, page) for number, step in enumerate(references, 1)
               for page in step["victims"]]
    gdb = debug([*options, "--replay", *STRING],
                ["vm break evict", *["continue"] * (len(victims) + 1), "vm policy"])
    seen = re.findall(r"at reference (\d+) of the string.*? victim is page (\d+)",
                      " ".join(gdb.text.split()))
    assert [(int(number), page) for number, page in seen] == victims
    shown = re.findall(r"^ +(hand ->)? +\d+ +(\d) +2 +([01]) +([01])", gdb.raw[-1], re.MULTILINE)
    assert {(page, bool(hand), accessed == "1", dirty == "1")
            for hand, page, accessed, dirty in shown} == {
        (frame["page"], frame["hand"], frame["accessed"], frame["dirty"])
        for frame in report["final"]}


def test_an_eviction_that_no_fault_caused():
    gdb = debug(["--policy", "working-set:window=2", "--replay", "1w", "2", "3", "4"],
                ["vm break evict 1", "continue", "vm policy", "vm step"])
    assert re.search("reference 3 .* page 1 .* which the policy has released", gdb["continue"])
    assert "it has no limit" in gdb["vm policy"]
    assert re.search("Page 1: .* -> in swap slot 0 .* the eviction is over", gdb["vm step"])


NEW_POLICY = """
#include "policy/ring.h"

static void ticket_loaded(struct pool *pool, struct frame *frame)
{
    frame->state[1] = 100 + ++pool->state[0];
    ring_insert(pool, frame);
}

static struct frame *ticket_victim(struct pool *pool)
{
    return pool->hand;
}

POLICY(ticket) = {
    .name = "ticket", .summary = "first come, first gone", .reason = "its number was up",
    .frame_state = {[1] = "ticket"}, .pool_state = {"tickets sold"},
    .loaded = ticket_loaded, .removed = ring_remove, .victim = ticket_victim,
};
"""


def test_a_new_policy_shows_with_no_python(tmp_path):
    tree = copy_tree(tmp_path / "a tree")
    (tree / "build/user/true").unlink()  # as in a new checkout, where GDB is the first command
    (tree / "kernel/policy/ticket.c").write_text(NEW_POLICY)
    gdb = debug(["--policy", "ticket", "--replay", "a", "b", "c", "d", "e"],
                ["vm break evict --reference 5", "continue", "vm policy", "list"], tree=tree)
    assert re.search("victim is page b .* because its number was up", gdb["continue"])
    assert "The policy is ticket (first come, first gone)" in gdb["vm policy"]
    assert re.search(r"tickets sold 4 Frame Page Owner A D ticket \d+ d 2 1 0 104 "
                     r"hand -> \d+ b 2 1 0 102 \d+ c 2 1 0 103$", gdb["vm policy"])
    assert "bool evict(" in gdb["list"]


def test_going_back_restores_memory():
    gdb = debug(["--record", "--frames", 8, *debuggee()], [
        "vm break --nth 14", "continue", "vm fault", "vm frames", "vm step", "vm finish",
        "delete", "vm step", "vm step", "vm back", "vm fault ", "vm frames ", "cont", "vm back "])
    assert "Fault 15:" in gdb[7] and "Fault 14:" in gdb["vm back"]
    assert " -> " in gdb["vm finish"]
    assert gdb["vm fault "] == gdb["vm fault"] and gdb["vm frames "] == gdb["vm frames"]
    assert f"Fault {number_after('status 1, after', gdb['cont'])}:" in gdb["vm back "]


@pytest.mark.long
def test_nth_stops_in_both_directions():
    gdb = debug(["--record", "--frames", 8, *debuggee()],
                ["vm break evict --nth 9", "continue", "cont", "reverse-continue", "vm back", "c"])
    assert "exited" in gdb["cont"]
    assert all("Eviction 9." in gdb[each] for each in ("continue", "reverse-continue", "c"))


def test_mistakes_are_explained():
    answers = {
        "vm fault": "No page fault is being handled",
        "vm finish": "No page fault is being handled",
        "vm back": "start with `faultline gdb --record`",
        "vm nonsense": "There is no command `vm nonsense`",
        "vm walk": "Usage: vm walk ADDRESS",
        "vm walk nowhere": "`nowhere` is not an address",
        "vm walk 0x100000000": "does not fit in 32 bits",
        "vm watch": "Usage: vm watch ADDRESS",
        "vm watch 0xc0000000": "No program can have a page at 0xc0000000",
        "vm break swop": "The kinds are any, zero, file, swap, cow, segv and evict",
        "vm break --nth 1": "start with --from-boot",
        "vm break --nth": "--nth needs a number",
        "vm break segv --nth 2": "does not count refused accesses",
        "vm break --reference 2": "needs a string",
        "vm maps --pid 77": "There is no process 77",
        "vm frames 3": "Usage: vm frames",
        "vm swap --nth 3": "There is no option --nth",
        "info breakpoints": "No breakpoints",
    }
    gdb = debug(["true"], list(answers))
    assert {command: gdb[command] for command, answer in answers.items()
            if answer not in gdb[command]} == {}
