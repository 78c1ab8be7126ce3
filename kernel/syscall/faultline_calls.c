/* Faultline's own calls, which user/lib/syscall/faultline.h describes. */
#include "lib/counter.h"
#include "lib/string.h"
#include "policy/pool.h"
#include "proc/exec.h"
#include "syscall/syscall.h"

SYSCALL(counter, FL_COUNTER)
{
    if (argument[0] >= registry_size(counters))
        return -ENOENT;

    const struct counter *counter = registry_items(counters)[argument[0]];
    struct fl_counter answer = {.value = counter->value};
    strlcpy(answer.name, counter->name, sizeof(answer.name));
    strlcpy(answer.summary, counter->summary, sizeof(answer.summary));
    return user_write(argument[1], &answer, sizeof(answer));
}

SYSCALL(memory, FL_MEMORY)
{
    struct fl_memory answer;

    vm_describe(&answer);
    return user_write(argument[0], &answer, sizeof(answer));
}

SYSCALL(policy, FL_POLICY)
{
    const struct policy *policy = policy_at(argument[0]);
    struct fl_policy answer = {0};

    if (!policy)
        return -ENOENT;
    strlcpy(answer.name, policy->name, sizeof(answer.name));
    strlcpy(answer.summary, policy->summary ? policy->summary : "", sizeof(answer.summary));
    return user_write(argument[1], &answer, sizeof(answer));
}

SYSCALL(file, FL_FILE)
{
    struct file_contents file;
    struct elf_program program;

    if (!archive_list(argument[0], &file))
        return -ENOENT;

    struct fl_file answer = {"", file.size, !elf_read(file.data, file.size, &program)};
    strlcpy(answer.name, file.name, sizeof(answer.name));
    return user_write(argument[1], &answer, sizeof(answer));
}

SYSCALL(set_policy, FL_SET_POLICY)
{
    char text[PATH_LIMIT];
    int error = syscall_read_path(text, argument[0]);

    return error ? error : vm_set_policy(text) ? 0 : -EINVAL;
}

SYSCALL(set_frames, FL_SET_FRAMES)
{
    return vm_set_frames(argument[0]);
}

SYSCALL(foreground, FL_FOREGROUND)
{
    current_process()->in_foreground = true;
    return 0;
}

SYSCALL(poweroff, FL_POWEROFF)
{
    init_power_off();
    return 0;
}
