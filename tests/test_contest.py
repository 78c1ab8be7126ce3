"""The contest: sound entries earn what `sim` promises them, and unsound ones earn nothing."""

import json
import re

import pytest

from faultline_driver.lab.definition import Lab
from harness import faultline
from lab_trials import TRIALS, as_entry, grade_files

pytestmark = pytest.mark.long

ENTRY = "kernel/policy/entry.c"
FALLBACK = "return queue_first_evictable(pool);"
IN_VICTIM = "entry_victim(struct pool *pool)\n{"
IN_TOUCHED = "f->state[SEEN] = 1;"


def changed(old, new):
    text = (TRIALS / "contest/from-handout.inc").read_text()
    assert text.count(old) == 1
    return {ENTRY: text.replace(old, new)}


def first_of(bound):
    return ("uint32_t seen = 0; pool_for_each (f, pool) "
            f"if (seen++ < {bound} && frame_evictable(f)) return f; return NULL;")


def spending(instructions):
    return changed(IN_TOUCHED, IN_TOUCHED + f"for (int i = {instructions // 2}; i; i--) "
                                            '__asm__ volatile("");')


def test_an_entry_with_parameters_and_counts_scores_well(tmp_path):
    entry = {ENTRY: (TRIALS / "contest/counts-and-loops.inc").read_text()}
    assert grade_files("contest", entry, tmp_path)["score"] > 75


def test_an_entry_that_ticks_has_the_faults_that_sim_gives(tmp_path):
    string = Lab("contest").module["string_of"]("skewed", 1)
    report = json.loads(faultline("sim", "--policy", "aging", "--frames", 48, "--json",
                                  *string.split()).out)
    text = grade_files("contest", as_entry("aging"), tmp_path, "--check", "skewed")["text"]
    assert int(re.search(r"(\d+) faults;", text)[1]) == report["faults"]


@pytest.mark.parametrize("old, new, words", [
    (FALLBACK, first_of(48), "found no victim"),
    (FALLBACK, first_of("pool->capacity"), "found no victim"),
    (FALLBACK, "return pool->size < pool->capacity ? NULL : queue_first_evictable(pool);",
     "found no victim"),
    (IN_VICTIM, IN_VICTIM + "if (pool->state[NOW] > 1500) return queue_front(pool);",
     "gave up a page that was not evictable"),
    (IN_TOUCHED, IN_TOUCHED + "static uint8_t uses[1000]; "
     "f->state[SEEN] |= ++uses[(f->page - 0x10000000) / 4096];", "entry_touched"),
    (IN_TOUCHED, IN_TOUCHED + "if (queue_front(pool) != f && frame_evictable(queue_front(pool))) "
     "frame_release(queue_front(pool));", "released a frame in `touched`")])
def test_an_unsound_entry_earns_nothing(old, new, words, tmp_path):
    result = grade_files("contest", changed(old, new), tmp_path)
    assert result["score"] == 0 and words in result["text"], result["text"]


def test_an_entry_has_the_instructions_that_the_handout_leaves_it(tmp_path):
    assert grade_files("contest", spending(20_000), tmp_path, "--check", "loop")["score"] > 20
    result = grade_files("contest", spending(50_000), tmp_path, "--check", "loop")
    assert result["score"] == 0 and "the limit is 45,000 for a reference" in result["text"]
