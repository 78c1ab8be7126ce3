"""Measures a first visit to the site, each time in a new browser with an empty cache."""

import statistics
import sys
import tempfile

from site_visit import Visitor, served

VISITS = 3
LINK = "#policy=clock&frames=3&refs=7,0,1,2,0,3,0,4,2,3,0,3,2,1,2,0,1,7,0,1"
MOST_SECONDS, MOST_BYTES = 3, 5_000_000


def visit(url, sent):
    """Returns the seconds and the bytes until the table, and until the viewer."""
    with tempfile.TemporaryDirectory() as profile:
        page = Visitor(profile)
        try:
            sent.clear()
            page.start(url + LINK)
            assert page.tables()[0]
            page.wait_for_viewer()
            origin = page.evaluate("performance.timeOrigin") / 1000
            moments = [page.evaluate(f"performance.getEntriesByName('{mark}')[0].startTime") / 1000
                       for mark in ("table", "viewer")]
        finally:
            page.close()
    return [figure for moment in moments
            for figure in (moment, sum(size for time, size in sent if time < origin + moment))]


def main():
    sent = []
    with served(sent=sent) as url:
        figures = list(zip(*(visit(url, sent) for _ in range(VISITS))))
    for name, seconds, sizes in (("first table", *figures[:2]), ("viewer", *figures[2:])):
        print(f"{name:<12} median {statistics.median(seconds):.2f} s, "
              f"slowest {max(seconds):.2f} s, after {max(sizes) / 1e6:.2f} MB")
    if statistics.median(figures[0]) > MOST_SECONDS or max(figures[1]) > MOST_BYTES:
        sys.exit(f"the first table should take at most {MOST_SECONDS} s and {MOST_BYTES:,} bytes")


if __name__ == "__main__":
    main()
