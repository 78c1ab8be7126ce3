"""The site, served as plain files, in headless Chromium."""

import json
import re
import shutil
from urllib.parse import urlencode

import pytest

from event_logs import VERSION_1, VERSION_1_REPLAY, read_log
from faultline_driver.policies import describe_policies
from faultline_driver.replay import replay_all
from harness import ROOT, copy_tree, execute, faultline
from replays import ORACLE_POLICIES, SILBERSCHATZ, oracle, oracle_options
from site_visit import Visitor, served

MARKUP = "<img src=x onerror=hurt=1>"


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    with served() as url:
        visitor = Visitor(tmp_path_factory.mktemp("profile"))
        try:
            visitor.watch_workers()
            visitor.start(url + "#file")
            yield visitor, url
        finally:
            visitor.close()


@pytest.fixture
def page(session):
    """One page serves all the tests. It must raise no error, and ask no other origin."""
    visitor, url = session
    visitor.resize(1280, 720)
    yield visitor
    visitor.go("#file")
    assert visitor.errors == []
    assert visitor.evaluate("typeof hurt + document.images.length") == "undefined0"
    origin = url.removesuffix("site/")
    assert [each for each in visitor.requests
            if not each.startswith((url, f"blob:{origin}", "data:", "about:"))] == []


def link(**values):
    return "#" + urlencode(values)


def victims(table):
    cells = next((row[1:] for row in table if row[0] == "victim"), [])
    return [page for cell in cells if cell for page in cell.split(",")]


def test_a_link_runs_its_exercise_and_the_viewer_steps_through_it(page):
    page.go(f"#policy=fifo,clock&frames=3&refs={','.join(SILBERSCHATZ)}")
    reports = replay_all([[f"--policy={policy}", "--frames=3", "--table", *SILBERSCHATZ]
                          for policy in ("fifo", "clock")])
    assert page.tables() == [report["table"]["rows"] for report in reports]
    assert "faults 15 hits 5" in " ".join(page.text(".run").split())
    left, right = page.evaluate("[...document.querySelectorAll('.run')].map((r) => r.offsetTop)")
    assert left == right

    page.click(".run:last-child button")
    page.wait_for_viewer()
    page.press("e")
    assert page.text("#words") == "Page 7 goes, because the hand found its accessed bit clear."
    assert page.text(".run:last-child th.current") == "2"
    assert [name for name in ("kernel.elf", "v86.wasm", "driver.zip")
            if not any(each.endswith(name) for each in page.requests)] == []


@pytest.mark.long
def test_the_form_writes_the_address_and_predicting_hides_the_future(page):
    page.go("#refs=1")
    page.tables()
    assert page.evaluate("[...document.getElementById('first-policy')].map((each) => each.text)") \
        == [policy["name"] for policy in describe_policies()]
    page.fill({"refs": "A B A C", "first-policy": "lru", "frames-wanted": "2"})
    page.follow("Predict first")
    assert page.evaluate("location.hash") == "#policy=lru&frames=2&refs=A+B+A+C&predict"

    page.wait_for_viewer()
    assert not re.search(r"faults|\bF\b", page.text("main"))
    for answer in ("Fault", "Fault", "Hit", "Fault", "Page A"):
        page.choose(answer)
    assert re.match("✗ No. Page A stays, because .* Page B goes", page.text("#feedback"))
    page.choose("Show the answers")
    assert victims(page.tables()[0]) == ["B"]


@pytest.mark.parametrize("values", [
    {"refs": f"1 2 {MARKUP}"}, {"refs": "1 2 ☃☃☃☃☃☃☃☃ 3"}, {"refs": "1", "policy": "clok"},
    {"refs": "1", "policy": MARKUP}, {"refs": "1", "frames": "0"}, {"refs": "1", "tick": "soon"},
    {"refs": ""}], ids=lambda values: ascii(values))
def test_bad_input_gets_the_command_lines_message(page, values):
    words = [f"--{key}={value}" for key, value in values.items() if key != "refs"]
    printed = faultline("replay", *words, *filter(None, [values["refs"]]), status=2).err
    page.go(link(**values))
    assert f"faultline: {page.error()}\n" == printed.replace(" (see `faultline replay --help`)", "")


