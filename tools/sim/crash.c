/* NOLINTNEXTLINE(bugprone-reserved-identifier): asks for sigaltstack and setitimer */
#define _XOPEN_SOURCE 700
#include "crash.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#ifdef __wasi__ /* WebAssembly has no signals */

void crash_watch(void (*crashed)(const char *what), void (*second_passed)(void))
{
    (void)crashed;
    (void)second_passed;
}

#else

#include <signal.h>
#include <sys/time.h>

enum { NEAR_NULL = 4096, STACK_SIZE = 1 << 18 };

static void (*blame_for)(const char *what);
static void (*each_second)(void);

static void on_crash(int number, siginfo_t *details, void *context)
{
    (void)context;
    if (number == SIGFPE)
        blame_for("divided by zero");
    else if (number != SIGSEGV && number != SIGBUS)
        blame_for("did what C forbids, such as using a null pointer");
    else if ((uintptr_t)details->si_addr < NEAR_NULL)
        blame_for("used a null pointer");
    else
        blame_for("used a bad pointer, or called itself without end");
    raise(number);
}

static void on_second(int number)
{
    (void)number;
    each_second();
}

void crash_watch(void (*crashed)(const char *what), void (*second_passed)(void))
{
    static char stack[STACK_SIZE]; /* for when the ordinary one has overflowed */
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP};

    blame_for = crashed;
    each_second = second_passed;
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof(stack)}, NULL);
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND};
    action.sa_sigaction = on_crash;
    for (size_t i = 0; i < sizeof(crashes) / sizeof(crashes[0]); i++)
        sigaction(crashes[i], &action, NULL);

    action = (struct sigaction){.sa_flags = SA_RESTART};
    action.sa_handler = on_second;
    sigaction(SIGVTALRM, &action, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{.tv_sec = 1}, {.tv_sec = 1}}, NULL);
}

#endif

#if defined(__GLIBC__) && defined(__ELF__)

#include <execinfo.h>

enum { MOST_CALLS = 12 };

/* The linker marks the start of the program and the end of its code. */
extern const char program_start[] __asm__("__executable_start"), code_end[] __asm__("etext");

static bool is_ours(const char *address)
{
    return address >= program_start && address < code_end;
}

/* The address that addr2line knows. */
static size_t in_file(const char *address)
{
#ifdef __PIE__
    return (size_t)(address - program_start);
#else
    return (size_t)address;
#endif
}

void crash_print_calls(void)
{
    void *calls[MOST_CALLS];
    int count = backtrace(calls, MOST_CALLS);

    char text[1024];
    int length = sprintf(text, "addr2line -f -i -p -e /proc/%d/exe 2>/dev/null", (int)getpid());
    for (int i = 0; i < count; i++) {
        /* Each is the address after a call, but for the one that a signal interrupted. */
        bool is_after_call = i == 0 || is_ours(calls[i - 1]);
        if (is_ours(calls[i]))
            length += sprintf(text + length, " %zx", in_file(calls[i]) - is_after_call);
    }

    FILE *answers = popen(text, "r");
    while (answers && fgets(text, sizeof(text), answers)) {
        char *at = strstr(text, " at "), *place = strstr(text, "kernel/");
        if (!at || !place || strstr(place, "policy/pool.c") || strstr(place, "replay/"))
            continue;
        *at = place[strcspn(place, " \n")] = '\0';
        const char *space = strrchr(text, ' '); /* of "(inlined by) NAME" */
        fprintf(stderr, "  in %s (%s)\n", space ? space + 1 : text, place);
    }
    if (answers)
        pclose(answers);
}

#else

void crash_print_calls(void)
{
}

#endif
