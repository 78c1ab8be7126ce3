/* Starting and ending a program, its arguments, and the heap. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* argv[0], for messages. */
extern const char *program_name;

/* Flushes the output and ends the process. */
_Noreturn void exit(int status);

/* Prints "PROGRAM: message" as a line on standard error, and exits with 1. */
_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* If set, die calls this before it exits. */
extern void (*on_die)(void);

/* Prints "usage: PROGRAM synopsis" on standard error, and exits with 2. */
_Noreturn void usage(const char *synopsis);

/* Reads a whole text as a decimal number, or a hexadecimal one after 0x. False if it is not one. */
bool parse_number(const char *text, uint32_t *value);

/* Reads a whole text as seconds, such as 2 or 0.25. False if it is no such number. */
bool parse_seconds(const char *text, uint32_t *milliseconds);

/* An optional, numeric command-line argument. */
struct parameter {
    const char *name;    /* "PAGES" */
    const char *meaning; /* "pages to map" */
    uint32_t *value;     /* holds the default on entry */
    uint32_t min, max;
};

/*
 * Gives the arguments to the parameters, in order. On --help it describes the program and exits
 * with 0; on a bad argument it says what is wrong and exits with 2.
 */
void parse_parameters(int argc, char **argv, const char *summary,
                      const struct parameter *parameters, size_t count);

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *memory);

/* Maps fresh, zeroed, writable pages, or ends the program. munmap gives them back. */
void *map_pages(size_t count);
