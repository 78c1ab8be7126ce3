/* What each column of a table means: as the user says, or else as its header does. */
#ifndef SIM_INPUT_COLUMNS_H
#define SIM_INPUT_COLUMNS_H

#include "report.h"
#include "row.h"

enum column {
    COLUMN_UNKNOWN, /* left out, with a note */
    COLUMN_SKIP,    /* left out, and known not to matter */
    COLUMN_PAGE,
    COLUMN_PROCESS,

    /* In a table of references. */
    COLUMN_ADDRESS,
    COLUMN_HEX, /* an address that needs no 0x */
    COLUMN_OP,
    COLUMN_WRITE,  /* like an op, but 1 is a write and 0 a read */
    COLUMN_DINERO, /* the same, and 2 is an instruction fetch */
    COLUMN_SIZE,

    /* In a table of the pages in memory. */
    COLUMN_FRAME,
    COLUMN_LOADED,
    COLUMN_USED,
    COLUMN_ACCESSED,
    COLUMN_DIRTY,
    COLUMN_PRESENT,
    COLUMN_HAND,
    COLUMN_KINDS,
};

enum subject { OF_REFERENCES, OF_MEMORY };

struct columns {
    size_t width;
    char delimiter;
    enum column role[ROW_CELLS];
    struct row names; /* none without a header; good until the window slides */
    bool has_twins;   /* the header gives two columns the same role */
};

/* The word for a role in --columns. */
const char *column_word(enum column role);

/* The first column with this role, or -1. */
int columns_find(const struct columns *columns, enum column role);

/* Reads `header` as the names of the columns of `first_row`. False if they differ in number. */
bool columns_from_header(struct columns *columns, enum subject subject, struct span header,
                         struct span first_row);

/*
 * Reads roles in order, as in "process,page,op", or by name, as in "page=Seite,op=3". Names must be
 * in columns->names. Returns false after reporting an error.
 */
bool columns_from_option(struct columns *columns, enum subject subject, const char *text,
                         struct report *report);

/* Notes each column that is left out although its name is not known. */
void columns_note_unknown(const struct columns *columns, const char *option, struct report *report);

#endif
