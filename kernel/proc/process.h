/* Processes: a thread, an address space, open files and a parent. */
#pragma once

#include "fs/file.h"
#include "lib/string.h"
#include "sched/thread.h"
#include "seams.h"

enum { PROCESS_LIMIT = 101, INIT_PID = 1, FIRST_PID = 2 }; /* the limit counts init */

struct process {
    struct thread thread; /* thread.id is the pid */
    void *stack_pages[STACK_PAGES];
    uint32_t index;   /* below PROCESS_LIMIT, and no other process's */
    struct list link; /* in process_list */
    char name[32];

    struct file_contents program;
    struct space *space;     /* NULL once it has exited */
    struct space *old_space; /* during an exec */
    vaddr_t heap_start, heap_end;
    struct file *files[DESCRIPTOR_LIMIT];
    bool close_on_exec[DESCRIPTOR_LIMIT];

    struct process *parent;
    struct list waiting; /* where it sleeps while it waits for a child */
    int fatal_signal;    /* it exits with this on its way back to user mode */
    int wait_status;
    bool is_zombie, in_foreground;
};

/* Process 1 runs in the kernel only. It starts the first program and adopts orphans. */
extern struct process *init_process;

/* All the others, oldest first. */
extern struct list process_list;

#define processes_for_each(item) list_for_each (struct process, item, &process_list, link)

static inline struct process *current_process(void)
{
    return container_of(current_thread, struct process, thread);
}

/* In process.c. */

/* A process that nobody sees yet. Its thread will call `start`. 0 or an error. May sleep. */
int process_create(void (*start)(void), struct process **result);
void process_destroy(struct process *process);

/* Makes `space`, which may be NULL, the running process's. */
void process_switch_space(struct space *space);

/* Destroys a space, unless it is NULL or some process has it. */
void process_release_space(struct space *space);

/*
 * The last thing that the kernel does before user mode, and the one place where a process holds
 * nothing. So it is here that alarms ring, pages are sampled, a time slice ends and a killed
 * process dies. May sleep.
 */
void prepare_to_resume(void);

/* In fork.c. These return the child's pid or an error. */

/* The child's `start` ends with prepare_to_resume. May sleep. */
int process_fork(void (*start)(void));

/* Gives a new process `space` and all else that it inherits, and lets it run. */
int process_launch(struct process *child, struct space *space);

/* In exit.c. */

_Noreturn void process_exit(int wait_status);

/* Reaps the child `pid`, or any for -1. Its pid; 0 if it may not wait; or an error. May sleep. */
int process_wait(int pid, bool may_wait, int *wait_status);

/* In signal.c. With Linux's numbers. A signal kills, or it does nothing. */

enum { SIGINT = 2, SIGILL = 4, SIGTRAP = 5, SIGBUS = 7, SIGFPE = 8, SIGKILL = 9, SIGSEGV = 11 };
enum { SIGPIPE = 13, SIGCHLD = 17, SIGCONT = 18, SIGSTOP = 19, SIGTTOU = 22, SIGURG = 23 };
enum { SIGWINCH = 28, LAST_SIGNAL = 64 };

#define signal_is_harmless(n) ((n) == SIGCHLD || (n) == SIGCONT || (n) == SIGURG || (n) == SIGWINCH)

void signal_send(struct process *process, int signal);

/* Kills it whatever the signal. It dies on its way back to user mode, not at once. */
void signal_force(struct process *process, int signal);
PRINTF_LIKE(3) void signal_force_and_say(struct process *process, int signal, const char *why, ...);

/* Kills the largest process, perhaps the caller, and gives it time to exit. May sleep. */
void out_of_memory(void);

/* In init.c. */

_Noreturn void init_run(void);
void init_power_off(void);
void report_machine(void); /* every counter, and how the machine was set up */
