"""The checks of the demand-paging lab."""

from __future__ import annotations

from itertools import product

from faultline_driver.lab.bench import Bench
from faultline_driver.lab.probe import BASE, READ_ONLY, SIGBUS, SIGKILL, SIGSEGV, Script
from faultline_driver.lab.verdict import Wrong
from faultline_driver.units import MIB, PAGE_SIZE

TABLE_SPAN = 4 * MIB
STACK_TOP = 0xc0000000
STACK_FLOOR = STACK_TOP - 8 * MIB
MPROTECT, PIPE, ENOMEM, EFAULT = 125, 42, 2**32 - 12, 2**32 - 14
PRESENT, WRITABLE, USER, ACCESSED, DIRTY = 1, 2, 4, 0x20, 0x40
ANONYMOUS, FILE, HEAP, STACK = range(4)  # enum area_kind

# As in kernel.c.
DEMAND, TRANSLATE = 0x101b, 0x101c
LAST_ENTRY, SET_FILE, MAP, DROP, SET_FLOOR, FALSE_TRACES, FILL_MEMORY = range(7)
REFUSED, IS_WRITE, AREA_PAGES, HAS_STORE = 1, 1 << 12, 24, 1 << 30
FILE_BYTES = bytes(0 if i % PAGE_SIZE == 1 else 1 + i % 251 for i in range(20 * PAGE_SIZE))


def new_script(bench: Bench) -> Script:
    return Script(bench, "--policy", "fifo", memory=8 * MIB)


def arrange(script: Script, request: int, first: int, second: int = 0) -> None:
    script.call(DEMAND, (request, first, second), 0, "Preparing this check gave {answer}.")