@pytest.mark.long
def test_the_textbooks_strings_have_the_victims_that_they_have_under_qemu(page):
    rows = [row for row in oracle("textbook.tsv") if row["policy"] in ORACLE_POLICIES]
    options = [oracle_options(row["policy"], row["frames"]) for row in rows]
    reports = replay_all([[*words, *row["refs"].split()] for row, words in zip(rows, options)])
    assert len(rows) == 41
    for row, words, report in zip(rows, options, reports):
        page.go(link(refs=row["refs"], options=" ".join(words)))
        assert victims(page.tables()[0]) == report["victims"], row["id"]
        assert page.text(".run dd") == row["faults"]


@pytest.mark.long
def test_options_reach_the_report_and_the_viewer(page):
    page.go("#policy=lru&frames=3&preload=5,3,8&refs=3+1+5w")
    page.tables()
    printed = faultline("replay", "--policy=lru", "--preload=5,3,8", "--frames=3", "3 1 5w",
                        env={"COLUMNS": 80}).out
    assert page.evaluate("document.getElementById('report').textContent") == printed
    page.wait_for_viewer()
    assert page.text(".run th.current") == "start"
    page.press("e")
    assert page.text("#words").startswith("Page 5 goes") and page.text(".run th.current") == "1"


@pytest.mark.long
def test_a_long_string_gets_its_totals(page):
    refs = ",".join(str(number ** 2 % 101) for number in range(12_000))
    page.go(link(policy="lru", frames=50, refs=refs))
    assert page.tables() == [[]] and "takes up to 10,000" in page.text("#status")
    assert page.evaluate("document.getElementById('report').textContent") == faultline(
        "sim", "--policy=lru", "--frames=50", refs, env={"COLUMNS": 80}).out


def walk(page, address):
    """Returns the text of each box."""
    page.evaluate("document.getElementById('walk-note').textContent = ''")
    page.fill({"walk-address": address})
    page.choose("Walk")
    page.until("document.getElementById('walk-note').textContent")
    return page.evaluate("""[...document.querySelectorAll("#walk-steps li")].map(
        (box) => box.innerText.split(/\\s+/).join(" "))""")


def test_the_shell_is_drawn_live_and_a_walk_agrees_with_the_kernel(page):
    page.go("#shell")
    page.screen(r"faultline\$$")
    page.type("frames 10; loop 12 1; frames 64; pmap -p")
    listing = page.screen(r"verified.*total.*\$$")
    page.until("/evictions/.test(document.getElementById('counters').innerText)")
    pages = re.findall(r"^ +(\w{8}) +(frame|slot) +(\d+)", listing, re.MULTILINE)

    address, _, frame = next(each for each in pages if each[0] == "08049000")
    cr3, directory, table, end = walk(page, "0x08049010")
    code = (ROOT / "build/user/sh").read_bytes()[0x1010:0x1018].hex(" ")
    assert directory.startswith(f"Directory at {cr3.split()[1]}")
    assert re.search(rf" 73 0x{int(frame):05x}\w{{3}} P·U", table)
    assert end == (f"Frame {frame} physical address {int(frame) * 4096 + 16:#010x} "
                   f"the bytes there {code}")
    # The panel follows the last fault, and has only the rows in sight.
    page.until(f"""(document.getElementById("table").scrollTop = 0,
        /0x{address}\\s+frame {frame}/.test(document.getElementById("rows").innerText))""")

    assert walk(page, f"{0xc0000000 + int(frame) * 4096 + 16:x}")[-1].endswith(code)  # direct map
    assert walk(page, "40000000")[-1].startswith("No page table")
    assert walk(page, MARKUP) == [] and MARKUP in page.text("#walk-note")
    page.type("poweroff")
    page.until("/has stopped/.test(document.getElementById('status').textContent)")


@pytest.mark.long
def test_a_walk_finds_a_page_in_swap(page):
    page.go("#shell")
    page.screen(r"faultline\$$")
    page.type("frames 12; sleep 1000 & loop 30 2; pmap -p $!")
    listing = page.screen(r"verified.*total.*\$$")
    address, slot = re.findall(r"^ +(\w{8}) +slot +(\d+)", listing, re.MULTILINE)[-1]
    page.until("/sleep/.test(document.getElementById('walk-process').innerText)")
    page.fill({"walk-process": "4"})
    assert walk(page, address)[-1].startswith(f"Swap slot {slot} ")


@pytest.mark.long
def test_the_shell_runs_demo_and_waits_for_a_paused_viewer(page):
    page.go("#shell")
    page.screen(r"faultline\$$")
    page.wait_for_viewer()
    page.choose("Pause")
    page.type("demo")
    page.until("/waits for the viewer/.test(document.getElementById('status').textContent)")
    assert "verified" not in page.screen("demo")
    page.choose("Play")
    assert page.screen("Both counts").count("verified") == 4


