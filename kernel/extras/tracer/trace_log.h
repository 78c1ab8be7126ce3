/*
 * Sends a trace to the driver. A byte on the link costs more than the fault that it records, so
 * both ends keep a table of recent pages, and a reference to one of them takes a single byte:
 *
 *     0x00 to 0xfd    twice an index into the table, plus 1 for a write
 *     0xfe            the program has called execve
 *     0xff I P P P    entry I of the table is now page number PPP, little-endian
 */
#pragma once

#include "arch/address.h"

void trace_log_reference(vaddr_t page, bool written);
void trace_log_exec(void);
void trace_log_flush(void);
