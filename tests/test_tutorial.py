"""The tutorial's commands run, and print what it shows."""

import re
import shlex

import pytest

from debugger import debug
from harness import ROOT, copy_tree

EXCHANGE = re.compile(r"^(\$|\(gdb\)) (.*)\n((?:(?!\(gdb\) ).*\n)*)", re.MULTILINE)


def sessions():
    """Returns the arguments of each `faultline gdb`, with its commands and what each prints."""
    found = []
    for block in re.findall(r"^```text\n(.*?)^```$", (ROOT / "docs/tutorial.md").read_text(),
                            re.MULTILINE | re.DOTALL):
        for prompt, typed, shown in EXCHANGE.findall(block):
            if prompt == "$":
                words = shlex.split(typed)
                assert words[:2] == ["tools/faultline", "gdb"]
                found.append((words[2:], shown, []))
            elif typed != "quit":
                found[-1][2].append((typed, shown))
    assert found
    return found


def pattern_for(shown):
    """Frame numbers and addresses move as the code grows, so any will do. A bit must be right."""
    parts = re.split(r"(\.\.\.|0x[0-9a-f]{2,}|(?<![=x\d])\d+)", " ".join(shown.split()))
    pattern = "".join(re.escape(part) if index % 2 == 0 else ".*" if part == "..." else "[0-9a-fx]+"
                      for index, part in enumerate(parts))
    return pattern.replace(r"\ .*", ".*").replace(r".*\ ", ".*")


def follow(arguments, opening, steps, **options):
    gdb = debug(arguments, [typed for typed, _ in steps], status=0, **options)
    assert re.search(pattern_for(opening), gdb.start), gdb.start
    for index, (typed, shown) in enumerate(steps):
        seen = re.sub(r" at \S*/(?=(arch|kernel|user)/)", " at ", gdb[index])  # clang's paths
        assert re.search(pattern_for(shown), seen), f"(gdb) {typed}\n{gdb.raw[index]}"
    return gdb


@pytest.mark.parametrize("arguments, opening, steps", sessions())
def test_a_session(arguments, opening, steps):
    gdb = follow(arguments, opening, steps)
    if "--replay" in arguments:  # the reader picks the victim, so the hand must not give it away
        assert re.search(r"hand -> \d+ 2 ", gdb["vm policy"]) and "victim is page 4" in gdb[-1]


@pytest.mark.long
def test_every_session_with_clang(tmp_path):
    tree = copy_tree(tmp_path / "tree", built=False)
    for session in sessions():
        follow(*session, tree=tree, env={"COMPILER": "clang"})
    assert b"clang version" in (tree / "build/debug/kernel.elf").read_bytes()
