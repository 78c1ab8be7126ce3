/* For calls whose failure ends the program. */
#pragma once

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Returns a call's result. If that is negative, dies with `what` and the reason from errno. */
static inline long must(long result, const char *what)
{
    if (result < 0)
        die("%s: %s", what, strerror(errno));
    return result;
}
