/* The texts of /proc, with Linux's names and units. */
#pragma once

#include "common.h"

/* The next part of the report. None of these sleeps. */
PRINTF_LIKE(1) void say(const char *pattern, ...);

void report_maps(const struct process *process);
void report_statm(const struct process *process);
void report_status(const struct process *process);
void report_meminfo(const struct process *unused);
void report_vmstat(const struct process *unused);

/* A page's entry in `pagemap`. */
uint64_t describe_page(struct space *space, vaddr_t address);
