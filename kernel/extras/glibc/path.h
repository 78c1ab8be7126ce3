/* Paths as glibc passes them: with a directory to start from, and perhaps naming one. */
#pragma once

#include "fs/file.h"

enum { AT_FDCWD = -100 };

/* Of the one directory, which is both the root and every process's working directory. */
extern const struct file_operations directory_operations;

/* As file_open, for a path in the program's memory. May sleep. */
int path_open(int directory, vaddr_t path, uint32_t flags, struct file **file);

/* The same for a file and for its entry in the directory, and different for each file. */
static inline uint32_t inode_number(const struct file_contents *contents)
{
    return physical_address(contents->name).value;
}
