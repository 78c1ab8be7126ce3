"""The one reader of source lines, which `compare`, `explain` and backtraces share."""

import re

import pytest

from faultline_driver.events.sources import Program
from faultline_driver.symbols import Line, LineReader, ask_tool, symbolise
from harness import execute

pytestmark = pytest.mark.long


def test_code_in_a_header_of_another_folder(tmp_path):
    header, source = tmp_path / "my headers/fill.h", tmp_path / "source/main.c"
    for path, text in ((header, "static void fill(char *p) {\n *p = 1;\n}\n"),
                       (source, '#include "fill.h"\nchar c;\nint main(void) { fill(&c); }\n')):
        path.parent.mkdir()
        path.write_text(text)
    execute("i686-linux-gnu-gcc", "-static", "-g", "-Imy headers", "source/main.c", cwd=tmp_path)
    program = tmp_path / "a.out"
    fill, main = (re.search(rf"(\w+) . {name}\n", ask_tool("nm", program))[1]
                  for name in ("fill", "main"))

    assert symbolise(f"at [<{fill}>]", program) == f"at 0x{fill} fill ({header}:1)"
    with LineReader(program) as reader:
        assert Program(reader).place(f"0x{fill}") == "fill (fill.h:1)"
        assert reader.lines(0xffffffff) == reader.lines(16) == []
        assert reader.lines(int(main, 16)) == [Line("main", str(source), 3)]


@pytest.mark.parametrize("name", ["missing", "text"])
def test_a_file_that_is_no_program_has_no_lines(name, tmp_path):
    (tmp_path / "text").write_text("not ELF")
    with LineReader(tmp_path / name) as reader:
        assert reader.lines(0x8049000) == reader.lines(0x8049001) == []
