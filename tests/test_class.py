"""A class as it is downloaded: archives, renamed files, the table of marks, and Gradescope."""

import csv
import io
import json
import os
import random
import shutil
import tarfile
import unicodedata
import zipfile

import pytest

from faultline_driver.lab import release1, roster, submission
from faultline_driver.lab.archives import list_folder
from faultline_driver.lab.definition import Lab
from faultline_driver.lab.results import Item, Mark, Result, Row, as_csv, as_gradescope
from faultline_driver.lab.rubric import read_points
from faultline_driver.lab.verdict import Wrong
from harness import ROOT, copy_tree, execute, faultline

CLOCK = "kernel/policy/clock.c"
MARKER = ".faultline-lab"


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files, compression="gz"):
    """A content that is a pair gives a member's type and its link."""
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                (member.type, member.linkname), content = content, b""
            content = content.encode() if isinstance(content, str) else content
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def taken(tmp_path, *operands, paths=(CLOCK,)):
    """Returns {(id, name): the texts that would be graded, or the reason why none would}."""
    scratch = tmp_path / "scratch"
    scratch.mkdir(exist_ok=True)
    found = {}
    operands = [str(tmp_path / operand) for operand in operands]
    for student in roster.find_students(operands, paths, scratch):
        work = submission.Submission(student.entries)
        work.open_archives(paths, scratch)
        try:
            text = student.problem or " ".join([*work.read(paths).values(), *work.notes])
        except Wrong as wrong:
            text = str(wrong)
        found[student.id, student.name] = text
    return found


def taken_from(tmp_path, content, name="ada.zip", **options):
    write(tmp_path, {name: content})
    (text,) = taken(tmp_path, name, **options).values()
    return text


CANVAS = {"kimminjun_101_9001_clock-2.c": "A", "kimminjun_101_9002_report.pdf": "",
          "leeada_LATE_102_9003_my_lab_2.zip": zipped({f"lab/{CLOCK}": "B"}),
          "박서연_103_9004_lab-1.tar.gz": tarred({"./clock.c": "C"}), "_104_9005_clock.c": "D"}
MOODLE = {"김민준_101_assignsubmission_file/clock (1).c": "A",
          "Ada Lee_102_assignsubmission_file_/lab.zip": zipped({"in.tgz": tarred({CLOCK: "B"})}),
          "Ada Lee_102_assignsubmission_onlinetext_/onlinetext.html": "",
          "Ada Lee_103_assignsubmission_file_Clock.c.txt": "C"}
DOWNLOADS = {
    "canvas": (CANVAS, {("101", "kimminjun"): "A", ("102", "leeada"): "B", ("103", "박서연"): "C",
                        ("104", ""): "D"}),
    "moodle": (MOODLE, {("101", "김민준"): "A", ("102", "Ada Lee"): "B", ("103", "Ada Lee"): "C"}),
    "gradescope": ({"submission_7/clock.c": "A", "submission_8/clock.c": "B"},
                   {("7", ""): "A", ("8", ""): "B"}),
    "by hand": ({"20231234_김민준.zip": zipped({"clock.c": "A"}), "bo.tar": tarred({CLOCK: "B"}, "")},
                {("20231234", "김민준"): "A", ("bo", "bo"): "B"}),
}


@pytest.mark.parametrize("form", ["zip", "wrapped tar", "folder", "each file"])
@pytest.mark.parametrize("service", DOWNLOADS)
def test_a_download_gives_each_student_their_own_work(service, form, tmp_path):
    files, expected = DOWNLOADS[service]
    write(tmp_path, {"zip": zipped(files),
                     "wrapped tar": tarred({f"all/{name}": files[name] for name in files}, "xz")})
    write(tmp_path / "folder", files)
    operands = [f"folder/{name}" for name in os.listdir(tmp_path / "folder")]
    assert taken(tmp_path, *(operands if form == "each file" else [form])) == expected


def test_an_archive_of_folders_is_a_class_and_a_folder_of_drafts_is_not(tmp_path):
    files = {"old/clock.c": "A", "new/clock.c": "B"}
    write(tmp_path, {"all.zip": zipped(files)})
    assert taken(tmp_path, "all.zip") == {("old", "old"): "A", ("new", "new"): "B"}
    write(tmp_path / "ada", files)
    assert taken(tmp_path, "ada") == {("ada", "ada"): f"Several files could be {CLOCK}, and they "
                                                      "differ: new/clock.c, old/clock.c"}


