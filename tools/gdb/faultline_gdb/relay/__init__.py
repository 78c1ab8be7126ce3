"""A small program between GDB and QEMU. It passes packets on, and adds what QEMU cannot do.

It reads a page that is absent (absent.py), and lets a watchpoint on a PTE see the MMU's writes
(watching.py). GDB's Python has no way to do either, since both lie below GDB's own commands.
It runs outside GDB, so connection.py tells it where the kernel keeps things.
"""
