/* The shell. user/lib/command_line.c parses its lines, and user/lib/line_editor.c edits them. */
#include <command_line.h>
#include <errno.h>
#include <faultline.h>
#include <files.h>
#include <line_editor.h>
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PROMPT      "faultline$ "
#define FIRST_PID   2
#define MAX_JOBS    100
#define INTERRUPTED (128 + SIGINT)
#define MISUSE      2

static const char banner[] =
    "\nThis is Faultline's shell. Try these, one line at a time:\n"
    "  frames 64               leave 64 frames for all user pages\n"
    "  time matrix rows        walk a matrix along its pages, and count the faults\n"
    "  time matrix columns     now walk across them\n"
    "  help                    all the other commands\n"
    "Ctrl-C stops a program. To leave, type `poweroff` or press Ctrl-D.\n\n";

static bool interactive;
static int last_status;

/* The last process of each background pipeline that still runs. */
static pid_t jobs[MAX_JOBS], last_job;
static size_t job_count;

/* Takes note of a child that has ended. */
static void forget_job(pid_t pid, int wait_status)
{
    for (size_t i = 0; i < job_count; i++) {
        if (jobs[i] != pid)
            continue;
        jobs[i] = jobs[--job_count];
        if (interactive && WIFSIGNALED(wait_status))
            fprintf(stderr, "[%d] killed by signal %d\n", pid, WTERMSIG(wait_status));
        else if (interactive)
            fprintf(stderr, "[%d] done, status %d\n", pid, WEXITSTATUS(wait_status));
        return;
    }
}

static void collect_ended_jobs(void)
{
    int status;
    pid_t pid;

    while ((pid = waitpid(-1, &status, WNOHANG)) > 0)
        forget_job(pid, status);
}

/* Ctrl-C never stops the shell, so a child takes it instead. Returns its pid, or -1. */
static pid_t start_interrupt_catcher(void)
{
    pid_t catcher = interactive ? fork() : -1;

    if (catcher == 0) {
        fl_foreground();
        for (;;)
            sleep_ms(UINT32_MAX);
    }
    return catcher;
}

/* Waits for all background jobs. Returns the status of the last one that failed, or 0. */
static int builtin_wait(char **argv)
{
    int result = 0, status;
    pid_t pid;

    if (argv[1]) {
        fprintf(stderr, "usage: wait\n");
        return MISUSE;
    }

    pid_t catcher = start_interrupt_catcher();
    while (job_count > 0 && (pid = waitpid(-1, &status, 0)) > 0) {
        if (pid == catcher)
            return INTERRUPTED;
        forget_job(pid, status);
        if (status != 0)
            result = shell_status(status);
    }
    if (catcher > 0) {
        kill(catcher, SIGKILL);
        wait_for(catcher);
    }
    return result;
}

static int builtin_exit(char **argv)
{
    uint32_t status = last_status;

    if (argv[1] && (argv[2] || !parse_number(argv[1], &status))) {
        fprintf(stderr, "usage: exit [STATUS]\n");
        return MISUSE;
    }
    exit(status);
}

/* Runs the command and sets last_status, if it is one of the shell's own. */
static bool run_builtin(char **argv)
{
    if (strcmp(argv[0], "exit") == 0)
        last_status = builtin_exit(argv);
    else if (strcmp(argv[0], "wait") == 0)
        last_status = builtin_wait(argv);
    else
        return false;
    return true;
}

static void move_descriptor(int from, int to)
{
    if (from != to) {
        dup2(from, to);
        close(from);
    }
}

static void redirect(int descriptor, const char *path, int mode)
{
    int file = open(path, mode);

    if (file < 0)
        die("%s: %s", path, strerror(errno));
    move_descriptor(file, descriptor);
}

/* In a child: connects the command to its neighbours in the pipeline and runs it. */
static _Noreturn void run_command(struct command *command, int input, int output, bool background)
{
    if (background)
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY); /* the keyboard stays with the shell */
    else if (isatty(STDIN_FILENO))
        fl_foreground();

    move_descriptor(input, STDIN_FILENO);
    move_descriptor(output, STDOUT_FILENO);
    if (command->input)
        redirect(STDIN_FILENO, command->input, O_RDONLY);
    if (command->output)
        redirect(STDOUT_FILENO, command->output, O_WRONLY | O_CREAT | O_TRUNC);

    job_count = 0;
    if (run_builtin(command->argv))
        exit(last_status);
    become(command->argv);
}

