"""What the probe reports."""

from __future__ import annotations

from typing import NamedTuple

Values = dict[str, int]  # one line of its output


class Page(NamedTuple):
    """One page, as the kernel describes it."""

    page: int  # its address
    state: int
    number: int  # of its frame or its slot
    sharers: int
    writable: int
    dirty: int

    @property
    def untouched(self) -> bool:
        """Never touched, or dropped."""
        return self.state == 0

    @property
    def resident(self) -> bool:
        return self.state == 1

    @property
    def swapped(self) -> bool:
        return self.state == 2

    def __str__(self) -> str:
        sharers = f"{self.sharers} sharer{'s' * (self.sharers != 1)}"
        return (f"in slot {self.number}, with {sharers}" if self.swapped else
                f"in frame {self.number}, {'dirty' if self.dirty else 'clean'}, "
                f"{'' if self.writable else 'not '}writable, with {sharers}" if self.resident else
                "in no frame and no slot")


class Entry:
    """One page's entry in the real page table. It is 0 if there is no table."""

    _fields = ("page", "bits")

    def __init__(self, page: int, bits: int) -> None:
        self.page, self.bits = page, bits
        self.present, self.writable, self.user, self.accessed, self.dirty = (
            bool(bits >> bit & 1) for bit in (0, 1, 2, 5, 6))
        self.kind, self.frame = bits >> 9 & 7, bits >> 12

    def __str__(self) -> str:
        names = [name for name in ("present", "writable", "user", "accessed", "dirty")
                 if getattr(self, name)]
        return f"the PTE {self.bits:#010x} ({', '.join(names) or 'not present'})"