@pytest.mark.long
def test_a_folder_of_plain_folders_gets_advice(tmp_path):
    write(tmp_path, {"ada/clock.c": "A", "bo/clock.c": "B", "ada/second-chance.c": "",
                     "ada/enhanced-clock.c": ""})
    assert f"name them all, as {tmp_path}/*" in faultline("lab", "grade", "clock", tmp_path).err


def test_every_missing_file_is_named_and_a_thumbnail_file_is_no_student(tmp_path):
    write(tmp_path / "all", {"ada.zip": zipped({"a.c": ""}), "bo.zip": b"", "Thumbs.db": "x"})
    found = taken(tmp_path, "all", paths=("a.c", "b.c", "c.c"))
    assert set(found) == {("ada", "ada"), ("bo", "bo")}
    assert found["ada", "ada"] == "b.c and c.c are missing from what was handed in."


def test_korean_names_from_windows_and_macos_are_whole(tmp_path):
    files = {"XXXXXX/clock.c": "A", unicodedata.normalize("NFD", "박서연/clock.c"): "B",
             "__MACOSX/bo/._clock.c": "", "bo\\kernel\\policy\\clock.c": "C"}
    write(tmp_path, {"all.zip": zipped(files).replace(b"XXXXXX", "김민준".encode("cp949"))})
    assert taken(tmp_path, "all.zip") == {
        ("김민준", "김민준"): "A", ("박서연", "박서연"): "B", ("bo", "bo"): "C"}


@pytest.mark.parametrize("files, expected", [
    ({"clock-2.c": "A", "clock-10.c": "B"}, "B Graded clock-10.c, and not clock-2.c."),
    ({"clock.c": "A", "clock-1.c": "B"}, "A Graded clock.c, and not clock-1.c."),
    ({"clock.c": "A", "clock-pro.c": "B", "junk.zip": "not one"}, "A"),
    ({CLOCK: "A", "clock.c": "B"}, "A"),
    ({f"x/{MARKER}": "", f"x/{CLOCK}": "A", f"x/labs/clock/starter/{CLOCK}": "B"}, "A"),
    ({"x/kernel/dev/clock.c": "A", "x/kernel/policy/clock-2.c": "B"}, "B"),
    ({"x/kernel/dev/clock.c": "A"}, f"{CLOCK} is missing from what was handed in."),
    ({"clock.c": "A\r\n".encode("utf-16")}, "A\n"),
    ({"/clock.c": b"\xef\xbb\xbfA"}, "A"),
])
def test_the_right_copy_is_graded(files, expected, tmp_path):
    assert taken_from(tmp_path, zipped(files)) == expected


def test_files_that_the_student_names_are_found_in_a_tree_or_loose(tmp_path):
    def names(files):
        entries = list_folder(write(tmp_path / str(len(files)), files))
        return submission.Submission(entries).read(["kernel/vm/*.[ch]"])
    expected = {"kernel/vm/a.c": "A", "kernel/vm/a.h": "B"}
    assert names({"t/kernel/vm/a.c": "A", "t/kernel/vm/a.h": "B", "t/b.c": "",
                  "t/old/kernel/vm/b.c": ""}) == expected
    assert names({"a-2.c": "A", "a (1).h": "B"}) == expected
    with pytest.raises(Wrong, match="Rename"):
        names({"-o.c": ""})


def nested(depth):
    return zipped({"in.zip": nested(depth - 1)} if depth else {"clock.c": "A"})


def with_password(data):
    flags = data.index(b"PK\1\2") + 8
    return data[:flags] + b"\1" + data[flags + 1:]


