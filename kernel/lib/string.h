/* The kernel shares user/lib's string.c and format.c with programs, and adds these. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* snprintf into an array, inside a function whose arguments end with `pattern, ...`. */
#define FORMAT_ARGUMENTS(text, pattern)                                                            \
    va_list values;                                                                                \
    va_start(values, pattern);                                                                     \
    vsnprintf(text, sizeof(text), pattern, values);                                                \
    va_end(values)

/* What follows `prefix` in `text`, or NULL if it does not start that way. */
static inline const char *string_after(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}
