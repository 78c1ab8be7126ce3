"""The pager project: its starter boots, right pagers score 100, and wrong ones lose points."""

import json

import pytest

from faultline_driver.lab.definition import Lab
from faultline_driver.lab.grader import Grader
from faultline_driver.lab.starter import starter_files
from harness import ROOT, faultline, make

pytestmark = pytest.mark.long

RECORDS = ROOT / "tests/labs/pager/records.inc"

# Each is the check that must fail, then a piece of records.inc and what takes its place.
MISTAKES = {
    "frame not zeroed": ("m1_zeros", "        zero_page(memory);\n",
                         "if (address < 0x10000000 || address >= STACK_FLOOR) zero_page(memory);"),
    "one page past the file": ("m1_files", "offset >= area->file.size", "offset > area->file.size"),
    "read past the file's end": ("m1_files", "min(area->file.size - (uint32_t)offset, PAGE_SIZE)",
                                 "address >= 0x10000000 ? PAGE_SIZE : "
                                 "min(area->file.size - (uint32_t)offset, PAGE_SIZE)"),
    "protection not flushed": (
        "m1_rights", "change(pte, record_of(pte), hidden_entry(record_of(pte)))",
        "*pte = (record_of(pte)->dirty = true, hidden_entry(record_of(pte)))"),
    "stack without a floor": ("m2_stack", " && address >= STACK_FLOOR", ""),
    "stack a page short": ("m2_stack", "address >= STACK_FLOOR", "address > STACK_FLOOR"),
    "any area grows": ("m2_stack", " && area->kind == AREA_STACK", ""),
    "limit ignored": ("m3_swap", " || (for_user && user_frames >= frame_limit)", ""),
    "kernel never evicts": ("m3_swap", "return get_frame(false);",
                            "return list_is_empty(&free_frames) ? NULL : get_frame(false);"),
    "stale slot trusted": ("m3_swap", "record->dirty |= pte_dirty(pte);",
                           "record->dirty |= pte_dirty(pte) && record->slot == NO_SLOT;"),
    "always written": ("m3_traffic", "record->dirty |= pte_dirty(pte);", "record->dirty = true;"),
    "stays dirty": ("m3_traffic", "victim->dirty = false;", ""),
    "full once no slot is free": ("m3_full", "steps = 2 * user_frames;",
                                  "steps = free_slot_count ? 2 * user_frames : 0;"),
    "taken slot leaves it clean": ("m3_full", "keeper->dirty = true;", ""),
    "swapped pages not counted": ("m3_full", "pages++;", "pages += *pte & BIT_PRESENT;"),
    "failed write ignored": ("m3_errors", "!transfer(victim, DISK_WRITE)",
                             "(transfer(victim, DISK_WRITE), false)"),
    "failed read ignored": ("m3_errors", "if (transfer(record, DISK_READ))",
                            "if (transfer(record, DISK_READ), true)"),
    "fifo": ("m4_clock", " && !take_accessed(record)", ""),
    "accessed bit not flushed": ("m4_clock", "pte_take_accessed(pte, record->address)",
                                 "__atomic_fetch_and(pte, ~BIT_ACCESSED, 0) >> 5 & 1"),
    "parent left writable": ("m5_sharing", "pte_forbid_writes(pte, address);\n"
                             "            pte_copy(copy, pte);", "*copy = *pte & ~BIT_WRITABLE;"),
    "last sharer copies": ("m5_sharing", " || record->references == 1))", "))"),
    "shared page mapped writable": ("m5_sharing", " && record->references == 1;", ";"),
    "thrashes when full": ("m3_full", " && !is_spared(record)", " && (is_spared(record), true)"),
    "leaver's dirty bit lost": ("m5_swapped", "    change(pte, record, 0);",
                                "*pte = 0; tlb_flush(record->address);"),
    "one sharer's accessed bit": (
        "m5_swapped", "each_entry(pte, record) record->accessed |= pte_take_accessed(",
        "each_entry(pte, record) record->accessed = pte_take_accessed("),
    "mapped while written": (
        "m6_races", "    if (victim->dirty && !transfer(victim, DISK_WRITE)) {",
        "bool was = victim->dirty, alone = victim->references == 1;"
        "if (was && alone && victim->address >> 28 == 1) each_entry(pte, victim)"
        "    *pte = physical_address(victim->memory).value | 7;"
        "bool worked = !was || transfer(victim, DISK_WRITE);"
        "each_entry(pte, victim) change(pte, victim, hidden_entry(victim));"
        "if (!worked) {"),
    "freed in transit": ("m6_races", "record->references > 0 || record->busy",
                         "record->references > 0"),
    "no wait for a transfer": ("m6_races", "if (record && record->busy) {", "if (false) {"),
    "no second look": ("m6_crowd", "if (record_of(pte) != record ||\n        (record && (",
                       "if ((false && ("),
    "slot leaked": ("m6_leaks", "free_slots[free_slot_count++] = record->slot;", "{}"),
    "leaked if it left in transit": ("m6_leaks", "    free_if_unused(victim);",
                                     "if (victim->slot == NO_SLOT) free_if_unused(victim);"),
    "frame leaked on a second look": ("m6_leaks", "kernel_page_free(memory);\n        return F",
                                      "return F"),
    "failed fork leaks": ("m6_leaks", "            space_destroy(child);\n", ""),
    "failed fork goes on": ("m6_leaks", "if (!copy)\n            return false;",
                            "if (!copy) continue;"),
    "a frame too many": ("m3_swap", "user_frames >= frame_limit", "user_frames > frame_limit"),
    "directory leaked": ("m6_leaks", "kernel_page_free(space->directory);", ""),
    "areas leaked": ("m6_leaks", "area_remove(area);", "list_remove(&area->link);"),
}


def grade_records(folder, old="", new="", only=None):
    lab, text = Lab("pager"), RECORDS.read_text()
    assert not old or text.count(old) == 1
    files = {path: text for path, text in starter_files(lab).items()
             if path.endswith(("area.c", "pager.h"))}
    (folder / "kernel/vm").mkdir(parents=True)
    for path, text in {**files, "kernel/vm/pager.c": text.replace(old, new)}.items():
        (folder / path).write_text(text)
    result = Grader(lab, only=only).grade(folder)
    assert not result.problem
    return result


def test_the_starter_boots_scores_0_and_with_our_pager_scores_100(tmp_path):
    def score(*options):
        faultline("lab", "grade", "pager", tree, "--json", tmp_path / "results.json", *options)
        return json.loads((tmp_path / "results.json").read_text())

    tree = tmp_path / "tree"
    faultline("lab", "start", "pager", tree)
    assert (tree / "DESIGN.md").exists()
    assert not [path for path in tree.rglob("*.[ch]") if "copy_on_write(" in path.read_text()
                or "clock_victim" in path.read_text()]
    make("-j2", "WERROR=1", tree=tree)
    assert "verified" in faultline("run", "--disk", "ssd", "fork", 6, 1, 50, tree=tree).out
    (tree / "kernel/vm/vm.h").write_text("#error the grader must use its own\n")
    first = score()
    assert first["score"] == 0 and "compile" not in first["output"]
    faultline("lab", "solve", "pager", tree)
    assert score("--seed", 2)["score"] == 100


def test_a_pager_of_another_shape_scores_100(tmp_path):
    assert [mark.text for mark in grade_records(tmp_path).marks if not mark.score] == []


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_fails_its_check(mistake, tmp_path):
    check, old, new = MISTAKES[mistake]
    assert grade_records(tmp_path, old, new, [check]).score == 0
