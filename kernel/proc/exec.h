/* Starting a program. */
#pragma once

#include "arch/address.h"

enum { ARGUMENT_PAGES = 64 };

/* One of an ELF file's program headers. A file need not align them. */
struct __attribute__((packed)) elf_header {
    uint32_t type, offset, address, physical_address, file_size, memory_size, flags, alignment;
};

enum { ELF_LOAD = 1, ELF_INTERPRETER = 3 };
enum { ELF_EXECUTE = 1, ELF_WRITE = 2, ELF_READ = 4 };

/* A static i386 executable. Each segment to load lies inside the file and inside user memory. */
struct elf_program {
    vaddr_t base; /* is added to each header's address */
    vaddr_t entry, end;
    vaddr_t headers_address; /* where the headers are once loaded; 0 if they are not */
    const struct elf_header *headers;
    uint32_t header_count;
};

/* Returns NULL, or why the file cannot be run. */
const char *elf_read(const char *data, uint32_t size, struct elf_program *program);

/* Arguments and environment, held between the old space and the new. It starts as zeros. */
struct arguments {
    char *pages[ARGUMENT_PAGES]; /* the strings, end to end, each with its NUL */
    uint32_t size;
    uint32_t argument_count, string_count; /* the strings after the arguments are the environment */
};

/* These return 0 or an error, and may sleep. */

int arguments_append(struct arguments *arguments, char byte);

/* Takes execve's two lists from the running program. */
int arguments_read(struct arguments *arguments, vaddr_t argv, vaddr_t envp);

/* Builds the stack that a Linux program starts with, in the running process's new space. */
int arguments_push(const struct arguments *arguments, const struct elf_program *program,
                   vaddr_t *stack_pointer);

/*
 * Replaces the running process's program. Nothing of the file is read but its headers: the pages
 * come in as they fault. On an error the old program is untouched.
 */
int process_exec(const char *path, const struct arguments *arguments);

void arguments_free(struct arguments *arguments);

/* The first process's first steps. If it cannot exec, it leaves the run's outcome here. */
void first_program_start(void);
extern const char *first_program_failure;
