"""`faultline quiz`, and the forms in which it and `replay` write their tables."""

import csv
import io
import re

import pytest

from faultline_driver.quiz import Student
from faultline_driver.quiz.conventions import POLICIES, RULES
from faultline_driver.quiz.roster import read_roster
from harness import FAULTLINE, execute, faultline, one_line
from policy_models import MODELS
from terminal import Terminal

NAMES = ["김민지", "=1+1", r"A_b & \input{x} 100% ~^$#", "<b>*c*</b> [d](e) | f", "::g:: {=h}",
         "Zoë O'Ñ--ł"]


def sections(text):
    return re.split(r"Question \d+\n-+\n", text)[1:]


def model_answer(question):
    """Works a question from its text alone."""
    text = " ".join(question.split())
    policy = next((name for name, rule in RULES.items() if rule in text), None)
    if "working set" in text:
        string = [page for line in question.splitlines() if line.startswith("page")
                  for page in line.split()[1:]]
        window, time = map(int, re.search(r"last (\d+) .* at time (\d+)\?", text).groups())
        return sorted(set(string[time - window:time]), key=int)
    if "frames are in use" in text:
        table = [dict(zip("page frame loaded used accessed dirty".split(),
                          [line.split()[0], *map(int, line.split()[1:])]))
                 for line in question.splitlines() if re.fullmatch(r"[\d ]+", line)]
        hand = re.search(r"hand is at frame (\d+)", text)
        model = MODELS[policy](len(table), [re.search(r"Now page (\d+)", text)[1]])
        return model.start(table, int(hand[1]) if hand else 0, 1000).run()[0]

    string = re.search(r"Reference string:([\d ]+)", text)[1].split()

    def victims(frames):
        return MODELS[policy](frames, string).run()[0]

    def faults(frames):
        return len(victims(frames)) + min(frames, len(set(string)))

    if "anomaly" in text:
        low, high = map(int, re.search(r"from (\d+) to (\d+)", text).groups())
        size, = (size for size in range(low, high + 1) if faults(size + 1) > faults(size))
        return [str(size), str(faults(size)), str(faults(size + 1))]
    frames = int(re.search(r"There are (\d+) frames", text)[1])
    return victims(frames) if "Fill in" in text else [str(faults(frames))]


def questions_and_answers(folder, *words):
    faultline("quiz", "-o", folder / "quiz.txt", *words)
    return (sections((folder / "quiz.txt").read_text()),
            [" ".join(re.search(r"Answer: ([\d\s]+?)\n\n", part)[1].split()).split()
             for part in sections((folder / "quiz-key.txt").read_text())])


@pytest.mark.parametrize("words, count", [
    (["--versions=4"], 20), (["--frames=5", "--length=40", "--seed=x"], 5),
    (["count"] * 9 + ["table"] * 9 + ["--policy", ",".join(POLICIES["count"])], 18),
    (["victim"] * 8 + ["--versions=3", "--policy", ",".join(POLICIES["victim"])], 24)])
def test_keys_agree_with_the_independent_models(words, count, tmp_path):
    questions, answers = questions_and_answers(tmp_path, *words)
    assert len(set(questions)) == count and "Answer" not in "".join(questions)
    assert answers == [model_answer(question) for question in questions]


def test_versions_differ_but_are_alike_and_follow_the_student(tmp_path):
    (tmp_path / "class").write_text("".join(f"s{number}\n" for number in range(30)))
    (tmp_path / "fewer").write_text("s7\n")
    questions, answers = questions_and_answers(tmp_path, "count", "--class", tmp_path / "class")
    faults = {int(answer) for answer, in answers}
    assert len({question.split("\n")[1] for question in questions}) == 30
    assert 1 <= max(faults) - min(faults) <= 2
    alone, = questions_and_answers(tmp_path, "count", "--class", tmp_path / "fewer")[0]
    assert questions[7].startswith(alone)
    other, = questions_and_answers(tmp_path, "count", "--class", tmp_path / "fewer", "--seed=2")[0]
    assert other != alone


@pytest.mark.parametrize("content, students", [
    ("Kim, A\n\nB\n", [("Kim, A", ""), ("B", "")]),
    ('Student,ID,Section\n    Points Possible,,\n"Kim, A",17,1\n', [("Kim, A", "17")]),
    ("First name;Last name;ID number;Email address\r\nA;Kim;17;a\r\n", [("A Kim", "17")]),
    ("학번\t이름\n17\t김민지\n".encode("utf-16"), [("김민지", "17")]),
    ("학번,이름\n17,김민지\n".encode("cp949"), [("김민지", "17")]),
    ("name\nZoë\n".encode("cp1252"), [("Zoë", "")]),
    ('\ufeffname\n"A\nB"\n', [("A B", "")]),
], ids=range(7))
def test_class_lists_as_they_are_saved(content, students, tmp_path):
    (tmp_path / "class").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert read_roster(str(tmp_path / "class")) == [Student(*each) for each in students]