@pytest.mark.long
@pytest.mark.parametrize("title, figure, least_ratio", [
    ("Matrix by rows and by columns", "faults", 50), ("Thrashing", "swap_ins", 10)])
def test_a_scene_shows_its_lesson(page, title, figure, least_ratio):
    page.go("#shell")
    page.follow(title)
    text = page.screen(r"ms, faults.*ms, faults.*\$$")
    calm, busy = map(int, re.findall(rf"ms,.* {figure} (\d+)", text))
    assert busy > least_ratio * max(calm, 1)


@pytest.mark.long
def test_a_program_with_many_faults_can_run_without_the_picture(page):
    page.go("#shell")
    page.screen(r"faultline\$$")
    page.wait_for_viewer()
    page.choose("Too slow? Restart without the picture")
    page.screen(r"faultline\$$")
    page.type("time matrix columns 64")
    assert int(re.search(r"ms, faults (\d+)", page.screen(r"ms, faults.*\$$"))[1]) > 60_000
    assert page.text("#shell-viewer") == ""


@pytest.mark.long
def test_the_fork_scene_copies_pages(page):
    page.go("#shell=fork")
    page.screen("verified")
    page.until("/copies/.test(document.getElementById('counters')?.innerText)")


def test_a_dropped_log_plays_and_its_text_stays_text(page, tmp_path):
    events = [{**event, "program": MARKUP} if event["event"] == "exec" else event
              for event in read_log(VERSION_1)]
    events[0]["command"] = [MARKUP]
    (tmp_path / "log").write_text("".join(f"{json.dumps(event)}\n" for event in events))
    page.drop(tmp_path / "log")
    page.wait_for_viewer()
    page.press("f", "f")
    assert page.text("#title") == MARKUP and f"({MARKUP})" in page.text("#words")

    page.drop(VERSION_1_REPLAY)
    page.wait_for_viewer()
    assert "victim" in page.text("#string-panel")


@pytest.mark.parametrize("content, message", [
    (b"7 0 1 2\n", "is not an event log"), (b"", "is empty"),
    (b"\x7fELF\x02" + bytes(99), "is a 64-bit program")], ids=["text", "empty", "64-bit"])
def test_another_file_is_refused_by_name(page, content, message, tmp_path):
    (tmp_path / MARKUP).write_bytes(content)
    page.drop(tmp_path / MARKUP)
    assert page.error().startswith(f"{MARKUP} {message}")


@pytest.mark.long
def test_a_dropped_glibc_program_runs_whatever_its_name(page, tmp_path):
    program = tmp_path / f"my; 'é' {MARKUP}"
    execute("i686-linux-gnu-gcc", "-static", "-x", "c", "-", "-o", program, stdin=f"""
        #include <stdio.h>
        int main(void) {{ printf("%.2f {MARKUP}\\n", 22 / 7.0); }}""")
    page.drop(program)
    page.screen(f"3.14 {MARKUP}")


@pytest.mark.long
@pytest.mark.parametrize("address", ["#policy=lru,opt&refs=" + ",".join(SILBERSCHATZ), "#shell"])
def test_a_phone_need_not_scroll_sideways(page, address):
    page.resize(360, 700)
    page.go(address)
    page.wait_for_viewer()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.long
def test_the_site_has_a_policy_that_the_instructor_added(session, tmp_path):
    tree = copy_tree(tmp_path / "tree")
    shutil.copytree(ROOT / "build/npm", tree / "build/npm", symlinks=True, dirs_exist_ok=True)
    source = (tree / "kernel/policy/mru.c").read_text()
    (tree / "kernel/policy/ours.c").write_text(source.replace("mru", "ours"))
    expected = json.loads(faultline("sim", "--json", "--policy=mru", *SILBERSCHATZ).out)
    with served(tree) as url:
        other = Visitor(tmp_path / "profile")
        try:
            other.start(url + link(policy="ours", refs=" ".join(SILBERSCHATZ)))
            assert victims(other.tables()[0]) == expected["victims"]
            assert "ours" in other.text("#second-policy")
        finally:
            other.close()


def test_each_licence_that_is_named_is_shipped(session):
    named = set(re.findall(r"[\w.-]+\.txt", (ROOT / "build/site/licences.txt").read_text()))
    assert named == {file.name for file in (ROOT / "build/site/licences").iterdir()}