/* Starts a process for each command, and returns how many it could start. */
static size_t start_pipeline(struct pipeline *pipeline, pid_t *children)
{
    int input = STDIN_FILENO;
    size_t started;

    for (started = 0; started < pipeline->count; started++) {
        struct command *command = &pipeline->commands[started];
        bool is_last = started == pipeline->count - 1;
        int ends[2] = {STDIN_FILENO, STDOUT_FILENO};

        pid_t child = is_last || pipe(ends) == 0 ? fork() : -1;
        if (child == 0) {
            if (!is_last)
                close(ends[0]);
            run_command(command, input, ends[1], pipeline->ending == END_BACKGROUND);
        }
        if (child < 0)
            fprintf(stderr, "sh: cannot start %s: %s\n", command->argv[0],
                    errno == EAGAIN ? "too many processes" : strerror(errno));

        if (input != STDIN_FILENO)
            close(input);
        if (ends[1] != STDOUT_FILENO)
            close(ends[1]);
        input = ends[0];
        if (child < 0)
            break;
        children[started] = child;
    }
    if (input != STDIN_FILENO)
        close(input);
    return started;
}

static void run_pipeline(struct pipeline *pipeline)
{
    bool background = pipeline->ending == END_BACKGROUND;
    pid_t children[MAX_COMMANDS];

    if (!background && pipeline->count == 1 && run_builtin(pipeline->commands[0].argv))
        return;

    size_t started = start_pipeline(pipeline, children);
    if (started == 0 || started < pipeline->count) {
        for (size_t i = 0; i < started; i++) {
            kill(children[i], SIGKILL);
            wait_for(children[i]);
        }
        last_status = 1;
    } else if (background) {
        last_job = children[started - 1];
        if (job_count < MAX_JOBS)
            jobs[job_count++] = last_job;
        if (interactive)
            fprintf(stderr, "[%d] started\n", last_job);
        last_status = 0;
    } else {
        for (size_t i = 0; i < started; i++)
            last_status = wait_for(children[i]);
    }
}

/* Runs all of a line, or none of it if any part is malformed. */
static void run_line(const char *line)
{
    struct pipeline pipeline;
    struct parser parser = {.next = line};

    while (parse_pipeline(&parser, &pipeline))
        continue;

    bool wanted = true;
    parser.next = line;
    while (!parser.error) {
        parser.last_status = last_status;
        parser.last_job = last_job;
        if (!parse_pipeline(&parser, &pipeline))
            break;
        if (wanted)
            run_pipeline(&pipeline);
        if (wanted && interactive && last_status == INTERRUPTED) {
            putchar('\n'); /* after the ^C that the console echoed */
            return;
        }
        wanted = pipeline.ending != (last_status == 0 ? END_OR : END_AND);
    }
    if (parser.error) {
        fprintf(stderr, "sh: %s\n", parser.error);
        last_status = MISUSE;
    }
}

/* Reads one byte at a time, so that a command can read what follows its line. False at the end. */
static bool read_line(int descriptor, char line[LINE_SIZE])
{
    size_t length = 0;
    char character = '\0';

    while (read(descriptor, &character, 1) == 1 && character != '\n') {
        if (length == LINE_SIZE - 1)
            die("a line is longer than %d characters", LINE_SIZE - 1);
        line[length++] = character;
    }
    line[length] = '\0';
    return length > 0 || character == '\n';
}

static bool next_line(int descriptor, char line[LINE_SIZE])
{
    if (!interactive)
        return read_line(descriptor, line);

    collect_ended_jobs();
    if (getpid() == FIRST_PID)
        return edit_line(PROMPT, line);
    /* A shell that another one started is in the foreground, where the kernel edits and echoes. */
    fprintf(stderr, PROMPT);
    return read_line(descriptor, line);
}

int main(int argc, char **argv)
{
    int input = STDIN_FILENO;
    char line[LINE_SIZE];

    if (argc == 3 && strcmp(argv[1], "-c") == 0) {
        run_line(argv[2]);
        return last_status;
    }
    if (argc > 2 || (argc == 2 && argv[1][0] == '-'))
        usage("[-c COMMANDS | FILE]");
    if (argc == 2 && (input = open(argv[1], O_RDONLY)) < 0)
        die("%s: %s", argv[1], strerror(errno));

    interactive = isatty(input);
    if (interactive)
        printf("%s", banner);
    while (next_line(input, line))
        run_line(line);
    return interactive ? 0 : last_status;
}
