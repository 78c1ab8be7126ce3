#include "syscall/syscall.h"

enum { LINUX_CALLS = 448, OWN_CALLS = 32 };

static syscall_handler *table[LINUX_CALLS + OWN_CALLS];

syscall_handler **syscall_entry(uint32_t number)
{
    if (number < LINUX_CALLS)
        return &table[number];
    return number - FL_COUNTER < OWN_CALLS ? &table[LINUX_CALLS + number - FL_COUNTER] : NULL;
}

void syscalls_init(void)
{
    for (unsigned i = 0; i < registry_size(syscalls); i++)
        *syscall_entry(registry_items(syscalls)[i]->number) = registry_items(syscalls)[i]->handle;
}

void syscall_handle(struct trap_frame *trap)
{
    uint32_t number = trap->eax;
    syscall_handler **entry = syscall_entry(number);

    trap->eax = (uint32_t)(entry && *entry ? (*entry)(trap->argument) : -ENOSYS);
    TRACE(syscall, number, trap);
}

int syscall_read_path(char path[PATH_LIMIT], vaddr_t address)
{
    /* A byte at a time, because the page after the string's end need not exist. */
    for (size_t length = 0; length < PATH_LIMIT; length++) {
        if (user_read(&path[length], address + length, 1) < 0)
            return -EFAULT;
        if (path[length] == '\0')
            return 0;
    }
    return -ENAMETOOLONG;
}
