"""Breaks a copy of the kernel in classic ways, to show that the other tests would notice."""

import pytest

from harness import copy_tree, guest_program, run

# A break that loses data spares the program's own code and stack: with those damaged too, the
# program may loop for ever instead of saying what it found.
MAPPED = "({0} >= 0x40000000 && {0} < 0xbf800000)"

# The file, its text, the broken text, and the cases of programs/paging.c that must then fail.
BREAKS = {
    "no flush after clearing a bit": (
        "arch/pte.h", "pte_replace(pte, address, bits & ~bit);",
        f"if {MAPPED.format('address')} *pte = bits & ~bit; "
        "else pte_replace(pte, address, bits & ~bit);",
        ["a_cleared_accessed_bit_is_set_again", "pages_in_use_stay_in_memory"]),
    "the dirty bit is ignored": (
        "kernel/vm/page.c", "if (pte_dirty(pte))",
        f"if (pte_dirty(pte) && !(page->slot && {MAPPED.format('page->address')}))",
        ["a_dirty_page_is_written_again", "the_kernels_write_makes_a_page_dirty"]),
    "a clean page is written again": (
        "kernel/vm/evict.c", "was_dirty = page->dirty;", "was_dirty = page->dirty || page->slot;",
        ["a_clean_page_is_not_written_again"]),
}


@pytest.mark.long
@pytest.mark.parametrize("name", BREAKS)
def test_a_break_is_noticed(name, tmp_path):
    file, text, broken_text, cases = BREAKS[name]
    tree = copy_tree(tmp_path / "tree")
    source = (tree / file).read_text()
    assert source.count(text) == 1, f"{file} has changed; bring this break up to date"
    (tree / file).write_text(source.replace(text, broken_text))

    for case in cases:
        result = run("--frames", 32, guest_program("paging"), case, tree=tree, status=None)
        assert f"FAILED {case}, with status 1\n" in result.out, repr(result)
