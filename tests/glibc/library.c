/*
 * Uses the C library as ordinary programs do. `library PART` prints what one part found, and the
 * tests compare that with what the same file prints on Linux. It expects a file `words` beside it.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SHOW(expression) (errno = 0, show(#expression, (long long)(expression)))

static const char *own_path;

static void show(const char *what, long long value)
{
    printf("%s = %lld%s%s\n", what, value, value == -1 ? ", " : "",
           value == -1 ? strerror(errno) : "");
}

static int status_of(pid_t child)
{
    int status;

    return waitpid(child, &status, 0) == child ? status & ~WCOREFLAG : -1;
}

static int status_of_running(void (*body)(void))
{
    pid_t child = fork();

    if (child == 0) {
        body();
        exit(0);
    }
    return status_of(child);
}

static void start_up(void)
{
    extern char _start[];

    SHOW(getauxval(AT_PAGESZ));
    SHOW(getauxval(AT_PHDR));
    SHOW(getauxval(AT_PHNUM));
    SHOW(getauxval(AT_PHENT));
    SHOW(getauxval(AT_ENTRY) == (unsigned long)_start);
    SHOW(getauxval(AT_RANDOM) > (unsigned long)__builtin_frame_address(0));
    SHOW(gettid() == getpid());
    SHOW(sysconf(_SC_NPROCESSORS_ONLN) > 0);
    SHOW(arc4random_uniform(1000) < 1000);
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static void heap(void)
{
    int *numbers = NULL;
    unsigned count = 0, sum = 0;

    srandom(1);
    for (unsigned size = 16; size <= 1 << 16; size *= 2) {
        int *larger = realloc(numbers, size * sizeof(int));

        if (!larger)
            abort();
        for (numbers = larger; count < size; count++)
            numbers[count] = random();
    }
    qsort(numbers, count, sizeof(int), compare_numbers);
    for (unsigned i = 0; i < count; i++)
        sum = sum * 31 + numbers[i];
    SHOW(sum);
    free(numbers);
}

static void streams(void)
{
    char line[64] = "";
    FILE *file = fopen("words", "r");

    printf("%s", fgets(line, sizeof(line), file));
    SHOW(ftell(file));
    SHOW(fseek(file, -6, SEEK_END));
    printf("%s", fgets(line, sizeof(line), file));
    SHOW(fgetc(file) == EOF && feof(file));
    SHOW(fseek(file, -1, SEEK_SET));
    SHOW(fclose(file));
    SHOW(fopen("absent", "r") ? 0 : -1);
    SHOW(fputs("lost", fopen("/dev/null", "a")) >= 0);

    int number = 0;
    SHOW(scanf("%d %9s", &number, line)); /* NOLINT(cert-err34-c) */
    printf("%d %s\n", number, line);
}

static void names(void)
{
    struct stat by_name = {0}, by_descriptor = {0};
    struct stat64 old_form = {0};
    int file = open("./words", O_RDONLY), directory = open(".", O_RDONLY | O_DIRECTORY);

    SHOW(stat("words", &by_name) || fstat(file, &by_descriptor));
    SHOW(S_ISREG(by_name.st_mode) ? by_name.st_size : 0);
    SHOW(by_name.st_ino == by_descriptor.st_ino);
    SHOW(syscall(SYS_fstat64, file, &old_form));
    SHOW(old_form.st_size == by_name.st_size && old_form.st_mode == by_name.st_mode &&
         (ino_t)old_form.st_ino == by_name.st_ino && old_form.st_blksize == by_name.st_blksize);
    SHOW(stat(own_path, &by_descriptor) == 0 && by_name.st_ino != by_descriptor.st_ino);
    SHOW(stat(".", &by_name) == 0 && S_ISDIR(by_name.st_mode));
    SHOW(stat("/dev/null", &by_name) == 0 && S_ISCHR(by_name.st_mode));
    SHOW(stat("", &by_name));
    SHOW(stat("absent", &by_name));
    SHOW(access("words", R_OK));
    SHOW(access("absent", F_OK));
    SHOW(openat(directory, "words", O_RDONLY) > 0);
    SHOW(openat(file, "words", O_RDONLY));
    SHOW(openat(31, "words", O_RDONLY));
    SHOW(open(".", O_WRONLY));
    SHOW(read(directory, &by_name, 1));
    SHOW(readlink("words", (char *)&by_name, 8));
    SHOW(chdir("words"));
    SHOW(chdir("."));

    DIR *listing = opendir(".");
    for (int pass = 0; pass < 2 && listing; pass++, rewinddir(listing))
        for (struct dirent64 *entry; (entry = readdir64(listing));)
            if (strcmp(entry->d_name, "words") == 0)
                SHOW(entry->d_type);
}

