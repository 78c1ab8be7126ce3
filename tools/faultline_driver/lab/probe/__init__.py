"""Checks that drive the probe, the program in labs/common/probe/.

A check writes a script: steps for the probe, each with what must be seen there. Running it raises
Wrong at the first thing that is not so.

    script = Script(bench, "--policy", "fifo")
    script.map(BASE, 4)
    script.write(BASE, 4)
    script.expect(BASE, 4, lambda page: page.dirty, "was written, but is not dirty")
    script.read(BASE, 4)
    script.run()

`script` has the steps, `seen` what they see, `contents` what the pages should hold, and `judge`
boots the kernel and words the complaint.
"""

from .script import (BASE, NO_ACCESS, READ, READ_ONLY, READ_WRITE, SIGBUS, SIGKILL, SIGSEGV, WRITE,
                     Pager, Script)
from .seen import Entry, Page, Values

__all__ = ["BASE", "NO_ACCESS", "READ", "READ_ONLY", "READ_WRITE", "SIGBUS", "SIGKILL", "SIGSEGV",
           "WRITE", "Entry", "Page", "Pager", "Script", "Values"]
