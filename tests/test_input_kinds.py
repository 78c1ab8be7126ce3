"""Exercises as courses set them: each is read right, or the refusal's advice makes it so."""

import json
import re

import pytest

from harness import ROOT, faultline
from replays import simulate
from test_input import parse, refusal

INPUTS = ROOT / "tests/inputs"
STRING = "5 1 2 5 0 1 5 2 0 1"


def first_advice(message):
    option, value = re.search(r"--(format|columns|skip|page-size) (\S+)", message).groups()
    return option, value.replace("4K", "4096")


@pytest.mark.parametrize("name, faults", [
    ("digits.txt", 5), ("digits-leading-zero.txt", 5), ("letters.txt", 6), ("decimal-rw.txt", 2),
    ("labelled-addresses.txt", 3), ("address-column.csv", 3), ("letter-operations.txt", 3),
    ("dinero.din", 2), ("h-suffix.txt", 2), ("named-pages.txt", 3), ("page-id.csv", 3),
    ("extra-column.csv", 2), ("blank-operation.csv", 3)])
def test_files_that_need_no_option(name, faults):
    assert simulate("--policy=lru", f"--file={INPUTS / name}")["faults"] == faults


@pytest.mark.parametrize("name, faults", [
    ("settings-line.txt", 8), ("settings-lines.txt", 8), ("pairs.txt", 3), ("pid-address.txt", 3)])
def test_following_the_advice_of_the_command(name, faults):
    words = ["sim", "--policy=lru", "--json", "--file", INPUTS / name]
    advice = re.findall(r"(--\S+) ([\w,]*\w)", faultline(*words, status=2).err)
    option = advice[-1] if name == "pid-address.txt" else advice[0]  # its numbers are addresses
    assert json.loads(faultline(*words, *option).out)["faults"] == faults


@pytest.mark.parametrize("name", ["accessed-bits.txt", "accessed-bits-packed.txt"])
def test_vectors_of_bits(name):
    assert first_advice(refusal((INPUTS / name).read_text())) == ("format", "bits")
    final = simulate("--policy=aging", "--format=bits", f"--file={INPUTS / name}")["final"]
    assert {frame["page"]: f"{frame['state']['counter']:08b}" for frame in final} == {
        "0": "01010000", "1": "01100000", "2": "10110000"}


@pytest.mark.parametrize("text, expected, note", [
    ("Reference string: 70120304", "7 0 1 2 0 3 0 4", "each digit"),
    ("Exercise 3\n701w2.\n", "7 0 1w 2", "each digit"),
    ("7012030423032120170170120", " ".join("7012030423032120170170120"), "each digit"),
    ('String = "abcabd"', "a b c a b d", "each letter"),
    ("Frames = 3, string = 7 0 1", "7 0 1", "label 'Frames = 3, string ='"),
    ("Pages: P1, P2, P1", "P1 P2 P1", "label"),
    ("Week 3\nP1\nP2\np1\n", "P1 P2 P1", "heading"),
    ("P4", "P4", ""),
    ("A1 B1 A1", "A1 B1 A1", ""),
    ("R1 W2 R1", "1 2w 1", ""),
    ("1:6 2:6w 1:6", "1:6 2:6w 1:6", "a process and then its page"),
    ("P1:6, P2:6", "P1:6 P2:6", "a process and then its page"),
    ("7 r 0 w 1 r", "7 0w 1", "page,op"),
    ("(A, R), (B, W).", "A Bw", "page,op"),
    ("read 7\nwrite 0\n", "7 0w", "op,page"),
    ("1 read, 2 write, 1 read", "1 2w 1", "page,op"),
    ("1 6 R\n2 6 W\n1 6 R\n", "1:6 2:6w 1:6", "process,page,op"),
    ("P1 R 0x7000\nP2 W 0x7000\nP1 R 0x8000\n", "P1:0x7 P2:0x7w P1:0x8", "process,op,hex"),
    ("10 R 0x7000\n20 W 0x7000\n30 R 0x8000\n", "0x7 0x7w 0x8", "skip,op,hex"),
    ("134512640 R\n134516736 W\n", "32840 32841w", "in decimal"),
    ("0 401a00 4\n1 7ff010 8\n", "0x401 0x7ffw", "Dinero"),
    ("2362H 1565H 25A5H", "0x2 0x1 0x2", "addresses"),
    ("逻辑地址：5000，9000", "1 2", "addresses"),
    ("Virtual addresses\n5000\n9000\n", "1 2", "addresses"),
    ("An address space of 8 pages\n1 2 3 1\n", "1 2 3 1", "heading"),
    ("OSTEP addresses\n1\n0\n7\n", "1 0 7", "heading"),
    ("Pages, in order\n5 9 6\n", "5 9 6", "heading"),
    ("Load test\n4 2\n9\n", "4 2 9", "heading"),
    ("4 1 9\n6 4 6\n4 2 5\n3 7 4\n", "4 1 9 6 4 6 4 2 5 3 7 4", ""),
    ("195862,36671,761419", "195862 36671 761419", ""),
    ("e w d c w r", "e w d c w r", ""),
    ("pid,page\n1.0,4.0\n", "1:4", "heading"),
    ("page\n4.0\n7.0\n", "4 7", "heading"),
    ("[4.0, 7.0, 4.0]", "4 7 4", ""),
    ("Step,Virtual Page,Access Type\n1,4,Read\n2,7,Write\n", "4 7w", "heading"),
    ("\tpageId\tkind\n0\t4\tR\n1\t7\tW\n", "4 7w", "heading"),
    ('comment,page\n"a, b",4\n,7\n', "4 7", "left out the column 'comment'"),
    ("time,page,op\n1,4,R\n2,,\n3,7,W\n", "4 7w", "line 3: left out this row"),
    ("page op\n4 R\n9\n7 W\n", "4 9 7w", "heading"),
    ("Page #,Write?\n4,no\n7,yes\n", "4 7w", "heading"),
    ("| page | op |\n|---|---|\n| 4 | R |\n| 7 | W |\n", "4 7w", "heading"),
    ("reference,page,page fault\n1,4,yes\n2,4,no\n", "4 4", "left out the column 'page fault'"),
    ("pid,op,address\n1,R,0x7000\n2,W,0x7000\n", "1:0x7 2:0x7w", "heading"),
    ("addr;op\n5000;W\n9000;R\n", "1w 2", "addresses"),
], ids=lambda value: ascii(value[:24]))
def test_what_is_read_and_what_is_said(text, expected, note):
    result = parse(text)
    assert result.references == expected and note in result.err


