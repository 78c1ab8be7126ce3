"""The simulator names the rule that a new policy breaks, or the line at which it goes wrong."""

import pytest

from faultline_driver import build
from harness import copy_tree, faultline

STRING = "1 2 3 2 4 1 5".split()

VICTIM = "struct frame *victim(struct pool *pool)"
HOOK = "void {}(struct pool *pool, struct frame *frame)".format

# By name: the hook that is wrong, its body, the reference, and the words that must be said.
MISTAKES = {
    "kept": ("removed", "", 5, "left the frame in pool->order"),
    "unlisted": ("loaded", "", 1, "did not put the frame in pool->order"),
    "twice": ("touched", "if (pool->size > 2 && frame->page == 1) queue_append(pool, frame);", 4,
              "left the links of pool->order damaged"),
    "lost": ("touched", "if (pool->size == 3) queue_remove(pool, frame);", 3,
             "left 2 frames in pool->order, but the pool has 3"),
    "early": ("touched", "if (pool->size == 2) frame_release(queue_front(pool));", 2,
              "released a frame"),
    "gone": ("victim", "struct frame *f = queue_front(pool); frame_release(f); return f;", 5,
             "returned a frame that is not in the pool"),
    "head": ("victim", "return (struct frame *)pool->order.previous->next;", 5,
             "used the head of pool->order as a frame"),
}

# These must name their line too.
CRASHES = {
    "null": ("victim", "pool->hand->state[0]++; return pool->hand;", 5, "used a null pointer"),
    "asks": ("victim", "return frame_accessed(pool->hand) ? queue_front(pool) : NULL;", 5,
             "used a null pointer"),
    "wraps": ("victim", "frame_clear_accessed((struct frame *)&pool->order); return NULL;", 5,
              "used the head of pool->order as a frame"),
    "wild": ("touched", "frame->state[1u << 30 | pool->size] = 1;", 1, "used a bad pointer"),
    "endless": ("victim", "while (frame_accessed(queue_front(pool))) {} return NULL;", 5,
                "does not return"),
}


def source(name, hook, body):
    hooks = {"loaded": "queue_append", "removed": "queue_remove", "victim": "queue_first_evictable",
             hook: hook}
    return ('#include "policy/queue.h"\n'
            '#pragma GCC diagnostic ignored "-Warray-bounds"\n'
            f"static {VICTIM if hook == 'victim' else HOOK(hook)}\n{{\n{body}\n}}\n"
            f'POLICY({name}) = {{.name = "{name}", '
            f"{', '.join(f'.{key} = {value}' for key, value in hooks.items())}}};\n")


@pytest.fixture
def tree(tmp_path):
    build.ensure(build.SIMULATOR)
    tree = copy_tree(tmp_path / "my tree")
    for name, (hook, body, _, _) in {**MISTAKES, **CRASHES}.items():
        (tree / f"kernel/policy/{name}.c").write_text(source(name, hook, body))
    (tree / "kernel/policy/late.c").write_text(source(
        "late", "touched", "if (pool_time(pool) == 29000) pool->mark->state[0]++;"))
    return tree


def test_each_mistake_is_named(tree):
    for name, (hook, _, reference, words) in {**MISTAKES, **CRASHES}.items():
        result = faultline("sim", "--policy", f"fifo,{name}", *STRING, tree=tree, status=125)
        assert result.out == ""
        assert f"policy {name}, at reference {reference}: `{hook}` {words}" in result.err
        assert (f"  in {hook} (kernel/policy/{name}.c:5)" in result.err) == (name in CRASHES)

    # Too late for each hook to be followed by a walk of the list.
    pages = " ".join(map(str, range(30_000)))
    result = faultline("sim", "--policy", "kept", "--frames", 20_000, "--file", "-", stdin=pages,
                       tree=tree, status=125)
    assert "at reference 20001: `removed` left the frame" in result.err

    # So late that the hooks run unchecked.
    result = faultline("sim", "--policy", "late", "--file", "-", stdin=pages, tree=tree, status=125)
    assert "at reference 29000: a hook used a null pointer" in result.err
    assert "kernel/policy/late.c:5" in result.err
