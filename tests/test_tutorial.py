"""The tutorial's commands run, and print what it shows."""

import re
import shlex

import pytest

from debugger import debug
from harness import ROOT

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


def follow(arguments, opening, steps, tree=ROOT):
    gdb = debug(arguments, [typed for typed, _ in steps], tree, status=0)
    assert re.search(pattern_for(opening), gdb.start), gdb.start
    for index, (typed, shown) in enumerate(steps):
        assert re.search(pattern_for(shown), gdb[index]), f"(gdb) {typed}\n{gdb.raw[index]}"


@pytest.mark.parametrize("arguments, opening, steps", sessions())
def test_a_session(arguments, opening, steps):
    follow(arguments, opening, steps)
