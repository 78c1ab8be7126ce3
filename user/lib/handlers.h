/* Handling signals, in a simpler form than sigaction's. On failure these set errno and give -1. */
#pragma once

#include <system_call.h>
#include <unistd.h>

enum { SIGALRM = 14 };

/* The start of a siginfo_t. */
struct signal_information {
    int signal, error, code;
    void *address; /* of a fault */
};

typedef void handler(int signal, struct signal_information *information);

/* With NULL, the signal has its usual effect again. A call that it interrupts starts again. */
static inline int handle_signal(int signal, handler *function)
{
    enum { RT_SIGACTION = 174, SA_SIGINFO = 4, SA_RESTART = 0x10000000 };
    uint32_t action[5] = {(uintptr_t)function, SA_SIGINFO | SA_RESTART};

    return call_result(system_call6(RT_SIGACTION, signal, (long)action, 0, sizeof(uint64_t), 0, 0));
}

/* Asks for one SIGALRM, in under a second. 0 cancels it. */
static inline int alarm_us(uint32_t microseconds)
{
    enum { SETITIMER = 104 };
    struct timeval period_and_delay[2] = {{0, 0}, {0, (long)microseconds}};

    return call_result(system_call(SETITIMER, 0, (long)period_and_delay, 0));
}
