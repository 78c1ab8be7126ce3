/* How a program starts and ends. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *program_name = "program";
char **environ;
void (*on_die)(void);

int main(int argc, char **argv);
_Noreturn void start_program(long *stack);

/* Called by _start. The stack holds argc, the arguments, NULL, the environment and NULL. */
void start_program(long *stack)
{
    int argc = stack[0];
    char **argv = (char **)&stack[1];

    environ = &argv[argc + 1];
    if (argc > 0)
        program_name = argv[0];
    exit(main(argc, argv));
}

void exit(int status)
{
    fflush(stdout);
    _exit(status);
}

void die(const char *format, ...)
{
    char message[200];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "%s: %s\n", program_name, message);
    if (on_die)
        on_die();
    _exit(1);
}

void usage(const char *synopsis)
{
    fprintf(stderr, "usage: %s %s\n", program_name, synopsis);
    exit(2);
}