static void descriptors(void)
{
    char first[4] = "", second[8] = "";
    struct iovec pieces[] = {{first, 3}, {NULL, 0}, {second, 7}};
    int file = open("words", O_RDONLY | O_CLOEXEC), ends[2];

    SHOW(readv(file, pieces, 3));
    printf("%s|%s\n", first, second);
    SHOW(pread(file, first, 3, 1));
    SHOW(pread(file, first, 3, -1));
    SHOW(pread64(file, first, 3, 1ll << 40));
    SHOW(lseek(dup(file), 0, SEEK_CUR));
    SHOW(writev(file, pieces, 3));
    SHOW(fcntl(file, F_GETFD));
    SHOW(fcntl(file, F_DUPFD, 20));
    SHOW(fcntl(20, F_GETFD));
    SHOW(dup3(file, 21, O_CLOEXEC));
    SHOW(fcntl(21, F_GETFD));
    SHOW(dup3(file, file, 0));
    SHOW(fcntl(30, F_GETFL));

    SHOW(pipe2(ends, O_CLOEXEC));
    SHOW(fcntl(ends[1], F_GETFL) & O_ACCMODE);
    SHOW(writev(ends[1], pieces, 1));
    SHOW(readv(ends[0], pieces, 3));
    SHOW(pread(ends[0], first, 1, 0));
    SHOW(lseek64(ends[0], 0, SEEK_CUR));
}

/* Each child keeps its own rounding mode, x87 stack and thread-local data while the others run. */
static void floating_point(void)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static __thread int own_index = -1;
    pid_t children[4];

    for (int i = 0; i < 4; i++) {
        fesetround(modes[i]);
        own_index = i;
        children[i] = fork();
        if (children[i] == 0) {
            long double sum = 0;

            for (int term = 1; term < 400000; term++)
                sum += (term % 2 ? 1.0L : -1.0L) / term;
            unsigned char lowest_bits;
            memcpy(&lowest_bits, &sum, 1);
            exit(fegetround() == modes[i] && own_index == i ? lowest_bits : 0);
        }
    }
    fesetround(FE_TONEAREST);
    for (int i = 0; i < 4; i++)
        SHOW(status_of(children[i]) >> 8);
    printf("%.12f %.6e\n", sin(getpid() > 0), exp(20.0 + (getpid() > 0)));
}

static void raise_while_blocked(void)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    sigaddset(&set, SIGUSR2);
    sigprocmask(SIG_BLOCK, &set, NULL);
    raise(SIGUSR1);
    raise(SIGUSR2);
    signal(SIGUSR1, SIG_IGN); /* which discards the pending one */
    signal(SIGUSR1, SIG_DFL);
    puts("alive while they are blocked");
    sigprocmask(SIG_UNBLOCK, &set, NULL);
}

static void abort_while_ignored(void)
{
    signal(SIGABRT, SIG_IGN);
    abort();
}

static void write_to_nobody(void)
{
    int ends[2];

    SHOW(pipe(ends) || close(ends[0]));
    SHOW(signal(SIGPIPE, SIG_IGN) == SIG_DFL);
    SHOW(write(ends[1], "x", 1));
    SHOW(signal(SIGPIPE, SIG_DFL) == SIG_IGN);
    SHOW(write(ends[1], "x", 1));
}

static void signals(void)
{
    SHOW(status_of_running(abort));
    SHOW(status_of_running(abort_while_ignored));
    SHOW(status_of_running(raise_while_blocked));
    SHOW(status_of_running(write_to_nobody));
    SHOW((long)signal(SIGKILL, SIG_IGN));

    pid_t child = fork();
    if (child == 0)
        exit(pause());
    sched_yield();
    SHOW(kill(child, SIGTERM));
    SHOW(status_of(child));
}

