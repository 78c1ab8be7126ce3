/*
 * Page faults in bulk, in processes that share their pages. Again and again, a process forks a
 * child and a grandchild, and all three touch pages at random. Each is done before it has written
 * to most of them, so most faults are on a page that is shared, in a frame or in swap.
 */
#include <process.h>
#include <random.h>
#include <stdio.h>
#include <workload.h>

enum { GENERATIONS = 3, WRITE_PERCENT = 15 };

static uint32_t pages = 512, references = 100000, seed = 1;

static void live_one_round(struct workload *workload, struct random *random)
{
    uint32_t generation = 0;
    pid_t child = 0;

    while (generation < GENERATIONS - 1 && (child = must_fork()) == 0)
        generation++;
    random->state += generation;

    for (uint32_t i = 0; i < 2 * pages; i++) {
        uint32_t page = random_below(random, pages);

        workload_touch(workload, page, random_below(random, 100) < WRITE_PERCENT);
    }
    workload_verify(workload);
    if (child > 0 && wait_for(child) != 0)
        die("process %d failed", child);
    if (generation > 0)
        exit(0);
}

int main(int argc, char **argv)
{
    const struct parameter parameters[] = {
        {"PAGES", "pages to choose from", &pages, 1, MAX_PAGES},
        {"REFERENCES", "pages to touch, by all together", &references, 0, INT32_MAX},
        {"SEED", "start of the random sequence", &seed, 0, UINT32_MAX},
    };

    parse_parameters(argc, argv, "Touches shared pages.", parameters, ARRAY_LENGTH(parameters));

    struct random random = {seed};
    struct workload workload = workload_create(pages);
    for (uint32_t made = 0; made <= references; made += GENERATIONS * 3 * pages)
        live_one_round(&workload, &random);
    puts("sharers: verified");
    return 0;
}
