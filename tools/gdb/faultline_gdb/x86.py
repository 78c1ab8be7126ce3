"""Addresses and the bits of a page-table entry, from arch/layout.h and arch/pte.h."""

from __future__ import annotations

USER_START = 0x00010000
KERNEL_BASE = 0xc0000000
STACK_FLOOR = KERNEL_BASE - (8 << 20)

PAGE_SIZE = 4096
TABLE_ENTRIES = 1024
TABLE_SPAN = PAGE_SIZE * TABLE_ENTRIES
ENTRY_SIZE = 4

PRESENT, WRITABLE, USER, WRITE_THROUGH, UNCACHED, ACCESSED, DIRTY, LARGE, GLOBAL = (
    1 << bit for bit in range(9))


def kind_of(bits: int) -> int:
    """Returns the enum pte_kind that the kernel keeps in bits 9 to 11, which the MMU ignores."""
    return bits >> 9 & 7


def page_of(address: int) -> int:
    return address - address % PAGE_SIZE


def directory_index(address: int) -> int:
    return address // TABLE_SPAN


def table_index(address: int) -> int:
    return address // PAGE_SIZE % TABLE_ENTRIES
