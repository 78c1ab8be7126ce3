"""The page that `faultline view` writes, in headless Chromium."""

import json
import os
import shutil

import pytest

from browser import Browser
from event_logs import (RUNS, VERSION_1, VERSION_1_REPLAY, log_one_of_the_runs, log_run, named,
                        read_log, write_log)
from faultline_driver.policies import describe_policies
from harness import faultline, guest_program
from replays import SILBERSCHATZ


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def view(chromium, tmp_path):
    """Opens a log's page. The page must raise no error and fetch nothing."""
    page = tmp_path / "page.html"
    chromium.requests, chromium.errors = [], []

    def open_log(log, *options, fragment=""):
        faultline("view", log, "-o", page, *options)
        chromium.open(page, fragment)
        return chromium
    yield open_log
    assert chromium.errors == []
    assert {url.partition("#")[0] for url in chromium.requests} <= {page.as_uri(), "about:blank"}


def position(page):
    return page.evaluate("viewer.player.index")


def seek_first(page, event):
    page.evaluate(f"viewer.player.seek(viewer.recording.find(s => s.event === '{event}', 0, 1))")


def counters(page):
    return page.evaluate("""Object.fromEntries([...byId("counters").children].map(
        ({children: [name, value]}) => [name.innerText, +value.innerText.replaceAll(",", "")]))""")


def table(page):
    return [" ".join(row.split()) for row in page.evaluate(
        "[...byId('rows').children].map((row) => row.innerText)")]


def pictures(page):
    return page.evaluate("[...document.querySelectorAll('canvas')].map((c) => c.toDataURL())")


def test_keys_step_through_an_eviction_and_back(view):
    page = view(VERSION_1_REPLAY)
    page.press("e")
    before = pictures(page)
    assert page.text("#words").startswith("Page A goes, because the hand found")
    assert table(page) == ["A frame 0 P W · D ·", "B frame 1 P W · · ·", "C frame 2 P W · · ·"]
    assert page.text("#settings").split("\n") == ["clock", "3 frames"]

    page.press("ArrowRight", "ArrowRight")
    assert page.text("#headline") == "Reference 5 reads page D."
    assert "because the hand found its accessed bit clear" in page.text("#words")
    assert table(page)[0] == "A slot 0 · · · · ·" and page.text("#swap-note").startswith("1 in use")
    assert counters(page) == {"hits": 1, "faults": 4, "evictions": 1, "swap-ins": 0, "swap-outs": 1}
    assert [old != new for old, new in zip(before, pictures(page))] == [True, True, False, True]

    page.press("End", "Home", "e")
    assert pictures(page) == before


def test_the_mouse_plays_scrubs_and_selects(view):
    page = view(VERSION_1, fragment="#7")
    assert position(page) == 6
    page.click("#next-fault")
    assert page.text("#words").startswith("Fault 3: pid 2 (fork) writes")
    page.click("#scrubber", 0.5)
    last = page.evaluate("viewer.player.last")
    assert abs(position(page) - last / 2) < 3
    page.click("#timeline", 0.08)
    assert position(page) < last / 4

    seek_first(page, "fork")
    page.click("#processes button:last-child")
    page.press("ArrowRight")
    assert page.text("[aria-pressed=true]") == "3 fork (pinned)"
    assert len(table(page)) > 5 and all(" W " not in row for row in table(page))

    page.click("#words")  # Space would press a button that has the focus
    page.press("+", "+", "+", " ")
    page.evaluate("""new Promise((done) => setInterval(
        () => byId("play").innerText === "Play" && done(), 20))""")
    assert position(page) == last and counters(page)["faults"] == 26


FRAMES_AFTER_EACH_REFERENCE = """viewer.recording.steps.flatMap((step, index, steps) => {
  if (!["hit", "fault_done", "tick"].includes(step.event)) return [];
  const { model } = viewer.recording;
  viewer.recording.windTo(index);
  return [model.order(GLOBAL_POOL).map((page) => [
    page.label, page.accessed, page.dirty, model.hands.get(GLOBAL_POOL) === page.frame])];
})"""


@pytest.mark.parametrize("options", ["clock", "clock --load-bit 0", "lru", "aging --tick 3",
                                     "second-chance", "enhanced-clock", "clock-pro", "opt"])
