/*
 * The running program's memory, as system calls see it. The kernel goes through the program's own
 * mapping, so its accesses fault, copy on write and set the dirty bit just as the program's do.
 * All of these may sleep, and give -EFAULT for a bad address.
 */
#pragma once

#include <stddef.h>

#include "arch/address.h"
#include "syscall/errors.h"

int user_read(void *to, vaddr_t from, size_t size);
int user_write(vaddr_t to, const void *from, size_t size);

/* Copies up to `size` bytes of from[*position, end), and moves *position. Returns the count. */
int user_give(vaddr_t to, uint32_t size, const void *from, uint32_t *position, uint32_t end);

static inline bool user_range_is_valid(vaddr_t start, size_t size)
{
    return start <= USER_END && size <= USER_END - start;
}
