/*
 * System calls, as on Linux i386: `int 0x80` with the number in %eax and the arguments in %ebx,
 * %ecx, %edx, %esi, %edi and %ebp. The result, or a negated errno, comes back in %eax.
 */
#pragma once

#include "proc/process.h"

enum { MAP_PRIVATE = 0x2, MAP_FIXED = 0x10, MAP_ANONYMOUS = 0x20, MAP_FIXED_NOREPLACE = 0x100000 };

typedef int syscall_handler(const uint32_t *argument);

struct syscall {
    uint32_t number;
    const char *name;
    syscall_handler *handle;
};

DECLARE_REGISTRY(syscalls, const struct syscall);

/* Starts the definition of a call. Its body finds the arguments in argument[]. */
#define SYSCALL(name, number)                                                                      \
    syscall_handler sys_##name;                                                                    \
    static const struct syscall call_##name = {number, #name, sys_##name};                         \
    REGISTER(syscalls, const struct syscall, call_##name);                                         \
    int sys_##name(const uint32_t *argument)

void syscalls_init(void);
void syscall_handle(struct trap_frame *trap);

/* Where a call's handler is kept, or NULL. An extra may put its own there, and call the old one. */
syscall_handler **syscall_entry(uint32_t number);

/* For calls that have more than one form. Each returns what its call does. */

int syscall_read_path(char path[PATH_LIMIT], vaddr_t address);
int syscall_pipe(vaddr_t result, bool close_on_exec);
int syscall_map(struct area *area, vaddr_t wish, uint32_t size, uint32_t flags);
int syscall_read_clock(uint32_t clock, uint64_t *ns);

bool range_is_free(vaddr_t start, uint32_t size); /* in the running process's space */

static inline struct space *own_space(void)
{
    return current_process()->space;
}
