/* The steps that make children, and say when each one runs. */
#include <process.h>

#include "probe.h"

enum { MOST_CHILDREN = 16 };

/* A child waits at its gate until the parent lets it run, so that the order of events is fixed. */
static struct child {
    pid_t pid;
    int gate[2];
} children[MOST_CHILDREN];

/* A child knows its elder siblings, so its own children's places start at `first_child`. */
static unsigned child_count, first_child;
static int own_gate = -1;

pid_t pid_of(uint32_t child)
{
    if (child > child_count)
        die("there is no child %u", child);
    return child ? children[child - 1].pid : 0;
}

static void skip_past_exit(void)
{
    for (int depth = 1; depth > 0 && words[next_word]; next_word++)
        depth += (strcmp(words[next_word], "fork") == 0) - (strcmp(words[next_word], "exit") == 0);
}

/* A byte lets the child go on to its next pause, and a byte that is not 0 to its end. */
static void pause_child(const struct step *step)
{
    char is_free = 0;

    if (own_gate >= 0 && read(own_gate, &is_free, 1) == 1 && is_free)
        own_gate = -1;
}

/* The parent keeps both ends of a gate, so that writing to that of a dead child does no harm. */
static void fork_child(const struct step *step)
{
    int gate[2];

    if (child_count == MOST_CHILDREN)
        die("there may be only %d children at once; `wait` for some first", MOST_CHILDREN);
    must(pipe(gate) == 0, step);
    pid_t pid = must_fork();
    if (pid == 0) {
        first_child = child_count;
        own_gate = gate[0];
        pause_child(step);
    } else {
        children[child_count++] = (struct child){pid, {gate[0], gate[1]}};
        skip_past_exit();
    }
}

static void go(const struct step *step)
{
    if (pid_of(step->value[0]))
        write(children[step->value[0] - 1].gate[1], "", 1);
    machine(MACHINE_SETTLE, 0, 0);
}

static void kill_child(const struct step *step)
{
    enum { KILL = 9 };

    must(step->value[0] != 0 && kill(pid_of(step->value[0]), KILL) == 0, step);
    machine(MACHINE_SETTLE, 0, 0);
}

static void exit_child(const struct step *step)
{
    (void)step;
    exit(0);
}

static void wait_for_children(const struct step *step)
{
    for (unsigned i = first_child; i < child_count; i++)
        write(children[i].gate[1], "!", 1);
    for (unsigned i = first_child; i < child_count; i++) {
        printf("%d pid=%d status=%d\n", step->number, children[i].pid, wait_for(children[i].pid));
        close(children[i].gate[0]);
        close(children[i].gate[1]);
    }
    child_count = first_child;
}

const struct operation process_steps[] = {
    {"fork", "", fork_child, "leave the steps up to `exit` to a child, which starts paused"},
    {"pause", "", pause_child, "in a child: wait for `go` or `wait`"},
    {"go", ":WHO", go, "let that child run, and wait until all the others sleep"},
    {"kill", ":WHO", kill_child, "kill a child"},
    {"exit", "", exit_child, "end a child"},
    {"wait", "", wait_for_children, "let the children run, and print how each one ended"},
    {0},
};