@pytest.mark.parametrize("text, expected", [
    (f"3\n{STRING}", STRING),
    (f"# frames, length\n3 10\n\n{STRING}\n", STRING),
    ("3\n10\n" + STRING.replace(" ", "\n"), STRING),
    (f"Frames: 3, 4\n{STRING}", STRING),
    ("1 2 3 4 5 6 7 8\n7 0 1 2 0 3 0 4\n", "7 0 1 2 0 3 0 4"),
    ("70120 30423\n032", "7 0 1 2 0 3 0 4 2 3 0 3 2"),
    ("1 6, 2 6, 1 8", "1:6 2:6 1:8"),
    ("<1,6> <2,6>", "1:6 2:6"),
    ("(1, 6)\n(2, 6)\n(1, 8)\n", "1:6 2:6 1:8"),
    ("1,6\n2,6\n1,6\n", "1:6 2:6 1:6"),
    ("(1, 6, 0), (2, 6, 1)", "1:6 2:6w"),
    ("1 5000\n2 5100\n1 5200\n", "1:1 2:1 1:1"),
    ("(1, 5000), (2, 9000)", "1:1 2:2"),
    ("0,5000\n1,9000\n2,300\n", "1 2 0"),
    ("0,7\n1,0\n2,1\n", "7 0 1"),
    ("12 R\n13 W\n", "12 13w"),
    ("1 6 R\n1 7 R\n2 6 W\n", "1:6 1:7 2:6w"),
    ("1 401a00\n2 7ff010\n", "0x401w 0x7ff"),
    ("Page size: 4K\nAddresses: 5000, 9000", "1 2"),
    ("0x1f 0x20", "0x1f 0x20"),
    ("1 0\n0 1\n1 1\n", "0 | 1 | 0 1 |"),
], ids=lambda value: ascii(value[:24]))
def test_the_first_advice_gives_the_right_string(text, expected):
    assert parse(text, "=".join(first_advice(refusal(text)))).references == expected


@pytest.mark.parametrize("text, columns, expected", [
    ("Prozess;Seite;Zeit\n4;7;1\n5;7;1\n", "page=Seite,process=prozess", "4:7 5:7"),
    ("Seite;Art;Notiz\n4;R;a b\n7;W;\n", "page=1", "4 7w"),
    ("from page,to page\n1,2\n3,4\n", "page=to page", "2 4"),
    ("page,op\n7,1\n4,0\n", "write=op", "7w 4"),
    ("x,y\n1,5000\n1,9000\n", "skip,address", "1 2"),
])
def test_the_user_names_the_columns(text, columns, expected):
    assert "--columns" in refusal(text)
    assert parse(text, f"columns={columns}").references == expected


@pytest.mark.parametrize("columns, cause", [
    ("page=Seite", "no column has the name 'Seite'"), ("pgae", "choose from skip, page"),
    ("skip,op", "must name one column"), ("page,page", "only one column"),
    ("page=a,op", "'op' lacks a column")])
def test_mistakes_in_naming_columns(columns, cause):
    assert cause in refusal("a,b\n1,2\n", f"columns={columns}")


@pytest.mark.parametrize("text", [
    (INPUTS / "state-table.txt").read_text(), (INPUTS / "state-table.md").read_text(),
    "Page Loaded Last ref. R M\n0 126 280 1 0\n1 230 265 0 1\n", "page,frame\n0,3\n1,7\n",
    "6 0 41 97 1 0\n4 1 58 90 0 1\n9 2 17 95 1 1\n"])
def test_a_table_of_pages_in_memory_is_sent_to_start(text):
    assert "--start FILE" in refusal(text)
