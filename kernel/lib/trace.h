/*
 * Trace points. The core says what has happened, in one line, and any file may listen:
 *
 *     TRACE(evict, page, why, was_dirty);
 *
 *     ON(evict) { print("0x%x goes\n", event->page->address); }
 *
 * seams.h lists the points and their fields. With no listener, a point costs one test.
 */
#pragma once

#include <stdint.h>

#include "lib/registry.h"

struct listener {
    void (*call)(const void *event);
    const uint32_t *is_wanted;
    struct listener **point, *next;
};

DECLARE_REGISTRY(listeners, struct listener);

#define TRACE_POINT(point, ...)                                                                    \
    struct trace_##point {                                                                         \
        __VA_ARGS__;                                                                               \
    };                                                                                             \
    __attribute__((common)) struct listener *listeners_at_##point

#define TRACE(point, ...)                                                                          \
    for (struct listener *each = listeners_at_##point; each; each = each->next)                    \
    each->call(&(struct trace_##point){__VA_ARGS__})

/* Starts a listener's definition. It is connected only once the variable `flag` is not 0. */
#define ON_IF(flag, point)                                                                         \
    static void on_##point(const struct trace_##point *event);                                     \
    static struct listener listener_##point = {(void (*)(const void *))on_##point, &(flag),        \
                                               &listeners_at_##point, 0};                          \
    REGISTER(listeners, struct listener, listener_##point);                                        \
    static void on_##point(__attribute__((unused)) const struct trace_##point *event)

#define ON(point) ON_IF((const uint32_t){1}, point)

/* Connects the listeners that are wanted now, each after those that are connected already. */
static inline void trace_connect(void)
{
    for (unsigned i = 0; i < registry_size(listeners); i++) {
        struct listener *listener = registry_items(listeners)[i], **place = listener->point;

        while (*place && *place != listener)
            place = &(*place)->next;
        if (*listener->is_wanted)
            *place = listener;
    }
}
