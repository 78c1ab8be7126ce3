/* Lets a check watch the MMU's tables and the disk, and decide when a transfer ends. */
#include "dev/disk.h"
#include "grader/calls.h"
#include "syscall/syscall.h"

static void (*pass_on)(struct disk_request *request);
static uint32_t blocks_moved[2];
static bool is_to_fail[2], is_to_hold[2]; /* by direction */
static struct disk_request *held[2];

static void intercept(struct disk_request *request)
{
    enum direction direction = request->direction;

    blocks_moved[direction] += request->count;
    request->failed |= is_to_fail[direction];
    is_to_fail[direction] = false;
    if (is_to_hold[direction]) {
        is_to_hold[direction] = false;
        held[direction] = request;
    } else {
        pass_on(request);
    }
}

ON(start)
{
    pass_on = disk_start;
    disk_start = intercept;
}

static bool release(bool fails)
{
    bool any = held[DISK_READ] || held[DISK_WRITE];

    for (unsigned direction = 0; direction < ARRAY_SIZE(held); direction++) {
        struct disk_request *request = held[direction];

        is_to_hold[direction] = false;
        held[direction] = NULL;
        if (request) {
            request->failed |= fails;
            pass_on(request);
        }
    }
    return any;
}

/* A check that fails half way must not leave a process asleep for ever. */
ON(halt)
{
    release(false);
}

static uint32_t real_entry(int pid, vaddr_t address)
{
    processes_for_each (process) {
        if (process->thread.id == (pid ? pid : current_thread->id) && process->space) {
            const pte_t *pte = pte_find(space_directory(process->space), address);

            return pte ? *pte : 0;
        }
    }
    return 0;
}

/* For each process that waits for the others, when it began. The last to begin goes on first. */
static uint32_t settling_since[PROCESS_LIMIT];

static bool others_can_run(uint32_t since)
{
    processes_for_each (process)
        if (process->thread.state == THREAD_READY &&
            (!settling_since[process->index] || settling_since[process->index] > since))
            return true;
    return false;
}

static void settle(void)
{
    static uint32_t calls;
    uint32_t *since = &settling_since[current_process()->index];

    for (*since = ++calls; others_can_run(*since);)
        thread_yield();
    *since = 0;
}

__attribute__((noinline)) static void grader_stop(void)
{
    __asm__ volatile("");
}

SYSCALL(machine, FL_MACHINE)
{
    switch (argument[0]) {
    case MACHINE_ENTRY:
        return (int)real_entry((int)argument[1], argument[2]);
    case MACHINE_TRAFFIC:
        return (int)blocks_moved[argument[1] % 2];
    case MACHINE_FAIL:
        return is_to_fail[argument[1] % 2] = true;
    case MACHINE_HOLD:
        return is_to_hold[argument[1] % 2] = true;
    case MACHINE_RELEASE:
        return release(argument[1]);
    case MACHINE_SETTLE:
        settle();
        return 0;
    case MACHINE_PENDING:
        return (int)disk.pending;
    case MACHINE_STOP:
        grader_stop();
        return 0;
    default:
        return -EINVAL;
    }
}
