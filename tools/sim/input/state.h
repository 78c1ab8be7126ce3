/* Reads a table of the pages in memory, as an exercise gives it. docs/exercises.md describes it. */
#ifndef SIM_INPUT_STATE_H
#define SIM_INPUT_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "input.h"

#define STATE_MOST_PAGES  4096
#define STATE_LATEST_TIME 200000000U

enum fact { FACT_FRAME, FACT_LOADED, FACT_USED, FACT_ACCESSED, FACT_DIRTY, FACT_HAND, FACT_COUNT };

struct state_row {
    char page[INPUT_LABEL_SIZE];
    uint32_t fact[FACT_COUNT]; /* 0 where the table does not say */
};

struct state_table {
    bool has[FACT_COUNT];
    size_t count;
    struct state_row rows[STATE_MOST_PAGES];
    char message[8192]; /* the error; or lines to show on stderr, if any */
};

/* `columns` is as typed after --start-columns, or NULL. Returns false after an error. */
bool state_read(struct state_table *table, const char *path, const char *columns);

#endif
