/* As tests/programs/cases.h, for programs that use glibc. Linux must pass every case too. */
#pragma once

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PAGE = 4096, MANY = 100 /* more pages than the tests give frames */ };
enum { RW = PROT_READ | PROT_WRITE, ANONYMOUS = MAP_PRIVATE | MAP_ANONYMOUS };

struct test_case {
    const char *name;
    void (*run)(void);
};

/* clang-format off */
#define CASE(function) {#function, function}
/* clang-format on */

#define EXPECT(condition)           expect_equal(__LINE__, #condition, !!(condition), 1)
#define EXPECT_EQUAL(value, wanted) expect_equal(__LINE__, #value, (long)(value), (long)(wanted))
#define EXPECT_OK(call)             expect_equal(__LINE__, #call, (long)(call) == -1 ? -errno : 0, 0)
#define EXPECT_ERROR(call, error)                                                                  \
    expect_equal(__LINE__, #call, (long)(call) == -1 ? errno : 0, error)

/* Runs the statements in a child, which must end with this shell status. */
#define EXPECT_STATUS(status, ...)                                                                 \
    do {                                                                                           \
        pid_t runner = fork();                                                                     \
        if (runner == 0) {                                                                         \
            __VA_ARGS__;                                                                           \
            _exit(0);                                                                              \
        }                                                                                          \
        expect_equal(__LINE__, "the status of " #__VA_ARGS__, wait_for(runner), status);           \
    } while (0)

#define EXPECT_SIGNAL(signal, ...) EXPECT_STATUS(128 + (signal), __VA_ARGS__)

static const char *own_path;

static inline void expect_equal(int line, const char *what, long value, long wanted)
{
    if (value != wanted) {
        fprintf(stderr, "line %d: %s is %ld, not %ld (errno %d)\n", line, what, value, wanted,
                errno);
        _exit(1);
    }
}

static inline int wait_for(pid_t child)
{
    int status;

    while (waitpid(child, &status, 0) < 0)
        EXPECT_EQUAL(errno, EINTR);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static inline char peek(const char *address)
{
    char value;

    __asm__ volatile("movb (%1), %0" : "=q"(value) : "r"(address) : "memory");
    return value;
}

static inline void poke(char *address, char value)
{
    __asm__ volatile("movb %0, (%1)" : : "q"(value), "r"(address) : "memory");
}

static inline char *map(size_t pages, int protection, int flags, int file, int first_page)
{
    char *address = mmap(NULL, pages * PAGE, protection, flags, file, first_page * PAGE);

    EXPECT_OK(address);
    return address;
}

/* A new file with no name, in which each byte of page N is 'a' + N % 26. */
static inline int lettered_file(size_t size)
{
    char name[] = "/tmp/caseXXXXXX", letters[PAGE];
    int file = mkstemp(name);

    EXPECT_OK(unlink(name));
    for (size_t done = 0; done < size; done += PAGE) {
        memset(letters, 'a' + (int)(done / PAGE % 26), PAGE);
        EXPECT_OK(write(file, letters, size - done < PAGE ? size - done : PAGE));
    }
    return file;
}

static inline int byte_at(int file, off_t offset)
{
    char byte;

    return pread(file, &byte, 1, offset) == 1 ? byte : -1;
}

/* Pushes other pages out of memory. */
static inline void make_pressure(void)
{
    char *pages = map(MANY, RW, ANONYMOUS, -1, 0);

    for (int i = 0; i < 2 * MANY; i++)
        poke(pages + i % MANY * PAGE, 1);
    munmap(pages, MANY * PAGE);
}

/* The number after `key` at the start of a line of a file. */
static inline long figure(const char *path, const char *key)
{
    FILE *file = fopen(path, "r");
    char line[200];
    long value = -1;

    EXPECT(file);
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0)
            value = strtol(line + strlen(key), NULL, 10);
    fclose(file);
    EXPECT(value >= 0);
    return value;
}

#define RUN_CASES(cases, argc, argv)                                                               \
    run_cases(cases, sizeof(cases) / sizeof((cases)[0]), argc, argv)

static inline int run_cases(const struct test_case *cases, size_t count, int argc, char **argv)
{
    int failed = 0;

    own_path = argv[0];
    mkdir("/tmp", 0777); /* which a bare Linux lacks */
    mkdir("/dev/shm", 0777);
    for (size_t i = 0; i < count; i++) {
        if (argc > 1 && strcmp(argv[1], cases[i].name) != 0)
            continue;
        fflush(stdout);

        pid_t child = fork();
        if (child == 0) {
            cases[i].run();
            _exit(0);
        }

        int status = wait_for(child);
        printf(status ? "FAILED %s, with status %d\n" : "ok %s\n", cases[i].name, status);
        failed |= status != 0;
    }
    return failed;
}
