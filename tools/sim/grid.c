#include "grid.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "json.h"
#include "support.h"

struct grid grid_new(size_t rows, size_t columns)
{
    return (struct grid){rows, columns, allocate(rows * columns, sizeof(char *))};
}

static const char *text_at(const struct grid *grid, size_t row, size_t column)
{
    const char *text = grid->cells[row * grid->columns + column];
    return text ? text : "";
}

void grid_write(struct grid *grid, size_t row, size_t column, const char *format, ...)
{
    char more[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(more, sizeof(more), format, arguments);
    va_end(arguments);

    const char *old = text_at(grid, row, column);
    size_t size = strlen(old) + strlen(more) + 1;
    char *joined = allocate(size, 1);
    snprintf(joined, size, "%s%s", old, more);
    char **cell = &grid->cells[row * grid->columns + column];
    free(*cell);
    *cell = joined;
}

static size_t column_width(const struct grid *grid, size_t column)
{
    size_t width = 0;
    for (size_t row = 0; row < grid->rows; row++) {
        size_t length = strlen(text_at(grid, row, column));
        width = length > width ? length : width;
    }
    return width;
}

static bool has_content(const struct grid *grid, size_t row)
{
    for (size_t column = 1; column < grid->columns; column++) {
        if (*text_at(grid, row, column))
            return true;
    }
    return false;
}

/* Prints a row's heading and its columns from `first` up to `end`, with no space at the end. */
static void print_row(const struct grid *grid, size_t row, size_t first, size_t end,
                      const size_t *widths)
{
    size_t spaces_due = widths[0] + 1 - (size_t)printf("%s", text_at(grid, row, 0));
    for (size_t column = first; column < end; column++) {
        const char *text = text_at(grid, row, column);
        if (*text) {
            printf("%*s%s", (int)spaces_due, "", text);
            spaces_due = 0;
        }
        spaces_due += widths[column] + 1 - strlen(text);
    }
    putchar('\n');
}

/* The first column after `first` that would not fit on the line. */
static size_t end_of_line(const struct grid *grid, size_t first, const size_t *widths, size_t width)
{
    size_t end = first + 1;
    size_t used = widths[0] + 1 + widths[first];
    while (end < grid->columns && used + 1 + widths[end] <= width)
        used += 1 + widths[end++];
    return end;
}

static void grid_free(struct grid *grid)
{
    for (size_t cell = 0; cell < grid->rows * grid->columns; cell++)
        free(grid->cells[cell]);
    free(grid->cells);
}

void grid_print(struct grid *grid, size_t width)
{
    size_t *widths = allocate(grid->columns, sizeof(size_t));
    for (size_t column = 0; column < grid->columns; column++)
        widths[column] = column_width(grid, column);

    for (size_t first = 1, end = 0; first < grid->columns; first = end) {
        end = end_of_line(grid, first, widths, width);
        for (size_t row = 0; row < grid->rows; row++) {
            if (has_content(grid, row))
                print_row(grid, row, first, end, widths);
        }
        putchar('\n');
    }
    grid_free(grid);
    free(widths);
}

void grid_print_json(struct grid *grid, const char *key)
{
    json_open(key, '[');
    for (size_t row = 0; row < grid->rows; row++) {
        if (!has_content(grid, row))
            continue;
        json_open(NULL, '[');
        for (size_t column = 0; column < grid->columns; column++)
            json_text(NULL, text_at(grid, row, column) + strspn(text_at(grid, row, column), " "));
        json_close(']');
    }
    json_close(']');
    grid_free(grid);
}
