/* Reads tables and traces: a reference on each row. */
#ifndef SIM_INPUT_TABLE_H
#define SIM_INPUT_TABLE_H

#include "columns.h"
#include "format.h"
#include "output.h"

struct table {
    struct columns columns;
    enum format format;
    bool wraps;      /* a line holds several rows, as in "7 R, 0 W" */
    bool has_header; /* so that a row may lack its last cell, as "7" does under "page op" */
    bool has_skipped_row;
};

/* Whether the cell is R or W, as a letter or as a word. */
bool is_operation(struct span cell);

/* The table of a format that has no header. */
struct table table_of_format(enum format format);

/* The format of the trace that the line is from, or FORMAT_AUTO. It does not know Dinero's. */
enum format table_recognise_trace(struct span line);

/* Whether this is one of Valgrind's own lines, which begin like "==4242==". */
bool table_is_log_line(struct span line);

/* Reads one line. Returns false after reporting an error. */
bool table_read_line(struct table *table, struct span line, struct output *output);

/* What the cells of one column are like, in a sample. Empty cells do not count. */
struct survey {
    size_t cells;
    size_t operations, pages; /* R or W; what could be a page or an address */
    size_t zeros, rises, falls;
    size_t full_widths; /* with eight digits, as an address of 32 bits has in hexadecimal */
    bool is_hex;        /* some cell is surely hexadecimal */
    uint64_t largest;
};

struct survey table_survey(const struct table *table, size_t column, struct span sample);

#endif
