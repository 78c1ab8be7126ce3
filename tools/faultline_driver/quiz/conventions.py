"""Each policy's rule in full, so that a question has one right answer."""

EMPTY_START = ("Memory starts empty, and free frames are filled from frame 0. Every fault counts, "
               "also one that fills a free frame. A new page takes the frame of its victim.")

RULES = {
    "fifo": "FIFO evicts the page that was loaded first.",
    "lifo": "LIFO evicts the page that was loaded last.",
    "lru": "LRU evicts the page that has gone unused longest.",
    "mru": "MRU evicts the page that was used last.",
    "opt": "OPT evicts the page whose next use is furthest ahead. Of the pages that are never used "
           "again, it evicts the least recently used.",
    "lfu": "LFU evicts the page with the fewest uses since it was last loaded. On a tie, it evicts "
           "the least recently used.",
    "mfu": "MFU evicts the page with the most uses since it was last loaded. On a tie, it evicts "
           "the least recently used.",
    "nru": "NRU evicts a page of the lowest class, where class = 2 x accessed + dirty. On a tie, "
           "it evicts the page that was loaded first.",
    "second-chance": "Second chance keeps the pages in a queue, in the order of loading. If the "
                     "front page has its accessed bit set, the bit is cleared and the page goes to "
                     "the back. Otherwise it is evicted.",
    "clock": "Clock moves a hand through the frames in order, and round again. It clears each "
             "accessed bit that is set, and evicts the first page whose bit is clear.",
    "enhanced-clock": "Enhanced clock moves a hand through the frames in order. One turn looks for "
                      "a page that is neither accessed nor dirty, and changes nothing. The next "
                      "looks for a dirty page that is not accessed, and clears each accessed bit "
                      "that it passes. These two turns repeat until a page is found.",
}

_LOAD_BIT = "Each reference sets its page's accessed bit, also the reference that loads the page."
_HAND = "The hand starts at frame 0, waits while the frames fill, and stops just after each victim."

# What more a whole string needs said.
STRING_RULES = {"second-chance": _LOAD_BIT, "clock": f"{_LOAD_BIT} {_HAND}"}

# The policies that suit each kind of question. The first four are set unless others are asked for.
_FOR_STRINGS = "fifo lru opt clock second-chance lifo mru lfu mfu".split()
POLICIES = {
    "count": _FOR_STRINGS,
    "table": _FOR_STRINGS,
    "victim": "lru nru second-chance clock enhanced-clock fifo lifo mru".split(),
    "belady": ["fifo"],
    "working-set": ["working-set"],
}
