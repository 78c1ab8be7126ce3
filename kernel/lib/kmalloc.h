/* Small objects of the kernel's own. */
#pragma once

#include <stddef.h>

/* Up to 120 bytes, zeroed; or NULL. May sleep. */
void *kmalloc(size_t size);
void kfree(void *object); /* NULL does nothing */
