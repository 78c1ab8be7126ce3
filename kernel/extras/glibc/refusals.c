/* Names each call that the kernel refuses, for someone whose program does not work here. */
#include "dev/terminal.h"
#include "lib/option.h"
#include "syscall/syscall.h"

NUMBER_OPTION(log_refused, "log-refused", 0, 0, 1);

static const char *name_of(uint32_t number)
{
    for (unsigned i = 0; i < registry_size(syscalls); i++)
        if (registry_items(syscalls)[i]->number == number)
            return registry_items(syscalls)[i]->name;
    return "";
}

ON_IF(log_refused, syscall)
{
    const struct trap_frame *trap = event->trap;
    const char *name = name_of(event->number);
    int result = (int)trap->eax;

    if (result == -ENOSYS || result == -EINVAL)
        print("%s (pid %d): refused system call %u%s%s(0x%x, 0x%x, 0x%x) with %s\n",
              current_process()->name, current_thread->id, event->number, *name ? ", " : " ", name,
              trap->ebx, trap->ecx, trap->edx, result == -ENOSYS ? "ENOSYS" : "EINVAL");
}
