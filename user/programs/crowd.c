/* Several processes start one program, which is mostly constants. Each reads them all, again and
 * again. */
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_PAGES = 24, PASSES = 10, MOST_PROCESSES = 64 };

/* Constants lie beside the code, and are paged as it is. */
static const char text[TEXT_PAGES][PAGE_SIZE] = {"constants"};

static void read_text(void)
{
    for (int pass = 0; pass < PASSES; pass++) {
        for (int page = 0; page < TEXT_PAGES; page++)
            (void)*(const volatile char *)text[page];
        sleep_ms(10);
    }
}

int main(int argc, char **argv)
{
    uint32_t processes = 8;
    const struct parameter parameters[] = {
        {"PROCESSES", "copies to start; 0 is one of the copies", &processes, 0, MOST_PROCESSES},
    };
    pid_t children[MOST_PROCESSES];

    parse_parameters(argc, argv, "Runs several copies of one program at once.", parameters,
                     ARRAY_LENGTH(parameters));
    if (processes == 0) {
        read_text();
        return 0;
    }

    for (uint32_t i = 0; i < processes; i++)
        if ((children[i] = must_fork()) == 0)
            become((char *[]){argv[0], "0", NULL});
    for (uint32_t i = 0; i < processes; i++)
        if (wait_for(children[i]) != 0)
            die("a copy failed");
    printf("crowd: processes=%u text_pages=%u\n", processes, TEXT_PAGES);
    return 0;
}