def test_order_bits_and_hand_are_the_simulators_at_every_step(options, view, tmp_path):
    string = [page + "w" * (index % 5 == 0) for index, page in enumerate(SILBERSCHATZ)]
    words = ["--frames", 4, "--policy", *options.split(), *string]
    faultline("replay", "--events", tmp_path / "log", *words)
    steps = json.loads(faultline("sim", "--json", "--table", *words).out)["steps"]

    assert view(tmp_path / "log").evaluate(FRAMES_AFTER_EACH_REFERENCE) == [
        [[frame[key] for key in ("page", "accessed", "dirty", "hand")] for frame in step["frames"]]
        for step in steps]


POLICIES = [policy["name"] for policy in describe_policies()]


def cells(page):
    return page.evaluate("""[...document.querySelectorAll(".string-table tr")].map(
        (row) => [...row.cells].map((cell) => cell.textContent).join(" ").split(/ +/).join(" "))""")


@pytest.mark.parametrize("policy", [
    name if name in ("aging", "working-set") else pytest.param(name, marks=pytest.mark.long)
    for name in POLICIES])
def test_the_table_is_the_command_lines_and_every_page_has_a_reason(policy, view, tmp_path):
    string = [page + "w" * (index % 5 == 0) for index, page in enumerate(SILBERSCHATZ)]
    printed = faultline("replay", "--events", tmp_path / "log", "--frames", 4, "--policy", policy,
                        *string, env={**os.environ, "COLUMNS": "1000"}).out
    page = view(tmp_path / "log")
    assert [row.strip() for row in cells(page)] == [
        " ".join(line.split()) for line in printed.split("\n\n")[1].splitlines()]

    stops = page.evaluate("""viewer.recording.steps.flatMap((step, index, steps) => {
      if (!step.isEviction) return [];
      viewer.player.seek(index);
      const leaving = steps.filter((each) => each.isEviction && each.column === step.column);
      return [[viewer.recording.model.residents().map((page) => page.frame),
               [...step.verdicts.flatMap((verdict) => verdict.frames),
                ...leaving.map((each) => each.frame)]]];
    })""")
    assert len(stops) == sum("label" in e for e in named(read_log(tmp_path / "log"), "evict"))
    assert stops and all(set(resident) == set(explained) for resident, explained in stops)


START_TABLE = """page frame loaded used R M
P 7 10 40 0 1
Q 2 30 35 1 0
R 5 20 50 0 0
"""


@pytest.mark.parametrize("options", [
    "--policy second-chance --start FILE",
    *(pytest.param(each, marks=pytest.mark.long) for each in (
        "--policy clock --start FILE --hand 5", "--policy lru --start FILE",
        "--policy nru --start FILE", "--policy fifo --preload R,Pw,Q",
        "--policy working-set:window=2 --preload R,Pw,Q"))])
def test_a_starting_state_is_the_tables_first_column(options, view, tmp_path):
    (tmp_path / "start").write_text(START_TABLE)
    printed = faultline("replay", "--events", tmp_path / "log", "--frames", 4,
                        *options.replace("FILE", "start").split(), *"S Q T Pw U R".split(),
                        cwd=tmp_path, env={"COLUMNS": 1000}).out
    page = view(tmp_path / "log")
    assert [row.strip() for row in cells(page) if row.strip() != "write-back"] == [
        " ".join(line.split()) for line in printed.split("\n\n")[1].splitlines()]
    assert "At the start, frame" in page.text("#words") and counters(page)["faults"] == 0
    page.choose("Predict")
    assert page.text("#question").startswith("Reference 1 reads page S.")


def test_predicting_hides_the_future_and_marks_each_answer(view):
    """The string is Aw B C A D B A."""
    page = view(VERSION_1_REPLAY, fragment="#predict")
    assert cells(page)[1:3] == ["frame 0 ", "frame 1 "]
    page.press("End", "e")
    assert page.text("#question") == "Reference 1 writes page A. Is it a hit or a fault?"

    for answer in ("Fault", "Fault", "Fault", "Fault"):
        page.choose(answer)
    assert page.text("#feedback") == "✗ No. Reference 4 reads page A. A hit: it is in frame 0."
    page.choose("Fault")
    assert cells(page)[5] == "victim "
    page.choose("Page B")
    assert "B and C stays, because its accessed bit was set" in page.text("#feedback")
    assert "Page A goes, because the hand found" in page.text("#feedback")
    assert cells(page)[5] == "victim A " and page.text("#score") == "4 of 6 right"