def quiz_for_odd_names(folder, ending, *kinds):
    with open(folder / "class.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["name"], *([name] for name in NAMES)])
    faultline("quiz", *kinds, "--class", folder / "class.csv", "-o", folder / f"quiz.{ending}")
    return (folder / f"quiz.{ending}").read_bytes().decode()


def test_names_stay_text(tmp_path):
    text = quiz_for_odd_names(tmp_path, "csv", "count")
    cells = [cell for row in csv.reader(io.StringIO(text[1:])) for cell in row]
    assert text[0] == "\ufeff" and not any(cell.startswith("=") for cell in cells)
    assert all(f"Paging questions for {name}" in cells for name in NAMES)

    titles = re.findall("# Paging questions for (.*)", quiz_for_odd_names(tmp_path, "md", "count"))
    assert [re.sub(r"\\(.)", r"\1", title) for title in titles] == NAMES
    assert not re.search(r"[<*\[|_$]", re.sub(r"\\.", "", "".join(titles)))

    gift = quiz_for_odd_names(tmp_path, "gift", "count", "victim").split("\n\n")
    shapes = [re.sub(r"\\.|[^:{}=~#]", "", part) for part in gift if not part.startswith("$")]
    assert shapes == ["::::{#####}"] * 6 + ["::::{=####}"] * 6 and "<b>" not in "".join(gift)
    assert "Answer:" in (tmp_path / "quiz-key.txt").read_text()


@pytest.mark.long
def test_the_latex_compiles_with_the_names_as_text(tmp_path):
    quiz_for_odd_names(tmp_path, "tex")
    (tmp_path / "table.tex").write_text(
        faultline("sim", "--as=latex", "--policy=clock,aging", "--state", "1w 2 3 4 " * 12).out)
    for name in ("quiz", "quiz-key", "table"):
        log = execute("pdflatex", "-halt-on-error", f"{name}.tex", cwd=tmp_path).out
        assert "Overfull" not in log
    text = execute("pdftotext", "quiz.pdf", "-", cwd=tmp_path).out
    assert all(name in text for name in [*NAMES[1:5], "[U+AE40]", "Zoë"])


def test_the_table_of_a_replay_in_each_form():
    words = ["--policy=clock", "--frames=1", "1w", "2"]
    assert list(csv.reader(io.StringIO(faultline("replay", "--as=csv", *words).out)))[:6] == [
        ["clock:bits=1, 1 frame"], ["reference", "1w", "2"], ["frame 0", ">1*+", ">2*"],
        ["fault", "F", "F"], ["victim", "", "1"], ["write-back", "", "1"]]
    assert "|---|---|---|\n| frame 0 | \\>1\\*+ | \\>2\\* |" in faultline("sim", "--as=markdown",
                                                                          *words).out
    assert r"frame 0 & \textgreater{}1*+ & " in faultline("sim", "--as=latex", *words).out


def test_a_wrong_answer_is_explained_from_the_first_step_that_differs(tmp_path):
    words = ["count", "table", "victim", "working-set", "belady", "--policy=lru", "--seed=3"]
    _, (count, victims, victim, pages, belady) = questions_and_answers(tmp_path, *words)
    replies = ["many", "1", "F F", "F" + "H" * 13, " ".join([victims[0], "99"]), "99",
               " ".join(pages[1:]), " ".join(belady)]
    out = " ".join(faultline("quiz", "--ask", *words, stdin="\n".join(replies) + "\n").out.split())
    assert "Type one number" in out and "That is 2 steps" in out
    assert re.search("at reference 2, where you have H. Page . has not been in memory", out)
    assert f"The answer is {count[0]}." in out
    assert re.search(f"victim number 2; you have page 99.*? Page {victims[1]} goes, because", out)
    assert f"Page 99 is not in memory. Page {victim[0]} goes" in out
    assert re.search(f"Page {pages[0]} was last used at time \\d+, which is inside", out)
    assert out.endswith("Right. You have 1 right out of 5.")


def test_on_a_terminal_it_asks():
    with Terminal(FAULTLINE, "quiz", "victim") as terminal:
        terminal.expect("--seed [0-9a-f]+(.|\n)*Your answer: ")
        terminal.type("\4")
        terminal.expect("0 right out of 0")
        assert terminal.wait() == 0


@pytest.mark.parametrize("words, cause", [
    ("essay", "not one of count"), ("--policy pff", "questions can be set on"),
    ("victim --policy opt", "needs one of the policies"), ("--class absent", "absent"),
    ("--frames 8 --length 9", "at least 18"), ("-o same --key same", "also the file of -o"),
    ("--class /dev/null", "no students"), ("--ask -o file", "--ask writes nothing")])
def test_bad_usage_gets_one_line(words, cause, tmp_path):
    assert cause in one_line(faultline("quiz", *words.split(), status=2, cwd=tmp_path))