def map_file(script: Script, address: int, size: int, skipped: int = 0) -> int:
    """Returns how many pages of the new area have bytes of the file."""
    data = FILE_BYTES[:size][skipped * PAGE_SIZE:]
    arrange(script, SET_FILE, size, skipped)
    arrange(script, MAP, address, FILE)
    script.holds(address, AREA_PAGES, data)
    return -(-len(data) // PAGE_SIZE)


def expect_true_traces(script: Script) -> None:
    script.call(DEMAND, (FALSE_TRACES, 0, 0), 0, "A fault's TRACE should name the page and the "
                "frame that it then maps, but some did not.")


def expect_clean(script: Script, address: int, count: int) -> None:
    script.expect(address, count, lambda page: page.resident and not page.dirty and page.writable,
                  "was only read, in an area that may be written, so it should be resident, clean "
                  "and writable.")


def expect_read_only(script: Script, address: int) -> None:
    script.protect(address, 1, READ_ONLY)
    script.read(address, 1)
    script.expect(address, 1, lambda page: page.resident and not page.writable and not page.dirty,
                  "is in an area that may only be read, so it should be clean and not writable.")


def expect_stack_to_start(script: Script, start: int, after: str) -> None:
    """mprotect tells whether a page is in an area, and does not make the stack grow."""
    script.call(MPROTECT, (start, PAGE_SIZE, 3), 0,
                f"After {after}, the stack should hold all of page {start:#x}, but mprotect on "
                "that page gave {answer}.")
    script.call(MPROTECT, (start - PAGE_SIZE, PAGE_SIZE, 3), ENOMEM,
                f"After {after}, page {start - PAGE_SIZE:#x} should be in no area, but mprotect "
                "on it gave {answer}.")


def expect_untouched(script: Script, address: int, count: int) -> None:
    script.expect_entry(address, count, lambda entry: entry.bits == 0,
                        "was never touched, so its PTE should be empty.")


def soil_frames(script: Script) -> None:
    """Leaves other data in the frames that are given out next."""
    script.map(BASE + MIB, 24)
    script.write(BASE + MIB, 24)
    script.unmap(BASE + MIB, 24)


def expect_walk(script: Script, address: int, is_write: bool, upper: int, entry: int) -> None:
    needed = PRESENT | USER | WRITABLE * is_write
    is_allowed = upper & entry & needed == needed
    answer = entry - entry % PAGE_SIZE + address % PAGE_SIZE if is_allowed else REFUSED
    marked = entry | (ACCESSED | DIRTY * is_write) * is_allowed
    access = (f"A {'write' if is_write else 'read'} at {address:#x}, with the flags {upper:#05x} "
              f"in the directory and the PTE {entry:#010x},")

    def outcome(value: int) -> str:
        return "false" if value == REFUSED else f"true and {value:#x}"

    def judge(given: int) -> None:
        if given != answer:
            raise Wrong(f"{access} should get {outcome(answer)} from mmu_translate, but got "
                        f"{outcome(given)}.")
    script.judge_call(TRANSLATE, (address, upper | IS_WRITE * is_write, entry), judge)
    script.call(DEMAND, (LAST_ENTRY, 0, 0), marked,
                f"{access} should leave the PTE as {marked:#x}, but left {{answer}}.")


def table_walk(bench: Bench) -> None:
    """Step 1: if both levels allow the access, the walk finds the byte and marks the PTE."""
    script = new_script(bench)
    draw = bench.random.randrange

    def other_flags() -> int:
        return draw(PAGE_SIZE) & 0xf78  # in a directory, bit 7 would mean a page of 4 MiB

    for upper, lower in product(range(7, -1, -1), repeat=2):
        address = draw(STACK_TOP)
        for is_write in (False, True):
            expect_walk(script, address, is_write, upper | other_flags(),
                        draw(1 << 20) * PAGE_SIZE | lower | other_flags())
    for (address, frame), is_write, marks in product(
            ((0, 0), (STACK_TOP - 1, 0xfffff000), (TABLE_SPAN - 1, 0), (TABLE_SPAN, 0x80000000)),
            (False, True), (0, ACCESSED, DIRTY, 0xff8)):
        expect_walk(script, address, is_write, 7 | marks & 0xf78, frame | 7 | marks)
        script.call(DEMAND, (LAST_ENTRY, 1, 0), 7 | marks & 0xf78, "The walk should leave the "
                    f"directory's flags as {7 | marks & 0xf78:#x}, but left {{answer}}.")
    script.run()


def on_demand(bench: Bench) -> None:
    """Step 2: a page gets its frame at the first access, by one fault, and starts clean."""
    script = new_script(bench)
    edge = bench.random.randrange(100, 700) * TABLE_SPAN
    script.map(edge - 8 * PAGE_SIZE, 16)
    script.read(edge - 8 * PAGE_SIZE, 1)
    script.count()  # brings in the code that counts
    before = script.count()
    script.read(edge - 4 * PAGE_SIZE, 8)
    script.expect_counts(before, "When 8 new pages are read", faults=8, resident=8, zero_fills=8,
                         file_reads=0, tables=1)
    expect_clean(script, edge - 4 * PAGE_SIZE, 8)
    expect_untouched(script, edge - 7 * PAGE_SIZE, 3)
    expect_untouched(script, edge + 4 * PAGE_SIZE, 4)
    before = script.count()
    script.poke(edge + 4 * PAGE_SIZE, 2)
    script.expect_counts(before, "When 2 new pages are written", faults=2, resident=2)
    script.map(BASE, 1)
    expect_read_only(script, BASE)
    script.audit()
    script.run()


def zero_fill(bench: Bench) -> None:
    """Step 2: a new page is all zeros, whatever its frame held before."""
    script = new_script(bench)
    script.count()
    expect_true_traces(script)
    for kind, name in ((ANONYMOUS, "anonymous"), (HEAP, "a heap"), (STACK, "a stack")):
        arrange(script, MAP, BASE, kind)
        script.holds(BASE, AREA_PAGES, b"")
        soil_frames(script)
        script.read(BASE + PAGE_SIZE, 1, f"Its area is {name}. Its frame has held another page.")
        before = script.count()
        script.read(BASE + 2 * PAGE_SIZE, 16, f"Its area is {name}.")
        script.expect_counts(before, f"When 16 pages are read in an area that is {name}",
                             zero_fills=16, file_reads=0, resident=16)
        expect_clean(script, BASE + PAGE_SIZE, 17)
        expect_untouched(script, BASE, 1)
        arrange(script, DROP, BASE + PAGE_SIZE)
        soil_frames(script)
        before = script.count()
        script.read(BASE + PAGE_SIZE, 1, "It was dropped, and so had to be filled again.")
        script.expect_counts(before, "When a dropped page is read", zero_fills=1)
        script.write(BASE, AREA_PAGES - 1)
        script.read(BASE, AREA_PAGES - 1)
        soil_frames(script)
        expect_read_only(script, BASE + (AREA_PAGES - 1) * PAGE_SIZE)
    expect_true_traces(script)
    script.run()


def file_pages(bench: Bench) -> None:
    """Step 3: a file's pages come from the file, and those past its end are refused."""
    script = new_script(bench)
    part = bench.random.randrange(3, PAGE_SIZE - 1)
    start = BASE - PAGE_SIZE  # the area has pages in two tables
    script.count()
    expect_true_traces(script)
    for size, skipped in ((2 * PAGE_SIZE, 0), (19 * PAGE_SIZE + part, 1), (PAGE_SIZE + 1, 0),
                          (2 * PAGE_SIZE - 1, 0), (part, 0), (18 * PAGE_SIZE + 3, 18), (0, 0),
                          (PAGE_SIZE, 2), (part, 1 << 16), (part, 1 << 20), (part, 1 << 31)):
        which = f"The area starts at page {skipped} of a file of {size} bytes."
        pages = map_file(script, start, size, skipped)
        soil_frames(script)
        if pages:
            last = start + (pages - 1) * PAGE_SIZE
            script.read(last, 1, which)
            expect_untouched(script, start, pages - 1)
            arrange(script, DROP, last)
        before = script.count()
        script.read(start, pages, which)
        script.expect_counts(before, f"When {pages} pages of a file are read", file_reads=pages,
                             zero_fills=0, faults=pages, resident=pages)
        expect_clean(script, start, pages)
        script.poke(start, pages)  # the next areas show whether this changed the file
        for past in (pages, AREA_PAGES - 1):
            with script.child(SIGBUS, f"{which} Its page {past} was read."):
                script.touch(start + past * PAGE_SIZE, 1)
        script.wait()
    script.audit("Pages past the end of a file have been refused.")
    expect_true_traces(script)
    for size in (PAGE_SIZE, part):
        map_file(script, start, size)
        soil_frames(script)
        expect_read_only(script, start)
    map_file(script, start, len(FILE_BYTES))
    script.unmap(start + 2 * PAGE_SIZE, AREA_PAGES - 2)
    script.map(BASE + MIB, 24)
    script.write(BASE + MIB, 24)
    script.unmap(BASE + MIB + 8 * PAGE_SIZE, 4)  # frames whose neighbours are in use
    script.read(start, 2, "The area is shorter than its file.")
    for address, count in ((BASE + MIB, 8), (BASE + MIB + 12 * PAGE_SIZE, 12)):
        script.read(address, count, "The last page of an area that is shorter than its file has "
                    "just been read.")
    map_file(script, start, HAS_STORE)
    script.holds(start, 1, bytes([1]) * PAGE_SIZE)
    script.read(start, 1, "Its file has a store, whose `fault` fills this page.")
    with script.child(SIGSEGV, "The file has a store, whose `fault` gives FAULT_FORBIDDEN for the "
                      "page that was read."):
        script.touch(start + PAGE_SIZE, 1)
    script.wait()
    if "could not be read" in "".join(script.run().report.messages):
        raise Wrong("A page past the end of its file got FAULT_UNREADABLE, not FAULT_PAST_FILE.")


def out_of_memory(bench: Bench) -> None:
    """Step 4: a fault may wait for memory; if it gets none, one process dies and nothing leaks."""
    script = new_script(bench)
    page = BASE + TABLE_SPAN + PAGE_SIZE

    def map_area(size: int) -> None:
        if size:
            map_file(script, page - PAGE_SIZE, size)
        else:
            script.map(page - PAGE_SIZE, 2)

    # A page in a new table takes two frames, in either order. 0 is a page whose table is there.
    for nth, size in product((1, 2, 0), (0, 3 * PAGE_SIZE, PAGE_SIZE + 99)):
        fault = (f"A fault on a page of {'a file' if size else 'zeros'} needed "
                 f"{'a page table and ' * bool(nth)}a frame, and its request {nth or 1}")
        with script.child(SIGKILL, f"{fault} was refused.") as child:
            script.map(BASE, 32)
            script.poke(BASE, 32)  # the largest process is the one that is killed
            map_area(size)
            script.touch(page - PAGE_SIZE, int(not nth))
            script.hold_frame(page, nth or 1)
            script.pause()
            script.touch(page, 1)
        script.go(child)
        before = script.count()
        script.go(child)
        script.release_frame(fail=True)
        if not nth:
            script.expect_counts(before, "When a fault gets no frame", zero_fills=0, file_reads=0)
        script.wait()
        script.audit(f"{fault} was refused.")

        with script.child() as child:
            map_area(size)
            script.touch(page - PAGE_SIZE, int(not nth))
            script.hold_frame(page, nth or 1)
            script.read(page, 1, f"{fault} slept while another process had faults.")
        script.go(child)
        map_file(script, BASE + MIB, 5 * PAGE_SIZE + 7, 3)
        script.read(BASE + MIB, 3)
        if size:
            soil_frames(script)
        script.release_frame()
        script.wait()

    for size in (0, 3 * PAGE_SIZE):
        with script.child(complaint="No frame was free, but frame_get could have made room."):
            map_area(size)
            script.touch(page - PAGE_SIZE, 1)
            arrange(script, FILL_MEMORY, 0)
            script.read(page, 1)
        script.wait()
    script.run()


def stack_growth(bench: Bench) -> None:
    """Step 5: the stack grows by whole pages, as far down as its limit."""
    script = new_script(bench)
    deep = STACK_TOP - bench.random.randrange(100, 1000) * PAGE_SIZE
    for address, how in ((deep, "far below the stack"), (deep - PAGE_SIZE, "just below the stack"),
                         (STACK_FLOOR, "the lowest that the stack may have")):
        with script.child(complaint=f"It wrote to {address:#x}, {how}."):
            script.poke(deep, 1)
            script.poke(address, 1)
            script.read(address, 1)
            expect_untouched(script, deep + PAGE_SIZE, 2)
        script.wait()
    for offset in (100, 0, PAGE_SIZE - 4):
        deep -= 3 * PAGE_SIZE
        script.touch(deep + offset, 1)
        expect_untouched(script, deep + PAGE_SIZE, 2)
        expect_stack_to_start(script, deep, f"a read at {deep + offset:#x}")

    script.protect(deep + PAGE_SIZE, 1, READ_ONLY)
    with script.child(complaint="It wrote below a stack that mprotect had cut into three areas."):
        script.poke(deep - 5 * PAGE_SIZE, 1)
        script.audit("A stack of three areas has grown.")
    with script.child(complaint="It wrote to the page just above another area, below the stack."):
        script.map(STACK_FLOOR + MIB, 1)
        script.poke(STACK_FLOOR + MIB + PAGE_SIZE, 1)
    with script.child(complaint="It wrote 12 MiB down, where its own stack_floor is."):
        arrange(script, SET_FLOOR, STACK_TOP - 12 * MIB)
        script.poke(STACK_TOP - 12 * MIB, 1)
    with script.child(complaint="It read in the lowest page that the stack may have."):
        script.touch(STACK_FLOOR + 100, 1)
        expect_stack_to_start(script, STACK_FLOOR, f"a read at {STACK_FLOOR + 100:#x}")
    with script.child(complaint="It read below a stack of one page."):
        arrange(script, MAP, STACK_FLOOR + MIB, STACK)
        script.unmap(STACK_FLOOR + MIB + PAGE_SIZE, AREA_PAGES - 1)
        script.touch(STACK_FLOOR + MIB - 4, 1)
        expect_stack_to_start(script, STACK_FLOOR + MIB - PAGE_SIZE, "a read just below one page")
    with script.child(complaint="It read below a part of the stack that may only be read."):
        arrange(script, MAP, STACK_FLOOR + MIB, STACK)
        script.protect(STACK_FLOOR + MIB, AREA_PAGES, READ_ONLY)
        script.touch(STACK_FLOOR, 1)
        script.expect_entry(STACK_FLOOR, 1, lambda entry: not entry.writable,
                            "has joined an area that may only be read, yet is writable.")
    script.wait()
    script.refuse_frame(deep - 2 * PAGE_SIZE, script.touch,
                        "The stack could grow, but there was no frame for its new page.")
    script.audit()
    script.run()


def stack_limits(bench: Bench) -> None:
    """Step 5: nothing else grows, and the stack stops at its limit."""
    script = new_script(bench)
    script.map(BASE, 1)
    script.poke(STACK_TOP - MIB, 1)
    script.read(STACK_TOP - MIB, 1)
    for address, where in ((STACK_FLOOR - 4, "just below the stack's floor"),
                           (BASE - PAGE_SIZE, "just below an area that is not the stack"),
                           (0, "a null pointer"), (STACK_TOP + MIB, "which has no area above it")):
        with script.child(SIGSEGV, f"It read {address:#x}, {where}."):
            script.touch(address, 1)
    for kind, name in ((ANONYMOUS, "an anonymous area"), (FILE, "a file's area"), (HEAP, "a heap")):
        with script.child(SIGSEGV, f"It read just below {name}, which is in the stack's way."):
            arrange(script, SET_FILE, len(FILE_BYTES), 1)
            arrange(script, MAP, STACK_TOP - 2 * MIB, kind)
            script.touch(STACK_TOP - 2 * MIB - 4, 1)
    with script.child(SIGSEGV, "It read just below the floor, under a stack of two areas."):
        arrange(script, MAP, STACK_FLOOR + MIB, STACK)
        script.touch(STACK_FLOOR - 4, 1)
    with script.child(SIGSEGV, "It read just below its own stack_floor, which is 2 MiB down."):
        arrange(script, SET_FLOOR, STACK_TOP - 2 * MIB)
        script.touch(STACK_TOP - 2 * MIB - 4, 1)
    script.wait()
    script.call(PIPE, (STACK_FLOOR - PAGE_SIZE, 0, 0), EFAULT, "A system call with a pointer "
                "below the stack's floor should give EFAULT, but gave {answer}.")
    expect_stack_to_start(script, STACK_TOP - MIB, "a refused access below the floor")
    script.run()
