"""What GDB shows that QEMU alone would not: crashes, absent pages, and the MMU's writes."""

import re

import pytest

from debugger import debug, debuggee, line_of, number_after, save_memory
from test_sharing import compiled

CRASHES = """
#include <assert.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
char *nothing;
int zero;
void (*nowhere)(void);
void leave(int signal) { _exit(0); }
int deeper(int n) { volatile char room[1 << 20]; room[0] = n; return deeper(n + 1) + room[0]; }
int main(void) {
    for (int kind = 0; kind < 7; kind++, wait(NULL)) {
        if (fork()) continue;
        if (kind == 0) { signal(SIGSEGV, leave); *nothing = 1; }
        if (kind == 1) raise(SIGTERM);
        if (kind == 2) return strlen(nothing);
        if (kind == 3) return kind / zero;
        if (kind == 4) assert(zero);
        if (kind == 5) nowhere();
        if (kind == 6) deeper(0);
    }
}"""


def test_a_bad_access_stops_at_its_line_unasked():
    gdb = debug(debuggee("crash"), ["continue", "p argv[1]", "vm fault", "vm maps", "cont"])
    assert re.search("which is read-only.* Stopped before SIGSEGV ends process 2 .* main .*"
                     f"{line_of('bad write')}", gdb["continue"])
    assert gdb["p argv[1]"].endswith('"crash"')
    assert "Its area is read-only" in gdb["vm fault"] and "stack" in gdb["vm maps"]
    assert "killed by signal 11" in gdb["cont"]


def test_each_kind_of_crash_stops_but_not_a_handled_one_or_a_kill(tmp_path):
    gdb = debug([compiled(tmp_path, CRASHES)], ["continue"] * 6)
    stops = [("SIGSEGV", "strlen"), ("SIGFPE", "kind / zero"), ("SIGABRT", "assert"),
             ("SIGSEGV", "nowhere"), ("SIGSEGV", "int deeper")]
    for index, (signal, line) in enumerate(stops):
        assert re.search(f"Stopped before {signal} ends process {index + 5} .*a.c:.*{line}",
                         gdb[index])
    assert "exited with status 0" in gdb[-1]


def test_absent_pages_print_and_stay_absent(tmp_path):
    marks = ("python print([(index, byte) for index, byte in enumerate(bytes(gdb.selected_inferior("
             ").read_memory(gdb.parse_and_eval('&pages'), 16 * 4096))) if byte])")
    gdb = debug(["--frames", 8, *debuggee()], [
        "vm break pages[15]", "continue", save_memory(tmp_path / "before"), "vm walk pages[1]",
        "p/d pages[1][7]", marks,
        "x/4xb far_away", "set trust-readonly-sections off", "x/4xb &far_away", "vm walk far_away",
        "p *(char *) 0x50000000", "set var pages[1][7] = 9", "vm walk &pages[1]",
        save_memory(tmp_path / "after")])
    assert "in swap slot" in gdb["vm walk pages[1]"] == gdb["vm walk &pages[1]"]
    assert gdb["p/d pages[1][7]"].endswith("= 2")
    assert gdb[marks] == str([(page * 4096 + 7, min(page + 1, 4)) for page in range(15)])
    assert "never touched" in gdb["vm walk far_away"]
    assert "<far_away>: 0x" in gdb["x/4xb far_away"] == gdb["x/4xb &far_away"]
    assert "Cannot access memory" in gdb["p *(char *) 0x50000000"]
    assert "Cannot access memory" in gdb["set var pages[1][7] = 9"]
    assert (tmp_path / "before").read_bytes() == (tmp_path / "after").read_bytes()


def test_absent_pages_of_files_print(tmp_path):
    path = compiled(tmp_path, """
        #include <fcntl.h>
        #include <sys/mman.h>
        #include <unistd.h>
        char *shared, *file, other[64][4096];
        void done(void) { __asm__(""); }
        int main(int argc, char **argv) {
            int notes = open("notes", O_RDWR | O_CREAT, 0600);
            shared = mmap(0, 8192, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
            shared[5] = 42;
            for (int i = 0; i < 64; i++) other[i][0] = 1;
            write(notes, "cached", 7);
            file = mmap(0, 8192, 1, MAP_PRIVATE, notes, 0);
            done();
        }""")
    gdb = debug(["--frames", 24, "--policy", "fifo", path], [
        "break done", "continue", "vm walk shared", "p/d {shared[5], shared[4096]}", "vm walk file",
        "p file", "p file[4096]"])
    assert "An access faults" in gdb["vm walk shared"] and "An access faults" in gdb["vm walk file"]
    assert gdb[3].endswith("{42, 0}") and gdb["p file"].endswith('"cached"')
    assert "Cannot access memory" in gdb["p file[4096]"]


