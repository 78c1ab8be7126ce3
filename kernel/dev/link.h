/* The link to the driver on the host. docs/host-link.md describes it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum channel {
    CHANNEL_STDOUT = 1,
    CHANNEL_STDERR,
    CHANNEL_MESSAGES,
    CHANNEL_REPORT,
    CHANNEL_INPUT, /* extras use the numbers after this one */
};

/* Whether programs' standard streams go to the driver rather than to the console. */
extern uint32_t link_carries_stdio;

/* Sends one packet of less than 64 KiB. Does nothing if no driver listens. */
void link_send(unsigned channel, const void *data, size_t size);

void report_text(const char *key, const char *value);
void report_statistic(const char *key, uint64_t value);

/* Says how the run ended, and turns the machine off. */
_Noreturn void report_outcome(const char *outcome);
_Noreturn void power_off(void);

#define refuse_to_boot(...) (print(__VA_ARGS__), report_outcome("usage"))
