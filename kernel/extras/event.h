/*
 * How an extra adds to the event log. It states facts, once; the driver words and draws them.
 *
 *     EVENT("locked", "page=%x frame=%u", ...);
 *
 * Each field is a key and one of %u, %d, %x (an address) or %s. Every event also carries the time
 * and the pid of the running process. With the log off or absent, the values are not computed.
 */
#pragma once

#include "lib/string.h"

/* One place in the source that sends events. */
struct event_source {
    const char *name;
    uint32_t number; /* 0 until its first event */
};

/* Set by events/ while the log is on. */
__attribute__((common))
PRINTF_LIKE(2) void (*event_send)(struct event_source *source, const char *fields, ...);

#define EVENT(event_name, ...)                                                                     \
    do {                                                                                           \
        static struct event_source source = {event_name, 0};                                       \
        if (event_send)                                                                            \
            event_send(&source, __VA_ARGS__);                                                      \
    } while (0)