def test_bt_reads_a_swapped_stack_and_goes_past_a_variable_that_is_nowhere(tmp_path):
    path = compiled(tmp_path, """
        #include <sys/mman.h>
        char other[64][4096];
        void done(void) {}
        void inner(void) {
            char gap[8192];
            for (int i = 0; i < 64; i++) other[i][0] = 1;
            done();
        }
        void outer(int argument) {
            _Alignas(4096) char lost[4096];
            munmap(lost, sizeof(lost));
            inner();
        }
        int main(void) { int local = 1234; outer(56); }""")
    gdb = debug(["--frames", 24, "--policy", "fifo", path],
                ["break done", "continue", "bt full", "frame 3", "vm walk &local"])
    assert re.search(r"outer \(argument=56\) .* lost = .<cannot be read>. .* local = 1234",
                     gdb["bt full"])
    assert "in swap slot" in gdb["vm walk &local"]


def test_a_page_prints_with_its_frame_and_its_true_bits():
    gdb = debug(["--policy", "fifo", "--replay", "1w", "2", "3", "4", "5"], [
        "vm break evict", "continue", "p *page", "p &page->frame", "p (struct page *) 0", "cont",
        "p *page "])
    frame = number_after("in frame", gdb["continue"])
    assert re.search(f"= frame {frame} = .* dirty = true .* accessed = true", gdb["p *page"])
    assert gdb["p &page->frame"].endswith(f"(frame {frame})")
    assert gdb["p (struct page *) 0"].endswith("0x0")
    assert "dirty = false, accessed = true" in gdb["p *page "]


@pytest.mark.parametrize("options", [[], pytest.param(["--record"], marks=pytest.mark.long)])
def test_a_watch_tells_a_page_s_life(options):
    """Page 2 has no page table at first, and reading it a second time changes nothing."""
    story = ["kernel mapped the page, in page_map", r"MMU set A \(accessed\), because .* read",
             r"MMU set D \(dirty\), because .* wrote", r"kernel cleared A .* clock_victim",
             r"MMU set A \(accessed\), because .* read", r"kernel cleared A",
             r"kernel cleared P .* evict", r"kernel noted .* After \w+: in swap slot"]
    gdb = debug([*options, "--policy", "clock", "--replay", *"1 2 2 2w 3 4 2 5 6 7 8".split()],
                ["vm watch 2", *["continue"] * (len(story) + 1)])
    for index, told in enumerate(story, 1):
        assert re.search(f"^Watchpoint 1, page 2 of process 2. The {told}", gdb[index])
    assert "The string has ended" in gdb[-1]


def test_a_watch_keeps_to_its_process_and_ends_with_it():
    gdb = debug(debuggee("fork"), ["break run_child", "continue", "delete",
                                   "vm watch pages[15] --pid 3", *["continue"] * 6])
    for index, told in enumerate(["MMU set A .* and D", "emptied the entry", "space is gone",
                                  "The program exited"], 6):
        assert re.search(told, gdb[index])
    assert "copy_on_write" in gdb[4] and "copy_on_write" in gdb[5]


def test_a_watch_on_code_and_gdb_s_own_watch_see_the_mmu_too():
    gdb = debug(debuggee("far"), [
        "vm break zero pages[1]", "continue", "delete", "tbreak pte_set_present", "cont",
        "watch -l *pte", "c", "c ", "delete ", "vm watch far_away", "conti", "contin",
        "continu"])
    accessed_and_dirty = 0x60
    assert (number_after("New value =", gdb["c "]) - number_after("Old value =", gdb["c "])
            == accessed_and_dirty) and "debuggee.c" in gdb["c "]
    assert "The kernel mapped the page" in gdb["contin"]
    assert "The MMU set A (accessed), because the program used the page" in gdb["continu"]
