"""The stages of a fault: the function in which each begins, and what it is about to do."""

from __future__ import annotations

from collections.abc import Callable

import gdb

from . import fault, files, kernel, names, symbols, words, x86
from .paging import Entry


def _parameter(name: str) -> gdb.Value:
    return gdb.newest_frame().read_var(name)


def _frame(parameter: str = "page") -> kernel.Frame:
    return kernel.Frame(kernel.frame_number(_parameter(parameter)))


def _check() -> str:
    return "Check: is the address in an area that allows this, and where is its page?"


def _get_frame() -> str:
    memory, pool = kernel.memory(), kernel.Space(_parameter("space")).pool()
    if pool.size >= pool.capacity:
        state = f"the pool is full, with {words.count(pool.size, 'page')}, so one must go"
    elif memory.resident >= memory.limit or memory.free == 0:
        state = "no frame is free, so a page must go"
    elif not pool.has_limit:
        state = "the pool has no limit, so it takes a free one"
    else:
        state = f"{pool.size} of {pool.capacity} are in use, so there is a free one"
    return f"Get a frame: {state}."


def _choose_victim() -> str:
    return f"Choose a victim: the kernel asks {kernel.pools()[0].policy}; see `vm policy`."


def eviction() -> str:
    """Describes the call of `evict` in which the machine has stopped."""
    frame = _frame()
    users = kernel.mappings_by_frame()[frame.number]
    pids = [user.pid for user in users]
    whose = (f"processes {words.listing(pids)}" if len(pids) > 1
             else f"process {frame.owner()}")
    cached = files.by_frame().get(frame.number) if frame.is_of_file else None
    page = f"page {words.page(frame.page)} of {whose}" if users else f"the cached page of {cached}"
    victim = f"{page}, in frame {frame.number}"

    reason = kernel.pools()[0].reason
    why = {"policy": f", because {reason}" if reason else "",
           "released": ", which the policy has released",
           "buffer": ", from the buffer of free frames"}.get(symbols.text(_parameter("why")), "")
    if frame.is_dirty(users):
        place = f"back to the file {cached}" if cached else "to swap"
        return f"Write out: the victim is {victim}{why}. It is dirty, so it goes {place}."
    origin = (f"the same as in the file {cached}" if cached
              else "unchanged since it was filled" if frame.slot is None
              else f"the same as its copy in slot {frame.slot}")
    return f"Drop: the victim is {victim}{why}. It is {origin}, so nothing is written."


def _read_in() -> str:
    frame = _frame()
    return f"Read in: the disk copies swap slot {frame.slot} into frame {frame.number}."


def _read_file() -> str:
    return (f"Read in: the kernel copies a page of the file "
            f"{kernel.Area(_parameter('area')).file} into frame {_frame('frame').number}.")


def _fill_cache_page() -> str:
    page = files.by_frame()[_frame().number]
    source = "" if page.slot is None else f", from slot {page.slot} of the disk"
    return f"Read in: the page cache fills frame {page.frame} with the page of {page}{source}."


def _fill_with_zeros() -> str:
    return (f"Fill: the kernel writes zeros over frame {_frame('frame').number}, "
            "so that nothing shows of what it held before.")


def _copy() -> str:
    source, copy = ((int(_parameter(name)) - x86.KERNEL_BASE) >> 12 for name in ("from", "to"))
    return f"Copy: the kernel copies the shared frame {source} into frame {copy}."


def _map() -> str:
    frame = _frame()
    page = words.page(int(_parameter("address")))
    return f"Map: the PTE of page {page} is pointed at frame {frame.number}."


def _allow_writes() -> str:
    entry = Entry(int(_parameter("pte").dereference()))
    return f"Map: nobody else has frame {entry.number}, so its PTE just becomes writable."


def _refuse() -> str:
    it = fault.current()
    in_call = it and it.trap and not it.trap.error & fault.WAS_USER
    return (f"Refuse: the result is {_parameter('result')}, so the instruction is not retried, and "
            + ("the system call fails." if in_call else "the process gets a signal, which kills it "
               "unless it has a handler."))


def _out_of_memory() -> str:
    return "Out of memory: no frame and no slot is left, so the kernel kills a process."


STAGES: dict[str, Callable[[], str]] = {
    names.FAULT_HANDLE: _check,
    names.FRAME_GET: _get_frame,
    names.CHOOSE_VICTIM: _choose_victim,
    names.EVICT: eviction,
    names.READ_IN: _read_in,
    names.FILL_FROM_FILE: _read_file,
    names.FILL_CACHE_PAGE: _fill_cache_page,
    names.FILL_WITH_ZEROS: _fill_with_zeros,
    names.COPY_PAGE: _copy,
    names.PAGE_MAP: _map,
    names.ALLOW_WRITES: _allow_writes,
}

# These come after fault_take has returned.
FAILURES: dict[str, Callable[[], str]] = {
    names.REFUSE_ACCESS: _refuse,
    names.OUT_OF_MEMORY: _out_of_memory,
}
