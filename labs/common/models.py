"""What each policy must do under the strict host. These are solutions, so no starter has them."""

from __future__ import annotations

from faultline_driver.lab.strict import PIN, REFER, REMOVE, RUN, Trial


class Model:
    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.order: list[int] = []  # from the front of the queue, or from the hand
        self.accessed: set[int] = set()
        self.dirty: set[int] = set()
        self.visits: dict[int, int] = {}
        self.last_use: dict[int, int] = {}
        self.times = [0, 0]
        self.pinned = 0

    def is_evictable(self, page: int) -> bool:
        return not self.pinned >> page & 1

    def next_page(self) -> int:
        self.order.append(self.order.pop(0))
        return self.order[-1]

    def clock_victim(self) -> int:
        """Second chance evicts as a clock with one bit does."""
        while True:
            page = self.next_page()
            if self.is_evictable(page):
                used = page in self.accessed
                self.accessed.discard(page)
                self.visits[page] = (self.trial.parameter or 1) if used else self.visits[page] - 1
                if self.visits[page] <= 0:
                    return page

    def enhanced_victim(self) -> int:
        while True:
            for dirty in (False, True):
                for page in filter(self.is_evictable, (self.next_page() for _ in self.order[:])):
                    if page not in self.accessed and (page in self.dirty) == dirty:
                        return page
                    if dirty:
                        self.accessed.discard(page)

    def victim(self) -> int:
        if self.trial.policy == "working-set":
            return next(filter(self.is_evictable, self.order))
        return self.enhanced_victim() if "enhanced" in self.trial.policy else self.clock_victim()

    def remove(self, page: int) -> None:
        self.order.remove(page)
        self.accessed.discard(page)
        self.dirty.discard(page)

    def refer(self, page: int, is_write: int) -> None:
        if page not in self.order:
            if len(self.order) == self.trial.frames:
                if not any(map(self.is_evictable, self.order)):
                    return
                self.remove(self.victim())
            self.order.append(page)
            self.visits[page] = 0
        if self.trial.policy == "working-set":
            self.order.sort(key=lambda each: each == page)
        self.last_use[page] = self.times[page % 2]
        self.accessed.add(page)
        if is_write:
            self.dirty.add(page)

    def let_run(self, owner: int, time: int) -> None:
        self.times[owner] += time
        for page in list(filter(self.is_evictable, self.order)):
            if self.times[page % 2] - self.last_use[page] >= self.trial.parameter:
                self.remove(page)


def run(trial: Trial) -> list[list[int]]:
    model, states = Model(trial), []
    for kind, first, second in trial.events:
        if kind == REFER:
            model.refer(first, second)
        elif kind == PIN:
            model.pinned = first
        elif kind == REMOVE and first in model.order:
            model.remove(first)
        elif kind == RUN:
            model.let_run(first, second)
        states.append([sum(1 << page for page in pages) for pages in (model.order, model.accessed)])
    return states
