/* Text for the person at the machine, by way of the first serial port. */
#pragma once

#include "arch/trap.h"
#include "lib/string.h"

/* From then on, each byte that arrives raises IRQ_SERIAL. */
void terminal_init(void);

/* False if no byte is waiting. */
bool terminal_read(char *byte);
void terminal_write(const char *text, size_t length);

/* A kernel message, of at most a few lines. */
PRINTF_LIKE(1) void print(const char *pattern, ...);

/* Stops on a bug in the kernel. Nothing that a user program does may lead here. */
PRINTF_LIKE(2) _Noreturn void panic_at(const struct trap_frame *trap, const char *pattern, ...);
#define panic(...) panic_at(NULL, __VA_ARGS__)

#define assert(condition)                                                                          \
    ((condition) ? (void)0 : panic("%s:%d: expected %s", __FILE__, __LINE__, #condition))
