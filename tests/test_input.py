"""The input parser: a file gives the clean file's references, or an error with line and cause."""

import functools
import gzip
import json
import random
import re

import pytest

from faultline_driver import build
from harness import execute, faultline, shared_file

STRING = "7 0 1 2 0 3 0 4"
COLUMN = STRING.replace(" ", "\n") + "\n"

# A clean file in each form, and what it holds.
FORMS = {
    "row": (STRING + "\n", STRING),
    "rows": ("7, 0, 1, 2, 0,\n3, 0, 4\n", STRING),
    "column": (COLUMN, STRING),
    "checkpoints": ("7\n0\n*\n1\n\n", "7 0 1"),
    "letters": ("e b a dw b\n", "e b a dw b"),
    "writes": ("7w 0 1r | 2w 0 |\n", "7w 0 1 | 2w 0 |"),
    "table": ("time,page,op\n0,7,R\n1,0,W\n2,7,R\n", "7 0w 7"),
    "rw": ("0804a010 R\nbffff6c8 W\n0804afff R\n", "0x804a 0xbffffw 0x804a"),
    "ls": ("l 0x0804a010 2\ns 0xbffff6c8 0\nl 0x0804afff 9\n", "0x804a 0xbffffw 0x804a"),
    "dinero": ("2 401a00\n0 7ff010\n1 7ff018\n", "0x401 0x7ff 0x7ffw"),
    "decimal": ("W 8190\nR 4100\nR 12000\n", "1w 1 2"),
    "processes": ("pid,page_id,op,note\n1,7,R,first\n2,7,W,next\n1,4.0,R,last\n", "1:7 2:7w 1:4"),
    "symbols": ("70120304\n", STRING),
    "names": ("p4 p7w p4\n", "p4 p7w p4"),
    "pin": ("0x8048100: W 0x7ffc00001008\n0x8048104: R 0x804a010\n#eof\n", "0x7ffc00001w 0x804a"),
    "lackey": ("==77== Lackey\n==77== Command: ./a 1 2 3\nI  08048ffe,5\n M 1ffefff8a8,8\n"
               " L 0804affc,4\n S 0804b000,1\n==77== Exit code: 0\n",
               "0x8048 0x8049 0x1ffefffw 0x804a 0x804bw"),
}

