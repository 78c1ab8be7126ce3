"""Faultline's commands for GDB. They run inside GDB, and only ever read the guest's memory.

Reading the machine:  names, x86, symbols, paging, kernel, files, traps, fault
Putting it in words:  words, stages, changes, printers, backtrace
The `vm` commands:    commands/
Running it:           settings, startup, connection, relay/, running, hooks, output
Stopping unasked:     crashes, endings, recording
Making GDB's own commands work across faults, processes and programs:
                      programs, pending, stepping, retries, metronome
"""
