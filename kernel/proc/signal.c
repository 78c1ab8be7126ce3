/* Killing processes: by a signal, and when memory and swap are both full. */
#include "dev/clock.h"
#include "dev/link.h"
#include "dev/terminal.h"
#include "proc/process.h"

bool (*signal_catch)(struct process *process, int signal, const vaddr_t *fault);

void signal_send(struct process *process, int signal)
{
    if (!(signal_catch && signal_catch(process, signal, NULL)) && !signal_is_harmless(signal))
        signal_force(process, signal);
}

void signal_force(struct process *process, int signal)
{
    if (!process->fatal_signal)
        process->fatal_signal = signal;
    thread_interrupt(&process->thread);
}

void signal_force_and_say(struct process *process, int signal, const char *why, ...)
{
    static const char *const names[] = {
        [SIGILL] = "SIGILL", [SIGTRAP] = "SIGTRAP", [SIGBUS] = "SIGBUS",
        [SIGFPE] = "SIGFPE", [SIGKILL] = "SIGKILL", [SIGSEGV] = "SIGSEGV",
    };
    char reason[160];

    FORMAT_ARGUMENTS(reason, why);
    print("%s (pid %d) killed by %s: %s\n", process->name, process->thread.id, names[signal],
          reason);
    signal_force(process, signal);
}

static uint32_t pages_held(const struct process *process)
{
    return space_size(process->space) + (process->old_space ? space_size(process->old_space) : 0);
}

/* The console's shell goes last, whatever its size: the machine would stop with it. */
static uint32_t blame(const struct process *process)
{
    return process->thread.id == FIRST_PID && !link_carries_stdio ? 0 : pages_held(process);
}

void out_of_memory(void)
{
    struct process *largest = current_process();
    bool one_is_dying = false; /* and so is about to free its memory */

    processes_for_each (process) {
        one_is_dying |= process->space && process->fatal_signal;
        if (process->space && blame(process) >= blame(largest)) /* ties go to the youngest */
            largest = process;
    }

    /* After a vfork, a space is freed only if both of its processes go. */
    processes_for_each (process) {
        if (!one_is_dying && process->space == largest->space) {
            TRACE(oom_kill, process, pages_held(process));
            signal_force_and_say(process, SIGKILL,
                                 "out of memory and swap, and it held the most (%u pages)",
                                 pages_held(process));
        }
    }
    thread_pause(MILLISECOND);
}
