"""The policies as a textbook words them: slow, and with no code in common with kernel/policy/.

`MODELS[name](frames, string, **parameters).run()` returns the victims and the write-backs.
"""


class Page:
    def __init__(self, name, now):
        self.name = name
        self.loaded = self.used = self.stamp = now
        self.uses = self.counter = 0
        self.accessed = self.dirty = self.ticked = False


class Model:
    """`self.frames` is the textbook's column of frames, and `self.hand` an index into it."""

    def __init__(self, capacity, string, load_bit=1, tie=2, **parameters):
        self.capacity, self.string, self.load_bit = capacity, string, load_bit
        self.tie_rule, self.first_time = tie, 1
        self.__dict__.update(parameters)
        self.frames, self.victims, self.lifetime_uses = [], [], {}
        self.hand = self.now = self.writebacks = self.last_fault = 0

    def start(self, rows, hand, now):
        """Takes the rows of a table, in order of frame."""
        for row in rows:
            page = Page(row["page"], row["loaded"])
            page.used = page.stamp = row["used"]
            page.accessed, page.dirty = row["accessed"], row["dirty"]
            self.frames.append(page)
        self.hand, self.now, self.first_time = hand, now - 1, now
        return self

    def tie(self, page):
        return [page.loaded, self.frames.index(page), page.used][self.tie_rule]

    def run(self):
        for word in self.string:
            if word == "|":
                self.tick()
                continue
            self.now += 1
            self.leaving = []
            self.reference(word.rstrip("w"), word.endswith("w"))
            self.victims += sorted(self.leaving, key=int)
        return self.victims, self.writebacks

    def reference(self, name, is_write):
        page = next((page for page in self.frames if page.name == name), None)
        if page:
            page.accessed = True
        else:
            self.fault()
            page = self.load(name)
        page.used, page.uses, page.dirty = self.now, page.uses + 1, page.dirty or is_write
        self.lifetime_uses[name] = self.lifetime_uses.get(name, 0) + 1
        self.after_reference()

    def load(self, name):
        page = Page(name, self.now)
        page.accessed = bool(self.load_bit)
        if len(self.frames) < self.capacity:
            self.frames.append(page)
        else:
            index = self.frames.index(self.victim())
            self.note_eviction(self.frames[index])
            self.frames[index] = page
            self.hand = (index + 1) % self.capacity
        return page

    def note_eviction(self, page):
        self.leaving.append(page.name)
        self.writebacks += page.dirty

    def release(self, pages):
        for page in pages:
            self.note_eviction(page)
            self.frames.remove(page)

    def from_hand(self):
        return self.frames[self.hand:] + self.frames[:self.hand]

    def victim(self):
        return min(self.frames, key=self.rank)

    def tick(self):
        pass

    def fault(self):
        pass

    def after_reference(self):
        pass


def ranked(rank):
    return type("Ranked", (Model,), {"rank": staticmethod(rank)})


class Lfu(Model):
    def rank(self, page):
        return page.uses, self.tie(page)


class Mfu(Model):
    def rank(self, page):
        return -page.uses, self.tie(page)


class SecondChance(Model):
    def victim(self):
        queue = sorted(self.frames, key=lambda page: page.loaded)
        for turn, page in enumerate(queue * 2):
            if not page.accessed:
                return page
            page.accessed, page.loaded = False, self.now - 0.5 + turn / 1000


class PerfectLfu(Model):
    def rank(self, page):
        return self.lifetime_uses[page.name], self.tie(page)


class Opt(Model):
    def rank(self, page):
        future = [word.rstrip("w") for word in self.string if word != "|"]
        future = future[self.now - self.first_time + 1:]
        return -future.index(page.name) if page.name in future else -len(future), page.used


class Nru(Model):
    def rank(self, page):
        return page.accessed, page.dirty, page.loaded

    def tick(self):
        for page in self.frames:
            page.accessed = False


class Aging(Model):
    bits = 8

    def rank(self, page):
        return not page.ticked, page.counter, self.tie(page)

    def tick(self):
        for page in self.frames:
            page.counter = page.counter // 2 + page.accessed * 2 ** (self.bits - 1)
            page.accessed, page.ticked = False, True


class Clock(Model):
    """Nth chance: an accessed page gets `bits` more visits."""

    bits = 1

    def victim(self):
        while True:
            for page in self.from_hand():
                page.counter = self.bits if page.accessed else max(page.counter - 1, 0)
                page.accessed = False
                if page.counter == 0:
                    return page


class EnhancedClock(Model):
    def victim(self):
        while True:
            for page in self.from_hand():
                if not page.accessed and not page.dirty:
                    return page
            for page in self.from_hand():
                if not page.accessed and page.dirty:
                    return page
                page.accessed = False


class WorkingSet(Model):
    def start(self, rows, hand, now):
        """A page whose accessed bit is set is in use now."""
        super().start(rows, hand, now)
        for page in self.frames:
            page.stamp, page.used = page.used, now if page.accessed else page.used
        return self

    def rank(self, page):
        return page.used, page.stamp

    def reference(self, name, is_write):
        super().reference(name, is_write)
        next(page for page in self.frames if page.name == name).stamp = self.now

    def after_reference(self):
        self.release([page for page in self.frames if page.used <= self.now - self.window])


class Pff(Model):
    def rank(self, page):
        return page.used

    def fault(self):
        if self.now - self.last_fault > self.threshold:
            self.release([page for page in self.frames if page.used < self.last_fault])
        self.last_fault = self.now


class WsClock(Model):
    def victim(self):
        cleaned = []
        for page in self.from_hand():
            if page.accessed:
                page.accessed, page.stamp = False, self.now
            elif self.now - page.stamp >= self.window:
                if not page.dirty:
                    return page
                page.dirty = False
                self.writebacks += 1
                cleaned.append(page)
        return cleaned[0] if cleaned else min(self.from_hand(), key=lambda page: page.stamp)


MODELS = {
    "fifo": ranked(lambda page: page.loaded),
    "lifo": ranked(lambda page: -page.loaded),
    "lru": ranked(lambda page: page.used),
    "mru": ranked(lambda page: -page.used),
    "lfu": Lfu,
    "mfu": Mfu,
    "lfu-perfect": PerfectLfu,
    "opt": Opt,
    "nru": Nru,
    "aging": Aging,
    "clock": Clock,
    "second-chance": SecondChance,
    "enhanced-clock": EnhancedClock,
    "working-set": WorkingSet,
    "pff": Pff,
    "wsclock": WsClock,
}
