/* A large process starts small programs, as a shell does. The child needs none of its pages. */
#include <must.h>
#include <process.h>
#include <stdio.h>
#include <workload.h>

static uint32_t pages = 1024, rounds = 20, uses_vfork = 0;

static void run_true(void)
{
    static char *const argv[] = {"true", NULL};
    pid_t child;

    if (uses_vfork)
        child = vfork();
    else
        child = fork();
    if (child == 0) {
        execve(argv[0], argv, environ);
        _exit(127); /* not exit: after vfork, the buffers are the parent's */
    }
    if (wait_for(must(child, uses_vfork ? "vfork" : "fork")) != 0)
        die("cannot run true");
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"PAGES", "pages that the parent fills", &pages, 1, MAX_PAGES},
        {"ROUNDS", "programs to start", &rounds, 1, UINT32_MAX},
        {"VFORK", "1 uses vfork instead of fork", &uses_vfork, 0, 1},
    };

    parse_parameters(argc, argv, "Starts small programs from a large process.", parameters,
                     ARRAY_LENGTH(parameters));

    struct workload workload = workload_create(pages);
    uint64_t start = now_ns();
    for (uint32_t round = 0; round < rounds; round++)
        run_true();
    uint64_t each_ns = (now_ns() - start) / rounds;
    workload_verify(&workload);

    printf("spawn: rounds=%u each_us=%llu\n", rounds, each_ns / 1000);
    return 0;
}
