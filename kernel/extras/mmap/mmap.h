#pragma once

#include "common.h"

enum { MAP_FIXED = 0x10, MAP_ANONYMOUS = 0x20, MAP_POPULATE = 0x8000 };

/* Maps the area as mmap's arguments ask, but with these flags. Returns what mmap does. May sleep.
 */
int mmap_area(struct area *area, const uint32_t *argument, uint32_t flags);
