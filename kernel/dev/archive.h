/* The boot modules, which are cpio archives, seen as one flat, read-only directory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { PATH_LIMIT = 264 };

/* A file of the archive stays in memory, unchanged, for as long as the kernel runs. */
struct file_contents {
    const char *name;
    const char *data;
    uint32_t size;
    struct backing *backing; /* NULL, unless an extra keeps the file's pages */
};

/* A path may start with "/" or "./": there is only the one directory. */
bool archive_find(const char *path, struct file_contents *file);

/* The files that a listing shows, in turn. False past the last. */
bool archive_list(uint32_t index, struct file_contents *file);

/* Reads the next regular file at or after *offset and moves past it. False at the end or damage. */
bool cpio_next(const char *archive, uint32_t size, uint32_t *offset, struct file_contents *file);
