"""Milestone 2: the stack."""

from __future__ import annotations

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, SIGSEGV
from faultline_driver.units import MIB, PAGE_SIZE

from .steps import (INSTRUCTIONS, STACK_FLOOR, STACK_TOP, Fault, absent, dies, expect_fault,
                    kernel_writes, start)


def m2_stack(bench: Bench) -> None:
    """The stack grows to its limit, and nothing else grows."""
    script = start(bench)
    deep = STACK_TOP - bench.random.randrange(300, 600) * PAGE_SIZE
    script.write(deep, 1)
    script.expect_entry(deep + PAGE_SIZE, 4, absent, "was never touched, but is present.")
    script.read(deep, 3)
    kernel_writes(script, deep - MIB + 100)
    dies(script, SIGSEGV, STACK_FLOOR - PAGE_SIZE, "which is below STACK_FLOOR")
    with script.child(0, "A child grew its stack down to STACK_FLOOR."):
        script.read(STACK_FLOOR, 1)
        script.read(deep, 1)
    script.wait()
    script.write(STACK_FLOOR, 1)
    dies(script, SIGSEGV, STACK_FLOOR - PAGE_SIZE, "which is below STACK_FLOOR", writes=True)
    dies(script, SIGSEGV, BASE - PAGE_SIZE, "just below an area that is no stack")

    script.unmap(STACK_FLOOR, 512)  # the stack may grow again, as far as the next area below
    script.map(STACK_FLOOR + MIB, 1)
    script.map_file(STACK_FLOOR + MIB // 2, 1)
    dies(script, SIGSEGV, STACK_FLOOR + MIB - PAGE_SIZE, "just below an area that is no stack")
    expect_fault(script, STACK_FLOOR + MIB // 2 - 1, Fault.UNMAPPED)
    script.unmap(deep, 1)
    script.holds(deep, 1, b"")
    script.write(STACK_FLOOR + MIB + PAGE_SIZE, 1)
    script.read(STACK_FLOOR + MIB, 3)
    script.read(deep, 1, "It is in a hole in the stack, so the part above should grow.")
    script.run(INSTRUCTIONS)