static long long nanoseconds(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * 1000000000ll + now.tv_nsec;
}

static void clocks(void)
{
    long long start = nanoseconds(CLOCK_MONOTONIC), end = start + 60000000;
    struct timespec until = {end / 1000000000, end % 1000000000}, bad = {0, 1000000000};
    struct timeval now;
    struct tms used;
    clock_t ticks = times(&used);

    SHOW(usleep(30000));
    SHOW(nanoseconds(CLOCK_MONOTONIC) - start >= 30000000);
    SHOW(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL));
    SHOW(nanoseconds(CLOCK_MONOTONIC) >= end);
    SHOW(times(&used) - ticks >= 5);
    SHOW(nanosleep(&bad, NULL));
    SHOW(clock_gettime(99, &until));
    SHOW(clock_getres(CLOCK_MONOTONIC, &until) == 0 && until.tv_sec == 0 && until.tv_nsec > 0);
    SHOW(syscall(SYS_gettimeofday, &now, NULL) == 0 && labs(time(NULL) - now.tv_sec) < 60);
    SHOW(labs(syscall(SYS_time, NULL) - now.tv_sec) < 60);
    SHOW(clock() > 0);
}

/* The parts below have no answer on Linux to compare with. */

static void after_exec(void)
{
    SHOW(fcntl(20, F_GETFD));
    SHOW(fcntl(21, F_GETFD));
    SHOW(fegetround() == FE_TONEAREST);
    SHOW(signal(SIGUSR1, SIG_DFL) == SIG_IGN);
    puts(getenv("GREETING"));
    exit(7);
}

static void spawn(void)
{
    char *arguments[] = {"library", "after-exec", NULL}, *environment[] = {"GREETING=hi", NULL};
    struct rusage usage = {0};
    pid_t child;
    int status;

    dup3(1, 20, 0);
    dup3(1, 21, O_CLOEXEC);
    fesetround(FE_UPWARD);
    signal(SIGUSR1, SIG_IGN);
    SHOW(posix_spawn(&child, "absent", NULL, NULL, arguments, environment));

    int error = posix_spawn(&child, "/proc/self/exe", NULL, NULL, arguments, environment);
    SHOW(error == 0 && wait4(child, &status, 0, &usage) == child ? WEXITSTATUS(status) : -1);
    SHOW(usage.ru_minflt + usage.ru_majflt > 10);
}

static void refusals(void)
{
    struct rlimit limit;
    int ends[2];

    SHOW(raise(SIGSTOP));
    SHOW(syscall(SYS_clone, CLONE_VM | CLONE_SIGHAND | CLONE_THREAD, 0, 0, 0, 0));
    SHOW(pipe2(ends, O_NONBLOCK));
    SHOW(fcntl(0, F_SETFL, O_NONBLOCK));
    SHOW(mkdir("folder", 0777));
    SHOW(symlink("words", "other"));
    SHOW(getrlimit(RLIMIT_STACK, &limit) ? 0 : limit.rlim_cur);
    SHOW(setrlimit(RLIMIT_CPU, &limit));

    unsigned code_segment[] = {-1, 0, 0xfffff, 0x15}, kernel_entry[] = {1, 0, 0xfffff, 0x11};
    SHOW(syscall(SYS_set_thread_area, code_segment));
    SHOW(syscall(SYS_set_thread_area, kernel_entry));
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {
        {"start-up", start_up}, {"heap", heap},
        {"streams", streams},   {"names", names},
        {"signals", signals},   {"descriptors", descriptors},
        {"clocks", clocks},     {"floating-point", floating_point},
        {"spawn", spawn},       {"after-exec", after_exec},
        {"refusals", refusals}, {"abort", abort},
    };

    own_path = arguments[0];
    setvbuf(stdout, NULL, _IOLBF, 0); /* or a child would print its parent's lines again */
    for (unsigned i = 0; i < sizeof(parts) / sizeof(parts[0]); i++) {
        if (count == 2 && strcmp(arguments[1], parts[i].name) == 0) {
            parts[i].run();
            return 0;
        }
    }
    fputs("usage: library PART\n", stderr);
    return 2;
}
