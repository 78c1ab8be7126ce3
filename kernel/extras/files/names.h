/* Names. There are three directories, with no more inside them: /, /tmp and /dev/shm. */
#pragma once

#include "files/inode.h"

enum { AT_FDCWD = -100, AT_EMPTY_PATH = 0x1000, ROOT = 0, DIRECTORIES = 3 };

extern const char *const directory_paths[DIRECTORIES];

/* An open directory has its number as its `channel`, and its position counts entries. */
extern const struct file_operations directory_operations, zero_operations;

/* What a process keeps. It starts as zeros. */
struct standing {
    uint32_t directory;
    uint32_t umask_change; /* the bits in which its umask differs from 022 */
    uint32_t new_mode;     /* for a file that the call in progress creates */
};

struct standing *own_standing(void);

/* In names.c. Those that return an int give 0 or an error, and may sleep. */

/* A full path has a slash before each name, and no "." or "..". The root's is empty. */
int path_make_full(uint32_t directory, const char *given, char path[FULL_PATH_LIMIT]);

/* Reads a program's path, which starts from the descriptor `start`, and makes it a full one. */
int path_read(int start, vaddr_t address, char path[FULL_PATH_LIMIT]);
int path_open(int start, vaddr_t address, uint32_t flags, struct file **file);

/* Gives a reference to the file that a call names: by a path, or with NULL by `start` itself. */
int file_named(int start, vaddr_t path, uint32_t flags, struct file **file);

/* These take full paths. The first gives a reference. */
int name_find(const char *path, struct inode **inode);
int name_add(struct inode *inode, const char *path, bool may_replace);
int name_remove(const char *path);
bool name_exists(const char *path);

void names_forget_all(void); /* at the end of the run, so that the audit sees what has leaked */

/* The number of the directory that has this full path, and of the one that it lies in; or -1. */
int directory_named(const char *path);
int directory_of(const char *path);

/* The directory's files in turn: those of the archive, and then the new. False past the last. */
bool directory_list(uint32_t directory, uint32_t *position, struct file_contents *file,
                    uint32_t *number);