@pytest.mark.parametrize("log", [VERSION_1, VERSION_1_REPLAY])
def test_no_text_is_cut_off_on_a_phone(log, view):
    page = view(log)
    page.resize(360, 640)
    try:
        page.press("e", "ArrowRight", "ArrowRight")
        assert "because" in page.text("#words") + page.text("#verdicts")
        assert page.evaluate("""["html", "#caption", "#words", "#verdicts"].filter((name) => {
          const box = document.querySelector(name);
          return box.scrollWidth > box.clientWidth ||
            (name !== "html" && box.scrollHeight > box.clientHeight + 1);
        })""") == []
    finally:
        page.resize(1280, 720)


# The kernel's next move shows what its page table held. Returns the steps that contradict ours.
CONTRADICTIONS = """viewer.recording.steps.filter((step, index) => {
  const { model } = viewer.recording;
  viewer.recording.windTo(Math.max(0, index - 1));
  const wasAt = model.pages.get(model.slots.get(step.slot));
  viewer.recording.windTo(index);
  const entry = model.tables.get(step.space)?.get(step.page);
  const isMapped = entry !== undefined && model.isPresent(entry);

  if (model.frames.size > model.limits.get("frames")) return true;
  switch (step.event) {
    case "fault": return isMapped && (step.access === "read" || entry.writable);
    case "swap_in": return wasAt?.address !== step.page || wasAt.frame !== null;
    case "cow_takeover": return !isMapped || model.pages.get(entry.id).sharers !== 1;
    case "examine": return model.pageIn(step.frame)?.address !== step.page;
    case "soft_fault": return !model.pageIn(step.frame);
    case "write_back": return model.pageIn(step.frame)?.slot !== step.slot;
    default: return false;
  }
}).map(({ event, time_ns }) => `${event} at ${time_ns} ns`)"""


@pytest.mark.parametrize("name", [
    name if name in ("refined", "working-set", "files")
    else pytest.param(name, marks=pytest.mark.long)
    for name in RUNS])
def test_the_picture_agrees_with_the_kernel(name, view, tmp_path):
    stats = log_one_of_the_runs(tmp_path / "log", name)
    page = view(tmp_path / "log")
    assert page.evaluate(CONTRADICTIONS) == []

    page.evaluate("for (let part = 0; part <= 40; part++) "
                  "viewer.player.seek(Math.round(viewer.player.last * part / 40))")
    shown = counters(page)
    for label in ("faults", "evictions", "swap-ins", "swap-outs", "prefetched", "suspensions"):
        assert shown.get(label, 0) == stats[label.replace("-", "_")]
    for part, left in (("frames", 0), ("slots", stats["slots_retired"]), ("processes", 0)):
        assert page.evaluate(f"viewer.recording.model.{part}.size") == left
    if stats["suspensions"]:
        seek_first(page, "suspend")
        assert page.text("#processes .suspended").endswith("(suspended)")


def test_names_stay_text(view, tmp_path):
    name = "<img src=x onerror=window.hit=1>&amp;'\"${x}<!--"
    shutil.copy(guest_program("bad_access"), tmp_path / name)
    log_run(tmp_path / "log", name, "</script><script>window.hit=1</script>", cwd=tmp_path,
            status=None)
    (tmp_path / name).unlink()

    page = view(tmp_path / "log")
    page.press("PageDown", "PageDown")
    assert page.text("#title") == f"{name} </script><script>window.hit=1</script>"
    assert all(name in page.text(part) for part in ("#words", "#processes", "#notice"))
    assert page.evaluate("window.hit === undefined && document.images.length === 0")


def test_a_truncated_log_shows_what_it_has_and_says_so(view, tmp_path):
    lines = VERSION_1.read_text().splitlines(keepends=True)
    (tmp_path / "log").write_text("".join(lines[:200]) + lines[200][:30])
    page = view(tmp_path / "log")
    page.press("End")
    assert "truncated: line 201 is cut short" in page.text("#notice")
    assert counters(page)["faults"] == len(named(read_log(VERSION_1)[:200], "fault"))

    assert "only its first 50 events" in view(VERSION_1, "--limit", 50).text("#notice")
    assert "no events" in view(write_log(tmp_path / "log", [])).text("#words")
    assert view(VERSION_1_REPLAY).evaluate("byId('notice').hidden")


def test_200_000_events_open_and_the_document_stays_small(view, tmp_path):
    """`make bench-viewer` measures how fast."""
    _, *events, end = read_log(VERSION_1)
    rounds = -(-200_000 // len(events))
    write_log(tmp_path / "log", [{**event, "time_ns": event["time_ns"] + turn * end["time_ns"]}
                                 for turn in range(rounds) for event in events])
    page = view(tmp_path / "log")
    page.press("End")
    assert counters(page)["faults"] == 26 * rounds
    assert page.evaluate("document.querySelectorAll('*').length") < 500
