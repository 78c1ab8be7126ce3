/* A table of short texts with a heading for each row, which wraps to the width of the terminal. */
#pragma once

#include <stddef.h>

struct grid {
    size_t rows, columns; /* column 0 holds the headings */
    char **cells;
};

struct grid grid_new(size_t rows, size_t columns);

/* Adds to the text of a cell. */
void grid_write(struct grid *grid, size_t row, size_t column, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Prints the grid, less the rows that have only a heading, and frees it. */
void grid_print(struct grid *grid, size_t width);

/* The same, as a JSON array of rows. */
void grid_print_json(struct grid *grid, const char *key);
