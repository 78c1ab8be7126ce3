#pragma once

#include "common.h"

/* Does what mmap's arguments ask, but with these flags, and returns as it does. May sleep. */
int mmap_area(struct area *area, const uint32_t *argument, uint32_t flags);
