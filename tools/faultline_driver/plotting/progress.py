"""Runs a figure's measurements on every core, with a progress bar if stderr is a terminal."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

_REFRESH_SECONDS = 0.25  # work that ends sooner shows no bar
_BAR_WIDTH = 24
_ERASE_LINE = "\r\033[K"


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _show(text: str) -> None:
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        sys.stderr.write(_ERASE_LINE + text[:shutil.get_terminal_size().columns - 1])
        sys.stderr.flush()


def _bar(label: str, done: int, total: int, seconds: float) -> str:
    bar = "#" * (_BAR_WIDTH * done // total)
    return f"{label} [{bar:.<{_BAR_WIDTH}}] {done}/{total}, {seconds:.0f} s"


def run_jobs(label: str, work: Callable[[Job], Result], jobs: Sequence[Job],
             stop: Callable[[], None] = lambda: None) -> list[Result]:
    """Returns `work(job)` for each job, in order. The first exception ends the work.

    The jobs run in threads, so each should spend its time waiting for another process.
    At the end, `stop` is called, to end any job that still runs.
    """
    start = time.monotonic()
    pool = ThreadPoolExecutor(_cores())
    try:
        futures = [pool.submit(work, job) for job in jobs]
        while True:
            done, pending = wait(futures, _REFRESH_SECONDS)
            for future in done:
                future.result()
            if not pending:
                return [future.result() for future in futures]
            _show(_bar(label, len(done), len(jobs), time.monotonic() - start))
    finally:
        _show("")
        stop()
        pool.shutdown(cancel_futures=True)
