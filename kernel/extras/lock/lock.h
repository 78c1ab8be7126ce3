/* Locked pages. They are in a pool of their own, which no policy sees, and so stay in memory. */
#pragma once

#include "common.h"

/* Brings whole pages in and locks them. If it fails, nothing new is locked. May sleep. */
int lock_range(struct space *space, vaddr_t start, vaddr_t end);
