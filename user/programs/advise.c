/*
 * Reads a table that has gone to swap, after telling the kernel what it knows. mincore shows what
 * the advice did at once, and getrusage what it saved.
 */
#include <must.h>
#include <stdio.h>
#include <unistd.h>
#include <workload.h>

enum advice { NONE, SEQUENTIAL, WILLNEED, DONTNEED };

static uint32_t resident_pages(const struct workload *workload)
{
    uint32_t count = 0;

    for (uint32_t page = 0; page < workload->count; page++) {
        unsigned char resident;

        must(mincore((char *)workload->pages + page * PAGE_SIZE, PAGE_SIZE, &resident), "mincore");
        count += resident & 1;
    }
    return count;
}

static void advise(const struct workload *workload, int advice)
{
    must(madvise(workload->pages, workload->count * PAGE_SIZE, advice), "madvise");
}

int main(int argc, char **argv)
{
    uint32_t advice = NONE, table_pages = 60, scratch_pages = 256;
    const struct parameter parameters[] = {
        {"ADVICE", "0 none, 1 SEQUENTIAL or 2 WILLNEED the table, 3 DONTNEED the scratch", &advice,
         NONE, DONTNEED},
        {"TABLE", "pages of the table", &table_pages, 1, MAX_PAGES},
        {"SCRATCH", "pages that push it out, and are then finished with", &scratch_pages, 1,
         MAX_PAGES},
    };
    struct rusage before, after;

    parse_parameters(argc, argv, "Reads a table back from swap, with or without madvise.",
                     parameters, ARRAY_LENGTH(parameters));

    struct workload table = workload_create(table_pages);
    struct workload scratch = workload_create(scratch_pages);
    uint64_t start = now_ns();

    if (advice == SEQUENTIAL)
        advise(&table, MADV_SEQUENTIAL);
    else if (advice == WILLNEED)
        advise(&table, MADV_WILLNEED);
    else if (advice == DONTNEED)
        advise(&scratch, MADV_DONTNEED);
    uint32_t table_resident = resident_pages(&table), scratch_resident = resident_pages(&scratch);

    must(getrusage(RUSAGE_SELF, &before), "getrusage");
    workload_verify(&table);
    getrusage(RUSAGE_SELF, &after);

    printf("advise: table_resident=%u scratch_resident=%u major_faults=%ld read_ms=%llu\n",
           table_resident, scratch_resident, after.ru_majflt - before.ru_majflt,
           (now_ns() - start) / 1000000);
    return 0;
}
