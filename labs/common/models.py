"""What each policy must do under the strict host. These are solutions, so no starter has them."""

from __future__ import annotations

from collections import OrderedDict

from faultline_driver.lab.strict import CROWD, EVICT, LIMIT, PIN, REFER, REMOVE, RUN, State, Trial


class Page:
    accessed = dirty = False
    visits = 0  # how many more it can go unused for
    last_use = 0


Pool = OrderedDict[int, Page]  # from the front of the queue, or from the hand


def advance(pool: Pool) -> int:
    number = next(iter(pool))
    pool.move_to_end(number)
    return number


class Model:
    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.frames = trial.frames
        self.pools = [Pool() for _ in range(1 + trial.is_local)]
        self.times = [0, 0]
        self.pinned = 0

    def pool_of(self, number: int) -> Pool:
        return self.pools[number % len(self.pools)]

    def is_evictable(self, number: int) -> bool:
        return not self.pinned >> min(number, CROWD) & 1

    def clock_victim(self, pool: Pool) -> int:
        """Second chance evicts as a clock with one bit does."""
        while True:
            number = advance(pool)
            if self.is_evictable(number):
                page = pool[number]
                page.visits = (self.trial.parameter or 1) if page.accessed else page.visits - 1
                page.accessed = False
                if page.visits <= 0:
                    return number

    def enhanced_victim(self, pool: Pool) -> int:
        while True:
            for dirty in (False, True):
                for number in filter(self.is_evictable, (advance(pool) for _ in range(len(pool)))):
                    if not pool[number].accessed and pool[number].dirty == dirty:
                        return number
                    if dirty:
                        pool[number].accessed = False

    def evict(self, pool: Pool) -> bool:
        """Returns whether a page left."""
        victim = next(filter(self.is_evictable, pool), None)
        if victim is None:
            return False
        if self.trial.policy == "enhanced-clock":
            victim = self.enhanced_victim(pool)
        elif self.trial.policy != "working-set":
            victim = self.clock_victim(pool)
        del pool[victim]
        return True

    def refer(self, number: int, is_write: int) -> None:
        pool = self.pool_of(number)
        while number not in pool and len(pool) >= self.frames:
            if not self.evict(pool):
                return
        page = pool.setdefault(number, Page())
        if self.trial.policy == "working-set":
            pool.move_to_end(number)
        page.last_use = self.times[number % 2]
        page.accessed = True
        page.dirty |= bool(is_write)

    def let_run(self, owner: int, time: int) -> None:
        self.times[owner] += time
        pool = self.pool_of(owner)
        for number in list(filter(self.is_evictable, pool)):
            if self.times[number % 2] - pool[number].last_use >= self.trial.parameter:
                del pool[number]

    def state(self) -> State:
        pages = [each for pool in self.pools for each in pool.items()]
        kinds = [number for number, _ in pages], [number for number, page in pages if page.accessed]
        return [*(sum(1 << number for number in kind if number < CROWD) for kind in kinds),
                *(sum(number >= CROWD for number in kind) for kind in kinds)]


def run(trial: Trial) -> list[State]:
    model, states = Model(trial), []
    for kind, first, second in trial.events:
        numbers = range(CROWD, CROWD + trial.crowd) if first == CROWD else range(first, first + 1)
        if kind == REFER:
            for number in numbers:
                model.refer(number, second)
        elif kind == REMOVE:
            for number in numbers:
                model.pool_of(number).pop(number, None)
        elif kind == PIN:
            model.pinned = first
        elif kind == RUN:
            model.let_run(first, second)
        elif kind == EVICT:
            model.evict(model.pool_of(first))
        elif kind == LIMIT:
            model.frames = first
        states.append(model.state())
    return states