@pytest.mark.parametrize("content, words", [
    (b"", "is empty"),
    (b"7z\xbc\xaf\x27\x1c", "not a zip or tar archive"),
    (zipped({"clock.c": "A"})[:-30], "damaged"),
    (tarred({"clock.c": "A"})[:-6], "damaged"),
    (with_password(zipped({"clock.c": "A"})), "password"),
    (zipped({"../../clock.c": "A"}), "leads out of its archive"),
    (tarred({"clock.c": (tarfile.SYMTYPE, str(ROOT / CLOCK))}), "symbolic link"),
    (tarred({"kernel": (tarfile.SYMTYPE, str(ROOT / "kernel"))}), "symbolic link"),
    (tarred({"clock.c": (tarfile.LNKTYPE, str(ROOT / CLOCK))}), "not an ordinary file"),
    (tarred({"clock.c": (tarfile.FIFOTYPE, "")}), "not an ordinary file"),
    (zipped({"clock.c": " " * 300_000}), "larger than 256 KiB"),
    (nested(4), "inside 3 other archives"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_archive_gives_its_reason_and_writes_nothing(content, words, tmp_path):
    home = tmp_path / "a/b"
    assert words in taken_from(home, content)
    assert {path.name for path in tmp_path.rglob("*") if path.parent != home / "scratch"} == {
        "a", "b", "ada.zip", "scratch"}


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_students_limits_stop_that_student_only(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(submission, "MOST_BYTES", 1 << 20)
    monkeypatch.setattr(submission, "MOST_MEMBERS", 10)
    write(tmp_path, {"all.zip": zipped({
        "big.zip": pack({"a": bytes(600_000), "b": bytes(600_000)}), "deep.zip": nested(2),
        "many.zip": pack({str(number): "" for number in range(11)})})})
    big, deep, many = taken(tmp_path, "all.zip").values()
    assert "more than 1 MiB" in big and deep == "A" and "more than 10 files" in many


def test_random_damage_gives_the_file_or_a_reason(tmp_path):
    chance = random.Random(1)
    files = {"a/notes": "n" * 50, "a/clock.c": "the student's own text"}
    for whole in (zipped(files), *(tarred(files, kind) for kind in ("gz", "bz2", "xz"))):
        for _ in range(50):
            data = bytearray(whole)
            data[chance.randrange(len(data))] = chance.randrange(256)
            text = taken_from(tmp_path, bytes(data))
            assert text == files["a/clock.c"] or text.endswith(".")


def test_links_in_a_folder_are_not_followed(tmp_path):
    (tmp_path / "ada").mkdir()
    (tmp_path / "ada/kernel").symlink_to(ROOT / "kernel")
    (tmp_path / "bo").mkdir()
    os.mkfifo(tmp_path / "bo/clock.c")
    ada, bo = taken(tmp_path, "ada", "bo").values()
    assert "symbolic link" in ada and "not an ordinary file" in bo


def test_a_spreadsheet_takes_no_name_for_a_value():
    names = ["=1+1", "007", "mar1", "123456789012", "20231234", 'a,"b"']
    table = csv.DictReader(as_csv([Row(name, name, "", "why") for name in names]).splitlines())
    assert [row["id"] for row in table] == [
        "'=1+1", "'007", "'mar1", "'123456789012", "20231234", 'a,"b"']


def test_a_rubric_takes_fractions_that_add_up():
    assert read_points({"a": "12.5", "b": "87.5", "c": "0"}) == {"a": 12.5, "b": 87.5, "c": 0}
    assert read_points({"a": "100/3", "b": "200/3"}) == {"a": 33.3333, "b": 66.6667}
    for text in ("99.9", "-1", "nan", "1/0", "1e2", ""):
        with pytest.raises(ValueError, match="the rubric"):
            read_points({"a": text})


def test_nothing_visible_depends_on_a_hidden_check():
    def visible(score):
        marks = [Mark(Item("a", 30, ""), 0, "no"), Mark(Item("b", 30, ""), 20, "", 0.5),
                 Mark(Item("c", 20, ""), score, "", score), Mark(Item("d", 20, ""), score, "")]
        report = as_gradescope(Result("lab", marks), ["c", "d"])
        assert report.pop("score") == 20 + 2 * score
        return {**report, "tests": [test for test in report["tests"]
                                    if test["visibility"] != "after_due_date"]}
    assert visible(0) == visible(20) and len(visible(0)["tests"]) == 2


def read_table(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    return {row["id"]: row for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())}


def test_a_class_of_release_1_is_graded_whatever_some_hand_in(old_tree, tmp_path):
    files = {path: (old_tree / path).read_text() for path in old_files(old_tree)}
    marker = {MARKER: json.dumps({"version": 1, "lab": "clock"})}
    trap = {"Makefile": f"$(shell touch {tmp_path}/ran)", "labs/clock/checks.py": "1/0"}
    write(tmp_path, {"all.zip": zipped({
        "김민준_1_assignsubmission_file/lab.zip": zipped({**files, **marker, **trap}),
        "B_2_assignsubmission_file/lab.zip": b"PK\3\4",
        "C_3_assignsubmission_file/lab.tgz": tarred({**files, **marker, CLOCK: "int x = ;"}),
        "D_4_assignsubmission_file/lab.zip": zipped({
            **files, MARKER: json.dumps({"version": 1, "lab": "swap"})})})})
    result = faultline("lab", "grade", "clock", "all.zip", "--csv", "marks.csv", "--json",
                       "all.json", cwd=tmp_path, status=125)
    rows = read_table(tmp_path / "marks.csv")
    assert [row["score"] for row in rows.values()] == ["0", "0", "", "100"]
    assert rows["1"]["name"] == "김민준" and "damaged" in rows["2"]["note"]
    assert "clock.c:1:9: error" in rows["3"]["note"] and "'swap'" in rows["4"]["note"]
    assert json.loads((tmp_path / "all.json").read_text())["all.zip/김민준_1"]["score"] == 100
    assert "[4/4]" in result.err and not (tmp_path / "ran").exists()


def old_files(old_tree):
    text = (old_tree / "labs/clock/lab.ini").read_text()
    return text.partition("\nfiles = ")[2].partition("\n")[0].split()


def test_mistakes_in_the_command_are_refused_before_any_work(tmp_path):
    write(tmp_path, {"all.zip": zipped(CANVAS)})
    for words, complaint in ((["nobody"], "nobody is not a folder or a file"),
                             (["all.zip", "--csv", "all.zip"], "also an input"),
                             (["all.zip", "--hide", "nothing"], "no check 'nothing' to hide")):
        assert complaint in faultline("lab", "grade", "clock", *words, cwd=tmp_path, status=2).err


@pytest.mark.long
def test_a_bundle_grades_in_gradescopes_layout_with_fractions_and_hidden_checks(old_tree, tmp_path):
    """The archive is unpacked into source/, and run_autograder is copied beside that."""
    tree = copy_tree(tmp_path / "course")
    shutil.copy(ROOT / "build/release-1.tar", tree / "build")
    definition = shutil.copytree(old_tree / "labs/clock", tree / "labs/mine") / "lab.ini"
    head, _, rubric = definition.read_text().partition("[rubric]\n")
    first, second, third, *_ = (line.split()[0] for line in rubric.splitlines())
    definition.write_text(f"{head}hidden = {first}\n[rubric]\n"
                          f"{first} = 100/3\n{second} = 325/6\n{third} = 12.5\n")
    faultline("lab", "start", "mine", tmp_path / "starter", tree=tree)
    assert f"| `{third}` | 12.5 |" in (tmp_path / "starter/LAB.md").read_text()

    faultline("lab", "bundle", "mine", "--hide", third, tree=tree, cwd=tmp_path)
    top = tmp_path / "autograder"
    with zipfile.ZipFile(tmp_path / "mine-autograder.zip") as archive:
        archive.extractall(top / "source")
    execute("bash", top / "source/setup.sh", cwd="/")
    shutil.copy(top / "source/run_autograder", top)
    write(top / "submission", {"ada_1_2_lab.zip": zipped({
        os.path.basename(path): (old_tree / path).read_text() for path in old_files(old_tree)})})
    execute("bash", "run_autograder", cwd=top)
    results = json.loads((top / "results/results.json").read_text())
    assert results["score"] == 100
    assert [(test["max_score"], test["status"], test["visibility"])
            for test in results["tests"]] == [
        (33.3333, "passed", "after_due_date"), (54.1667, "passed", "visible"),
        (12.5, "passed", "after_due_date")]


@pytest.mark.long
def test_a_class_may_mix_both_versions(old_tree, tmp_path):
    """One hands in a whole tree, one its files, and one release 1's files with no marker."""
    tree = tmp_path / "tree"
    faultline("lab", "start", "demand,swap", tree)
    for name in ("demand", "swap"):
        faultline("lab", "solve", name, tree)
    old = {os.path.basename(path): (old_tree / path).read_text()
           for path in release1.FILES["swap"].split()}
    (tmp_path / "all").mkdir()
    execute("tar", "-czf", "all/ada_1_7_tree.tar.gz", "tree", cwd=tmp_path)
    write(tmp_path / "all", {"cy_3_9_lab.zip": zipped(old), **{
        f"bo_2_8_{os.path.basename(path)}".replace(".c", "-2.c"): (tree / path).read_text()
        for path in Lab("swap").files}})
    faultline("lab", "grade", "swap", "all", "--csv", "marks.csv", cwd=tmp_path)
    assert [row["score"] for row in read_table(tmp_path / "marks.csv").values()] == ["100"] * 3

    faultline("lab", "bundle", "swap", cwd=tmp_path)
    names = zipfile.ZipFile(tmp_path / "swap-autograder.zip").namelist()
    assert {"faultline/build/release-1.tar", "faultline/labs/demand/lab.ini"} <= set(names)