WAYS_TO_SAVE = {
    "as it is": str.encode,
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with a mark": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE with a mark": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 LE, no mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF and a DOS end mark": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "blank lines": lambda text: "\n \n" + text.replace("\n", " \n\t\n"),
    "comments": lambda text: "# 1 2 3\n" + text.replace("\n", " # 4 5 6\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "semicolons": lambda text: re.sub(r"(?m)^(?!==).*", lambda m: re.sub("[ ,]+", ";", m[0]), text),
    "trailing commas": lambda text: text.replace("\n", ",\n") + ",,\n",
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "Latin-1": lambda text: ("Übung 3\n" + text.replace(" ", "\xa0")).encode("latin-1"),
    "a title with a number": lambda text: "Homework 2: paging with 3 frames\n======\n" + text,
    "a Markdown block": lambda text: f"```text\n{text}```\n",
    "a label above": lambda text: "Reference string:\n" + text,
}


@functools.cache
def dumper():
    return build.ensure("build/input-dump")


def parse(content, *options, status=0):
    """Returns the parser's result, with its `format` and its `references` as a list in text."""
    # Looking for leaks would take most of each run, and the fuzzer does it.
    result = execute(dumper(), *options, "-", stdin=content, status=status,
                     env={"ASAN_OPTIONS": "detect_leaks=0"})
    heading, _, references = result.out.partition("\n")
    result.format, result.references = heading.split()[0], references.strip()
    return result


def refusal(content, *options):
    return parse(content, *options, status=2).err


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_every_form_survives_being_saved(way):
    for name, (text, expected) in FORMS.items():
        assert parse(WAYS_TO_SAVE[way](text)).references == expected, name


def test_upper_and_lower_case_are_alike():
    for text, expected in FORMS.values():
        assert parse(text.upper()).references.lower() == expected
        assert parse(text.lower()).references == expected
    mixed = parse("A b a B")
    assert mixed.references == "A B A B" and "same page" in mixed.err


@pytest.mark.parametrize("name", ["table", "rw", "ls", "pin", "lackey", "dinero", "symbols"])
def test_a_format_is_detected_or_named(name):
    text, expected = FORMS[name]
    assert parse(text).format == name
    assert parse(text, f"format={name}").references == expected


@pytest.mark.parametrize("text", [
    "7,0,1,2,0,3,0,4", "7; 0; 1; 2; 0; 3; 0; 4;", "7, 0, 1, 2, 0, 3, 0, 4.", "7,0,1, 2,0,3 ,0,4",
    "[7, 0, 1, 2, 0, 3, 0, 4]", "(7 0 1 2) (0 3 0 4)", "⟨7, 0, 1, 2, 0, 3, 0, 4⟩.",
    "[\n  7,\n  0,\n  1,\n  2,\n  0,\n  3,\n  0,\n  4\n]", '"7","0","1","2","0","3","0","4"',
    "int pages[8] = {7, 0, 1, 2, 0, 3, 0, 4};", "['7', '0', '1', '2', '0', '3', '0', '4']",
    "7 → 0 → 1 -> 2->0 → 3 → 0 → 4", "07 00 01 02 00 03 00 04", "7\u202f0\u20091 2\u200b 0 3 0 4",
    "Reference string: " + STRING, "REFERENCE STRING:7,0,1,2,0,3,0,4", "ω = " + STRING,
    "w = " + STRING, "Chaîne de références\xa0: " + STRING, "Строка обращений: " + STRING,
    "页面走向：７，0，1、2，0，3，0，4。", "سلسلة المراجع: 7، 0، 1، 2، 0، 3، 0، 4",
    "Exercise 3: " + STRING, "Exercise #3: " + STRING, "Frames = 3, string = " + STRING,
    "Reference string: 7 0 1 2 0\n3 0 4", "Frames: 3\nReference string: " + STRING,
    "Frames: 3\n" + STRING, "Date: 2024-03-01\n" + COLUMN, "Saved 2024-03-01 10:30\n" + COLUMN,
    "Exercise 3\n" + COLUMN, "3 frames\n" + COLUMN, "Problem 9.8 (a)\n" + STRING,
    "HW 3\n" + STRING, "Q3\n" + COLUMN, "第3题\n" + COLUMN, "Homework #3\n" + COLUMN,
    "page\n" + COLUMN, "p\n" + COLUMN, "sep=;\nSeite;\n" + COLUMN, "t1,t2,t3\n" + STRING,
    "Page reference string for question four\n7 0 1 2\n0 3 0 4",
    ",page\n" + "".join(f"{index},{page}\n" for index, page in enumerate(STRING.split())),
    '"Page number";"Time"\n' + "".join(f"{page};0.5\n" for page in STRING.split()),
    "第3题\n页面走向: 7 0 1 2 0 3 0 4".encode("gbk"),
    "# a long preamble\n" * 9000 + "Title\n" + STRING,
], ids=lambda text: ascii(text[:40]))
def test_a_string_as_people_write_it(text):
    assert parse(text).references == STRING


@pytest.mark.parametrize("text, options, expected", [
    ("3w 3W 3r 3R 3", [], "3w 3w 3 3 3"),
    ("|1|2 3||", [], "| 1 | 2 3 | |"),
    ("0 2 |\n1 3 |\n2 4 |\n", [], "0 2 | 1 3 | 2 4 |"),
    ("18446744073709551615 0 4294967296", [], "18446744073709551615 0 4294967296"),
    ("100,200,300", [], "100 200 300"),
    ("7,0,1,2\n100,200", [], "7 0 1 2 100 200"),
    ("Part A\nc a d b", [], "c a d b"),
    ("r w l s", [], "r w l s"),
    ("a w b", [], "a w b"),
    ("page write\n7 1\n0 0\n", [], "7w 0"),
    ("address,op\n0804a010,W\n", [], "0x804aw"),
    ("W 0x1000\nread 0x2fff\n", [], "0x1w 0x2"),
    ("deadbeef W\n", [], "0xdeadbw"),
    ("0x804a010 0x804b000w", [], "0x804a 0x804bw"),
    ("0x1f 0x20", ["page-size=16"], "0x1 0x2"),
    ("0x1f 0x20", ["format=list"], "0x1f 0x20"),
    ("0100, 0432, 0101w", ["format=addresses", "page-size=100"], "1 4 1w"),
    ("deadbeef\n1000w\nf\n", ["format=hex"], "0xdeadb 0x1w 0x0"),
    ("12 R\n13 W\n", ["format=table"], "12 13w"),
    ("12 R\n23 W\n", ["format=rw", "page-size=16"], "0x1 0x2w"),
    ("0,7\n1,0\n2,1\n", ["format=list"], "0 7 1 0 2 1"),
    (" S 0000000e,20\n", ["page-size=8"], "0x1w 0x2w 0x3w 0x4w"),
])
def test_meanings(text, options, expected):
    assert parse(text, *options).references == expected


@pytest.mark.parametrize("text, line, cause", [
    ("7 0\n1 2 -1\n", 2, "'-1' is negative"),
    ("7 −1", 1, "'-1' is negative"),
    ("1-5 7", 1, "range"),
    ("1–5 7", 1, "range"),
    ("Reference string: 7-0-1-2", 1, "range"),
    ("1 2 … 9", 1, "leaves pages out"),
    ("1 2 3...", 1, "leaves pages out"),
    ("1..9", 1, "leaves pages out"),
    ("7\n\n1.5\n", 3, "'1.5' is not a whole number"),
    ("7.0,1,2", 1, "not written like the first page"),
    ("512\n1.024\n", 2, "thousands"),
    ("512\n1'024\n", 2, "thousands"),
    ("512\n1,024\n7\n", 1, "thousands"),
    ("512\n1,234\n7\n", 2, "'1,234' could be one number"),
    ("512\n1\u202f234\n7\n", 2, "'1 234' could be one number"),
    ("1,234, 2,345, 17", 1, "could be one number"),
    ('7,"1,234",3', 1, "could be one number"),
    ("1 024 2 048 512", 1, "thousands"),
    ("7\n" * 40000 + "1,234\n", 40001, "could be one number"),
    ("7\n" * 40000 + "1 234\n", 40001, "could be one number"),
    ("1,5 2,5 3,25", 1, "pairs"),
    ("(7,0), (2,1)", 1, "pairs"),
    ("7 18446744073709551616", 1, "too large"),
    ("1 2\n3 4 99999999999999999999999", 2, "too large"),
    ("1. 7 0 1 2", 1, "number of an item"),
    ("1: 7 0 1 2", 1, "number of an item"),
    ("1) 7 0 1 2", 1, "number of an item"),
    ("[1] 7 0 1 2", 1, "number of an item"),
    ("0,7\n1,0\n2,1\n", 1, "index"),
    ("1 7 0 1 2\n2 0 3 0 4\n3 2\n", 1, "index"),
    ("7 0\n3 1\n7 1\n", 1, "columns"),
    ("Prozess;Seite;Zeit\n4;7;1\n4;0;1\n", 2, "names columns"),
    ("address\nNaN\n7000\n", 2, "'NaN' is not a page"),
    ("page\nNaN\n7\n", 2, "'NaN' is not a page"),
    ("7\n#VALUE!\n0\n", 2, "'#VALUE!' is not a page"),
    ("1 2 3 4 5 6 7 8\n7 0 1 2 0 3 0 4\n", 1, "times above a table"),
    ("8\n" + STRING, 1, "count or a title"),
    ("Frames: 3\n" + COLUMN, 1, "could be a title"),
    ("Frames: 3, 4\n" + STRING, 1, "could be a title"),
    ("Frames: 3, 4\n" + COLUMN, 1, "could be a title"),
    ("Reference string 7 0 1 2\n0 3 0 4", 1, "could be a title"),
    ("String: 7 0 1 2, frames: 3\n0 3 0 4", 1, "could be a title"),
    ("7 0 one 2\n0 3 0 4", 1, "'one' is not a page"),
    ("First: 7 0 1 2\nSecond: 3 0 4 2", 2, "'Second:' is not a page"),
    (STRING + "\nFaults 6\n", 2, "'Faults' is not a page"),
    ("7 O 1 2", 1, "'O' is a letter among numbers"),
    ("1O\n2\n3\n", 1, "'1O' is not a page"),
    ("a b 3", 1, "'3' is a number among letters"),
    ("a\n1\nf\n", 2, "number among letters"),
    ("7 r 0 w 1", 1, "as in 3w"),
    ("P1 P2 3", 1, "not written like the first page"),
    ("P1 P2\nP3 4", 2, "not written like the first page"),
    (" L 0804a010,4\n S 0804a010,513\n", 2, "limit of 512 bytes"),
    ("0 401a00\n2 401a00\n" + "1 0\n" * 20000 + "9 0\n", 20003, "should be 0"),
    ("3x 4", 1, "'3x' is not a page"),
    ("3ww", 1, "'3ww' is not a page"),
    ("7 * 3", 1, "'*' is not a page"),
    ("12 R\n13 W\n", 1, "page or an address"),
    ("0x1f 0x20", 1, "page or an address"),
    ("00401000\n00401004\n", 1, "--format hex"),
    ("c0001234\n10002000\n", 1, "--format hex"),
    ("10002000\n0804a010\n", 2, "--format hex"),
    ("0804a010 R\n0804a01g W\n", 2, "not in the format 'rw'"),
    ("0804a010 R\r\n0804a010 X\r\n", 2, "not in the format 'rw'"),
    ("0804a010 R\r\r0804a0", 3, "not in the format 'rw'"),
    ("0804a010 R\n10000000000000000 R\n", 2, "not in the format 'rw'"),
    ("I  ffffffffffffffff,2\n", 1, "past the last"),
    ("I  08048000,3\n L 0804a000,0\n", 2, "not in the format 'lackey'"),
    ("page,op\n7,R\n0,X\n", 3, "should be R or W"),
    ("page,op\n7,1\n", 2, "should be R or W"),
    ("time,page\n0,7\n1\n", 3, "2 columns"),
    ("Exercise 3\n", 1, "no references"),
    ("Frames: 3\n", 1, "no references"),
    ("some prose\n" * 500, 101, "no references"),
    ("7 0\n1\x002\n", 2, "binary"),
    ("7\n" * 40000 + "1\x002\n", 40001, "control character"),
    ("7 0 12".encode("utf-16")[:-1], 1, "not a page"),
], ids=lambda value: ascii(value[:30]) if isinstance(value, (str, bytes)) else None)
def test_what_is_doubtful_is_refused_with_line_and_cause(text, line, cause):
    message = refusal(text)
    assert message.startswith(f"standard input, line {line}: ") and cause in message


@pytest.mark.parametrize("content, cause", [
    (b"", "no references"), (b"\xef\xbb\xbf\n# nothing\n", "no references"),
    (b"| |", "no references"), (gzip.compress(b"1 2 3", mtime=0), "zcat"),
    (b"PK\x03\x04", "office document"), (b"{\\rtf1 7 0 1}", "RTF"), (b"\x7fELF", "a program"),
    (bytes(1000), "binary"), (random.Random(1).randbytes(1000), "binary"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_files_that_hold_no_string(content, cause):
    assert cause in refusal(content)


def test_what_is_skipped_or_assumed_is_said():
    assert parse(STRING).err == ""
    assert "line 2: skipped the heading 'Exercise 3'" in parse("\nExercise 3\n" + STRING).err
    assert "hexadecimal" in parse("10002000 R\n").err
    paged = parse(STRING, "page-size=4096")
    assert paged.references == STRING and "--page-size has no effect" in paged.err
    assert "--format addresses" in refusal("100 432 101", "page-size=100")


def test_limits_hold_exactly():
    text = "".join(f"{page}\n" for page in range(50000))
    assert parse(text, "count", "max-references=50000", "max-pages=50000").references == (
        "50000 50000")
    assert "line 50000: the input is over the limit of 49999 references" in refusal(
        text, "count", "max-references=49999")
    assert "line 50000: the input is over the limit of 49999 distinct pages" in refusal(
        text, "count", "max-pages=49999")

    assert parse("#" * 65536 + "\n7").references == "7"
    for long_line in ("#" * 70000, "7 # " + "8 " * 40000, "7" * 70000, "word " * 20000):
        assert "line 2: this line is over the limit of 65536" in refusal(f"\n{long_line}\n7")


@pytest.mark.parametrize("source, cause", [("yes 7", "over the limit"), ("yes text", "no refer"),
                                           ("cat /dev/zero", "line 1")])
def test_an_endless_input_is_refused_without_reading_it_all(source, cause):
    result = execute("sh", "-c", f'{source} | "$0" count max-references=100000 -', dumper(),
                     status=2)
    assert cause in result.err


@pytest.mark.parametrize("separator", [" ", ",", ", ", "\n", "\r\n", "\xa0", "，", "->", "mixed"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_long_strings_cross_buffers_intact(separator, encoding):
    generator = random.Random(separator + encoding)
    words = [str(generator.randrange(10 ** generator.choice([1, 3, 7, 19])))
             + generator.choice(["", "", "w"]) for _ in range(30000)]
    # A comment or a semicolon sends its line down the slow path, among lines on the fast one.
    choices = [" "] * 9 + [" ; ", "\n", " # 9\n", ", "] if separator == "mixed" else [separator]
    text = "".join(word + generator.choice(choices) for word in words[3:])
    text = "".join(word + choices[0] for word in words[:3]) + text
    assert parse(text.encode(encoding)).references.split() == words


def test_the_commands_use_it(tmp_path):
    file = tmp_path / "exam question.txt"
    file.write_bytes("Exercise 3\r\nString: 1, 2, 3, 1, 4, 2.\r\n".encode("utf-16"))
    result = faultline("sim", "--policy=lru", "--frames=3", "--json", "--file", file)
    assert json.loads(result.out)["faults"] == 5 and "Exercise 3" in result.err

    for arguments, cause in [(["--file", tmp_path / "absent"], "absent: cannot open"),
                             (["--file", tmp_path], "Is a directory"),
                             (["--format=excel", "1"], "choose from auto, list"),
                             (["gcc.trace"], "--file"), (["1", "2.5"], "'2.5' is not")]:
        result = faultline("sim", *arguments, status=2)
        assert cause in result.err and result.out == ""


@pytest.mark.parametrize("name, references, faults", [
    ("comma.txt", 20, 12), ("space.txt", 12, 10), ("letters.txt", 10, 8),
    ("ostep-addresses.txt", 11, 5), ("lirs.trace", 8, 6), ("course-rw.trace", 10, 8),
    ("course-ls.trace", 8, 5), ("pin.txt", 7, 5), ("lackey.txt", 13, 7)])
def test_published_formats(name, references, faults):
    file = shared_file(f"oracles/formats/{name}")
    result = faultline("sim", "--policy=lru", "--frames=3", "--json", "--file", file)
    report = json.loads(result.out)
    assert (report["references"], report["faults"]) == (references, faults)


@pytest.mark.parametrize("seed, rounds", [(1, 1500),
                                          pytest.param(2, 50000, marks=pytest.mark.long)])
def test_fuzzing(tmp_path, seed, rounds):
    fuzzer = build.ensure("build/input-fuzz")
    result = execute(fuzzer, seed, rounds, tmp_path / "case", timeout=3000)
    accepted, refused = map(int, re.findall(r"\d+", result.out))
    assert min(accepted, refused) > rounds / 10
