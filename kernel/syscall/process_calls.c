/* Processes and time. */
#include "dev/clock.h"
#include "proc/exec.h"
#include "syscall/syscall.h"

SYSCALL(exit, 1)
{
    process_exit((int)(argument[0] & 0xff) << 8);
}

SYSCALL(fork, 2)
{
    return process_fork(prepare_to_resume);
}

SYSCALL(waitpid, 7)
{
    /* No process ever stops or continues, so asking to hear of that changes nothing. */
    enum { WNOHANG = 1, WUNTRACED = 2, WCONTINUED = 8 };
    int pid = (int)argument[0], status;

    if (argument[2] & ~(WNOHANG | WUNTRACED | WCONTINUED))
        return -EINVAL;

    int reaped = process_wait(pid == 0 ? -1 : pid, !(argument[2] & WNOHANG), &status);
    if (reaped > 0 && argument[1] && user_write(argument[1], &status, sizeof(status)) < 0)
        return -EFAULT;
    return reaped;
}

SYSCALL(execve, 11)
{
    char path[PATH_LIMIT];
    struct arguments arguments = {0};
    int error = syscall_read_path(path, argument[0]);

    if (!error)
        error = arguments_read(&arguments, argument[1], argument[2]);
    if (!error)
        error = process_exec(path, &arguments);
    arguments_free(&arguments);
    return error;
}

SYSCALL(getpid, 20)
{
    return current_thread->id;
}

/* All processes are in one group. Signal 0 only asks who is there. */
SYSCALL(kill, 37)
{
    int pid = (int)argument[0], signal = (int)argument[1], result = -ESRCH;

    if (signal < 0 || signal > LAST_SIGNAL || (signal >= SIGSTOP && signal <= SIGTTOU))
        return -EINVAL;
    processes_for_each (process) {
        if (pid == process->thread.id || pid == 0 || (pid == -1 && process != current_process())) {
            if (signal != 0)
                signal_send(process, signal);
            result = 0;
        }
    }
    return pid == INIT_PID ? -EPERM : result;
}

SYSCALL(getppid, 64)
{
    return current_process()->parent->thread.id;
}

SYSCALL(sched_yield, 158)
{
    thread_yield();
    return 0;
}

SYSCALL(nanosleep, 162)
{
    int32_t time[2]; /* seconds, and nanoseconds */

    if (user_read(time, argument[0], sizeof(time)) < 0)
        return -EFAULT;
    if (time[0] < 0 || time[1] < 0 || time[1] >= (int32_t)SECOND)
        return -EINVAL;
    thread_pause(time[0] * SECOND + time[1]);
    return current_thread->interrupted ? -EINTR : 0;
}

/* The date is guest time since boot, so each run starts on 1 January 1970, and repeats. */
int syscall_read_clock(uint32_t clock, uint64_t *ns)
{
    enum { PROCESS_TIME = 2, THREAD_TIME = 3, LAST_CLOCK = 7 };

    *ns =
        clock == PROCESS_TIME || clock == THREAD_TIME ? thread_cpu_ns(current_thread) : clock_now();
    return clock > LAST_CLOCK ? -EINVAL : 0;
}

SYSCALL(clock_gettime, 265)
{
    uint64_t ns;
    int error = syscall_read_clock(argument[0], &ns);

    return error ? error : user_write(argument[1], (uint32_t[]){ns / SECOND, ns % SECOND}, 8);
}
