"""Works out what the probe's pages should hold, as the checksums that it prints."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ...units import PAGE_SIZE

_WORDS = PAGE_SIZE // 4
_MASK = 0xffffffff


class _Contents(NamedTuple):
    """A page's first word, and what the others add to its checksum."""

    first: int = 0
    rest: int = 0

    def checksum(self) -> int:
        return (self.first + self.rest) & _MASK


@lru_cache(maxsize=None)
def _weights(power: int) -> int:
    return sum(int(index**power) * _weight(index) for index in range(1, _WORDS))


def _weight(index: int) -> int:
    """As in the probe. Neighbouring pages differ by 2**12 in each word, so they would look alike if
    the weights' total, with or without the first word's, were a multiple of 2**20."""
    return 2 * index + 1 + 2 * (index == 1)


class Memory:
    """That of one process. Pages are named by their addresses."""

    def __init__(self) -> None:
        self._private: dict[int, _Contents] = {}
        self._shown: dict[int, int] = {}  # which page of /dev/file it has at an address
        self._file: dict[int, _Contents] = {}  # as the steps leave it, in their written order
        self._origins: dict[int, int] = {}  # for each checksum, the page that had it

    def fork(self) -> Memory:
        child = Memory()
        child._private, child._shown = dict(self._private), dict(self._shown)
        child._file, child._origins = self._file, self._origins
        return child

    def clear(self, page: int) -> None:
        self._private.pop(page, None)
        self._shown.pop(page, None)

    def show_file(self, page: int, number: int) -> None:
        self._shown[page] = number

    def fill(self, page: int, data: bytes) -> None:
        self.clear(page)
        first, *others = (int.from_bytes(data[4 * index:4 * index + 4], "little") * _weight(index)
                          for index in range(_WORDS))
        self._private[page] = _Contents(first, sum(others))

    def store(self, page: int, key: int, is_whole: bool) -> None:
        pattern = (key + page) * _weights(0) + _weights(1)
        contents = _Contents(key + page, pattern if is_whole else self._contents(page).rest)
        home = self._file if page in self._shown else self._private
        home[self._shown.get(page, page)] = contents
        self._origins[contents.checksum()] = page

    def checksum(self, page: int) -> int:
        return self._contents(page).checksum()

    def describe(self, page: int, found: int, expected: int) -> str:
        origin = self._origins.get(found)
        holds = ("zeros" if found == 0 else
                 "the data of an older write, or of another process's" if origin == page else
                 f"the data of page {origin:#x}" if origin else "other data")
        return f"should hold {'what was put there' if expected else 'zeros'}, but holds {holds}"

    def _contents(self, page: int) -> _Contents:
        home = self._file if page in self._shown else self._private
        return home.get(self._shown.get(page, page), _Contents())
